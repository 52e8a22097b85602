import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Operation } from '../operations/operation.js';
import type { JsonObject } from '../support/json.js';
import type { UpstreamSettings } from '../upstream/settings.js';
import type { JwtSettings, Scope } from './schema/access.js';
import type { LoginSection } from './schema/login.js';
import type { GatewaySettings } from './schema/settings.js';
import type { UpstreamSection } from './schema/upstream.js';

/** A loaded configuration: settings that have passed every check, with secrets, certificates and profiles read in. */
export interface Config extends Omit<GatewaySettings, 'auth' | 'upstreams' | 'routes'> {
  /** Undefined when the gateway does not authenticate callers. */
  auth: AuthConfig | undefined;
  /** Whether the application that mounts the gateway authenticates callers itself, through the `caller` option. */
  hasHostLogin: boolean;
  certificate: { cert: string; key: string } | undefined;
  /** The first upstream is the default. */
  upstreams: UpstreamConfig[];
  /** The effective settings with secrets redacted, for `check` and /admin/config. */
  redacted: { upstreams: Record<string, JsonObject> };
  warnings: string[];
}

/** How callers of the gateway authenticate: with API keys, bearer tokens, or both. */
export interface AuthConfig {
  apiKeys: ApiKey[];
  jwt?: JwtSettings | undefined;
}

/** An API key that the gateway accepts, with its secret read in. */
export interface ApiKey {
  name: string;
  /** Identifies the caller for the purposes of idempotency keys and rate limits. */
  identity: string;
  key: string;
  scopes: Scope[];
}

/** The resolved configuration of one upstream: its settings merged with its profile, and its routes compiled. */
export interface UpstreamConfig
  extends UpstreamSettings, Omit<UpstreamSection, keyof UpstreamSettings | 'passwordFile'> {
  limits: GatewaySettings['limits'];
  operations: Operation[];
  ledgers: LedgerSpec[];
  /** The fault rules that `login.isExpiry` was built from, retained so that they can be displayed. */
  expiredOn: LoginSection['expiredOn'];
}

/** The path to a setting, such as `['upstreams', 'tv1', 'url']`. */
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

/** Runs a step of loading, and rethrows any error as a ConfigError. The message must already name its own location. */
export function orConfigError<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof ConfigError ? error : new ConfigError([(error as Error).message]);
  }
}
