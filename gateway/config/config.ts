import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Operation } from '../operations/operation.js';
import type { UpstreamSettings } from '../upstream/settings.js';
import type { JwtSettings, Scope } from './schema/access.js';
import type { Settings } from './schema/settings.js';
import type { UpstreamSection } from './schema/upstream.js';

/** Settings that have passed every check, with secrets, certificates and profiles read in. */
export interface Config extends Omit<Settings, 'auth' | 'upstreams' | 'routes'> {
  /** Absent when everyone is let in. */
  auth: AuthConfig | undefined;
  /** The application that mounts the gateway names callers too. */
  hasHostLogin: boolean;
  certificate: { cert: string; key: string } | undefined;
  /** The first is the default. */
  upstreams: UpstreamConfig[];
  /** The effective settings less their secrets, for `check` and /admin/config. */
  redacted: object;
  warnings: string[];
}

export interface AuthConfig {
  apiKeys: ApiKey[];
  jwt?: JwtSettings | undefined;
}

export interface ApiKey {
  name: string;
  /** What Idempotency-Keys and rate limits are counted under. */
  identity: string;
  key: string;
  scopes: Scope[];
}

export interface UpstreamConfig
  extends
    UpstreamSettings,
    Pick<
      UpstreamSection,
      | 'profile'
      | 'discovery'
      | 'multicall'
      | 'expose'
      | 'faults'
      | 'routes'
      | 'scope'
      | 'restoreMs'
      | 'playlist'
    > {
  limits: Settings['limits'];
  operations: Operation[];
  ledgers: LedgerSpec[];
  description?: string | undefined;
}

export type KeyPath = readonly PropertyKey[];

/** Everything that is wrong with a configuration, one line for each mistake. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(readonly mistakes: string[]) {
    super(mistakes.join('\n'));
  }
}
