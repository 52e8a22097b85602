import { Problem } from '../problems/problem.js';
import { type Caller, mayUse } from './caller.js';

// What a caller may learn of the upstreams, in an answer that covers more than one of them.

interface Scoped {
  name: string;
  scope?: string | undefined;
}

/** Without authentication there is no caller, and nothing is hidden. */
const seesEverything = (caller: Caller | undefined): boolean => !caller || caller.scopes.includes('admin');

/**
 * Whether diagnostics, such as metrics and notices, may name an upstream to this caller. Its entries and routes need
 * `mayUse`. An upstream whose scope is no longer known is `undefined`.
 */
export function maySee(caller: Caller | undefined, upstream: Pick<Scoped, 'scope'> | undefined): boolean {
  return seesEverything(caller) || (upstream !== undefined && mayUse(caller, upstream));
}

/** Whether the answer to a write may describe entries of a ledger that the request does not concern. */
export function mayReadEntries(caller: Caller | undefined): boolean {
  return !caller || caller.scopes.includes('read');
}

/** What a caller was allowed to see when an answer was made. It is stored with that answer. */
export interface Clearance {
  scopes: string[];
  upstreams: Scoped[];
}

/** `routeScopes` are those that admit to the route. */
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

/** Throws unless the caller may see all that the first one could. An upstream's present scope counts, if it still exists. */
export function authorizeReplay(caller: Caller | undefined, first: Clearance, upstreams: Scoped[]): void {
  const current = first.upstreams.map((then) => upstreams.find(({ name }) => name === then.name) ?? then);
  const needs = [...first.scopes.map((scope) => ({ scope })), ...current];
  if (needs.every((need) => mayUse(caller, need))) return;
  throw new Problem(
    'insufficient-scope',
    'The request with this Idempotency-Key has run, but its answer needs a scope that the caller lacks.',
    { outcome: 'unknown' },
  );
}
