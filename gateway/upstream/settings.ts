import { isDeepStrictEqual } from 'node:util';
import type { DialectSettings } from '../xmlrpc/write/dialect.js';
import type { RpcFault, RpcValue } from '../xmlrpc/values.js';

export interface TlsSettings {
  /** SHA-256, as upper-case hex pairs with colons. */
  fingerprint?: string | undefined;
  caFile?: string | undefined;
  /** The PEM text of that file. */
  ca?: string | undefined;
  /** The gateway's own certificate and its key, as PEM text. */
  cert?: string | undefined;
  key?: string | undefined;
  insecure: boolean;
  legacy: boolean;
}

export interface ProxySettings {
  /** Without its login. */
  url: string;
  user?: string | undefined;
  password?: string | undefined;
}

export interface LoginSettings {
  call: string;
  params: RpcValue[];
  /** Whether a fault is among those of `expiredOn`. */
  isExpiry(fault: RpcFault): boolean;
}

/** What a connection depends on. When any of it changes, connections, TLS sessions and logins start afresh. */
export interface ConnectionSettings {
  name: string;
  url: string;
  /** A variable stands in the path of the URL, so that path is never shown. */
  hasSecretPath?: boolean;
  /** All that `check` hides of this upstream's settings, for redaction where its server quotes them. */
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

/** A setting as a cure names it: "tls.legacy: true (NMM_TLS_LEGACY=true)", or without a variable that would miss. */
export function nameSetting({ variables }: ConnectionSettings, key: string, value?: string): string {
  const variable = variables[key];
  const written = value ? `${key}: ${value}` : key;
  return variable ? `${written} (${variable}${value ? `=${value}` : ''})` : written;
}
