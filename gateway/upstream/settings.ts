export interface TlsSettings {
  /** SHA-256, as upper-case hex pairs with colons. */
  fingerprint?: string | undefined;
  caFile?: string | undefined;
  /** The PEM text of that file. */
  ca?: string | undefined;
  insecure: boolean;
  legacy: boolean;
}

/** What a connection depends on. When any of it changes, connections and TLS sessions start afresh. */
export interface ConnectionSettings {
  name: string;
  url: string;
  user?: string | undefined;
  password?: string | undefined;
  tls: TlsSettings;
}

export interface UpstreamSettings extends ConnectionSettings {
  isDefault: boolean;
  timeoutMs: number;
  concurrency: number;
  retries: number;
  breaker: { failures: number; openMs: number };
  fallbackCharset?: string | undefined;
  limits: { queue: number; replyBytes: number; nesting: number };
}
