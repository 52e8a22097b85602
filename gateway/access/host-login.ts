import { Problem } from '../problems/problem.js';
import { type Caller, unknownCaller } from './caller.js';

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
  /** Names the caller in logs, and owns their Idempotency-Keys and rate limit. */
  name: string | number;
  /** Any of `read`, `write`, `rpc` and `admin`, and those that routes and upstreams name. */
  scopes: readonly string[];
  /** When the login lapses, in milliseconds since 1970. It ends the caller's event streams. */
  expiresAt?: number;
}

export type HostVerdict = HostCaller | undefined | null | false;

/** Checks what the host gave: without a name, all its users would share their Idempotency-Keys. */
export function toCaller({ name, scopes, expiresAt }: HostCaller): Caller {
  const isNamed = typeof name === 'number' || (typeof name === 'string' && name !== '');
  if (isNamed && Array.isArray(scopes))
    return { name: String(name), identity: `host:${name}`, scopes, expiresAt };
  const detail = 'The `caller` function of the host must give { name, scopes }, or nothing for a stranger.';
  throw new Problem('internal-error', detail, { outcome: 'not-sent' });
}

export function notLoggedIn(): Problem {
  return unknownCaller('Log in to the application that serves this API, and try again.');
}
