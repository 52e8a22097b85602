import type { DialectSettings } from '../xmlrpc/dialect.js';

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
  /** The variable behind each setting, such as NMM_URL for `url`. They reach only the default upstream. */
  variables: Record<string, string>;
}

export interface UpstreamSettings extends ConnectionSettings {
  isDefault: boolean;
  timeoutMs: number;
  concurrency: number;
  retries: number;
  breaker: { failures: number; openMs: number };
  dialect?: DialectSettings | undefined;
  fallbackCharset?: string | undefined;
  limits: { queue: number; replyBytes: number; nesting: number };
}

/** A setting as a cure names it: "tls.legacy: true (NMM_TLS_LEGACY=true)", or without a variable that would miss. */
export function nameSetting({ variables }: ConnectionSettings, key: string, value?: string): string {
  const variable = variables[key];
  const written = value ? `${key}: ${value}` : key;
  return variable ? `${written} (${variable}${value ? `=${value}` : ''})` : written;
}
