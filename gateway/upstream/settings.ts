import { isDeepStrictEqual } from 'node:util';
import type { DialectSettings } from '../xmlrpc/write/dialect.js';
import type { RpcFault, RpcValue } from '../xmlrpc/values.js';

/** The TLS settings of an upstream, with the files that they name already loaded. */
export interface TlsSettings {
  /** The SHA-256 fingerprint of the pinned certificate, as upper-case hex pairs with colons. */
  fingerprint?: string | undefined;
  caFile?: string | undefined;
  /** The PEM text of `caFile`. */
  ca?: string | undefined;
  /** The gateway's client certificate, as PEM text. `key` is its private key. */
  cert?: string | undefined;
  key?: string | undefined;
  insecure: boolean;
  legacy: boolean;
}

/** The HTTP proxy through which an upstream is reached. */
export interface ProxySettings {
  /** The URL of the proxy, without the user and the password. */
  url: string;
  user?: string | undefined;
  password?: string | undefined;
}

/** The XML-RPC call that opens a session, for an upstream that needs one. */
export interface LoginSettings {
  call: string;
  params: RpcValue[];
  /** Whether a fault matches the `expiredOn` setting, and so means that the session has expired. */
  isExpiry(fault: RpcFault): boolean;
}

/** The settings that a connection depends on. When they change, connections, TLS sessions and logins are discarded. */
export interface ConnectionSettings {
  name: string;
  url: string;
  /** The path of the URL contains the value of a variable, which may be a secret, so the path is never shown. */
  hasSecretPath?: boolean;
  /**
   * The values that `nmm-gateway check` hides in this upstream's settings. They are redacted if the server quotes them.
   */
  secrets?: readonly string[];
  user?: string | undefined;
  password?: string | undefined;
  /** A key of `AUTH_SCHEMES`. */
  authScheme?: string;
  headers?: Record<string, string> | undefined;
  login?: LoginSettings | undefined;
  proxy?: ProxySettings | undefined;
  keepAlive?: boolean;
  tls: TlsSettings;
  /**
   * The environment variable for each setting, such as NMM_URL for `url`. Variables apply only to the default upstream.
   */
  variables: Record<string, string>;
}

/** All the settings that the client of one upstream needs. */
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

/** Whether connections and logins that were made with settings `a` can still be used with settings `b`. */
export function isSameConnection(a: ConnectionSettings, b: ConnectionSettings): boolean {
  const keys = [
    'url',
    'user',
    'password',
    'authScheme',
    'headers',
    'proxy',
    'keepAlive',
    'tls',
    'variables',
  ] as const;
  return (
    keys.every((key) => isDeepStrictEqual(a[key], b[key])) &&
    isDeepStrictEqual([a.login?.call, a.login?.params], [b.login?.call, b.login?.params])
  );
}

/**
 * Formats a setting for an error message, such as "tls.legacy: true (NMM_TLS_LEGACY=true)". The environment variable is
 * omitted if it would not apply to this upstream.
 */
export function nameSetting({ variables }: ConnectionSettings, key: string, value?: string): string {
  const variable = variables[key];
  const written = value ? `${key}: ${value}` : key;
  return variable ? `${written} (${variable}${value ? `=${value}` : ''})` : written;
}
