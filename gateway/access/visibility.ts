import { Problem } from '../problems/problem.js';
import { type Caller, mayUse } from './caller.js';

// The rules for what a caller may learn about upstreams, in a response that covers several of them.

interface Scoped {
  name: string;
  scope?: string | undefined;
}

/** Without authentication there is no caller, and nothing is hidden. */
const seesEverything = (caller: Caller | undefined): boolean => !caller || caller.scopes.includes('admin');

/**
 * Whether diagnostics, such as metrics and notices, may name an upstream to this caller. Access to the upstream's
 * entries and routes is decided by `mayUse` instead. Pass `undefined` for an upstream whose scope is no longer known,
 * which only an admin may see.
 */
export function maySee(caller: Caller | undefined, upstream: Pick<Scoped, 'scope'> | undefined): boolean {
  return seesEverything(caller) || (upstream !== undefined && mayUse(caller, upstream));
}

/** Whether the response to a write may describe ledger entries other than those in the request. */
export function mayReadEntries(caller: Caller | undefined): boolean {
  return !caller || caller.scopes.includes('read');
}

/**
 * The scopes and upstreams that a caller had access to when a response was built. It is stored with the response, so
 * that a replay can require the same access.
 */
export interface Clearance {
  scopes: string[];
  upstreams: Scoped[];
}

/** Records the caller's current access. `routeScopes` are the scopes that grant access to the route. */
export function clearanceOf(
  caller: Caller | undefined,
  routeScopes: string[],
  upstreams: Scoped[],
): Clearance {
  return {
    scopes: [...routeScopes, 'read', 'admin'].filter((scope) => caller?.scopes.includes(scope)),
    upstreams: upstreams.filter((each) => mayUse(caller, each)).map(({ name, scope }) => ({ name, scope })),
  };
}

/**
 * Throws a 403 problem unless the caller still has all the access that the first request had. For an upstream that
 * still exists, its current scope is checked in place of the stored one.
 */
export function authorizeReplay(caller: Caller | undefined, first: Clearance, upstreams: Scoped[]): void {
  const current = first.upstreams.map((then) => upstreams.find(({ name }) => name === then.name) ?? then);
  const needs = [...first.scopes.map((scope) => ({ scope })), ...current];
  if (needs.every((need) => mayUse(caller, need))) return;
  throw new Problem(
    'insufficient-scope',
    'The request with this Idempotency-Key has run, but its response needs a scope that the caller lacks.',
    { outcome: 'unknown' },
  );
}
