import { Problem } from '../problems/problem.js';
import { type Caller, missingCredentials } from './caller.js';

/**
 * Who is calling, according to the application that mounts the gateway. `MountOptions.caller` returns it.
 *
 * @example
 * ```ts
 * import type { HostCaller } from 'nmm-gateway';
 *
 * const operator: HostCaller = { name: 'front-desk', scopes: ['read', 'write'] };
 * ```
 */
export interface HostCaller {
  /** Identifies the caller in logs. Idempotency keys and rate limits are tracked under this name. */
  name: string | number;
  /** Any of `read`, `write`, `rpc` and `admin`, and those that routes and upstreams name. */
  scopes: readonly string[];
  /** When the login expires, in milliseconds since 1970. The caller's event streams end at that time. */
  expiresAt?: number;
}

/** What the host application's `caller` function returns. A falsy value means that nobody is logged in. */
export type HostLoginResult = HostCaller | undefined | null | false;

/**
 * Validates the host application's description of its user, and converts it. A name is required, because all users
 * would otherwise share their idempotency keys.
 */
export function toCaller({ name, scopes, expiresAt }: HostCaller): Caller {
  const isNamed = typeof name === 'number' || (typeof name === 'string' && name !== '');
  if (isNamed && Array.isArray(scopes))
    return { name: String(name), identity: `host:${name}`, scopes, expiresAt };
  const detail =
    'The `caller` function of the host must return { name, scopes }, or nothing if nobody is logged in.';
  throw new Problem('internal-error', detail, { outcome: 'not-sent' });
}

/** Creates the 401 problem for a user who is not logged in to the host application. */
export function notLoggedIn(): Problem {
  return missingCredentials('Log in to the application that serves this API, and try again.');
}
