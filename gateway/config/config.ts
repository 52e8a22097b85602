import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Operation } from '../operations/operation.js';
import type { JsonObject } from '../support/json.js';
import type { UpstreamSettings } from '../upstream/settings.js';
import type { JwtSettings, Scope } from './schema/access.js';
import type { LoginSection } from './schema/login.js';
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
  redacted: { upstreams: Record<string, JsonObject> };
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
  extends UpstreamSettings, Omit<UpstreamSection, keyof UpstreamSettings | 'passwordFile'> {
  limits: Settings['limits'];
  operations: Operation[];
  ledgers: LedgerSpec[];
  /** The rules behind `login.isExpiry`. */
  expiredOn: LoginSection['expiredOn'];
}

export type KeyPath = readonly PropertyKey[];

/**
 * Thrown when a configuration is invalid. `mistakes` has one line for each thing that is wrong with it.
 *
 * @example
 * ```ts
 * import { ConfigError, startGateway } from 'nmm-gateway';
 *
 * try {
 *   await startGateway({ env: { NMM_URL: '127.0.0.1', GATEWAY_PORT: 'eighty' } });
 * } catch (error) {
 *   if (error instanceof ConfigError) console.log(error.mistakes.length); // 1
 * }
 * ```
 */
export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(readonly mistakes: string[]) {
    super(mistakes.join('\n'));
  }
}

/** For a step whose failure names its own place, and ends the load. */
export function orConfigError<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof ConfigError ? error : new ConfigError([(error as Error).message]);
  }
}
