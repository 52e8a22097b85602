import { ANONYMOUS, type Caller, mayUse } from '../../access/caller.js';
import { mayReadEntries, maySee } from '../../access/visibility.js';
import type { Upstream } from '../../bridge/upstream.js';
import type { Ledger, LedgerSelection } from '../../ledger/ledger.js';
import type { Ledgers } from '../../ledger/ledgers.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { Problem } from '../../problems/problem.js';
import type { ApiRequest, Endpoint } from '../endpoint.js';

interface Member {
  upstream: Upstream;
  spec: LedgerSpec;
}

/**
 * A path at which a ledger's routes are served. It is either for one upstream, or for the site: all the upstreams that
 * have this ledger. For a site, `upstream` and `spec` are those of its first member.
 */
export interface LedgerPlace extends Member {
  /** The prefix of its endpoints' paths: the ledger's own path, which for a site is below /upstreams/-. */
  path: string;
  isSite: boolean;
  /** The upstreams that these routes serve: one, or all those of the site. */
  members: Member[];
  /** Every upstream that has a ledger at this path, even if these routes serve only one of them. */
  site: Member[];
}

/** The handler of a ledger route, with any settings of the endpoint that differ from the defaults. */
export type RouteServing = Partial<Endpoint> & Pick<Endpoint, 'handle'>;

/** Returns the scope needed to change a ledger. It is that of the recorded route, so an apply cannot bypass it. */
export const scopeToWrite = ({ operation }: LedgerSpec): string => operation.scope ?? 'write';

/** Whether the caller may change this ledger. Always true if authentication is off. */
export const hasScopeToWrite = (caller: Caller | undefined, spec: LedgerSpec): boolean =>
  !caller || caller.scopes.includes(scopeToWrite(spec));

/** Lists where ledgers are served: once for each ledger of each upstream, and once for each site. */
export function listPlaces(upstreams: Upstream[]): LedgerPlace[] {
  const all = upstreams.flatMap((upstream) => upstream.config.ledgers.map((spec) => ({ upstream, spec })));
  const own = all.map((member) => {
    const site = all.filter(({ spec }) => spec.path === member.spec.path);
    return { ...member, path: member.spec.path, isSite: false, members: [member], site };
  });
  const sites = own
    .filter(({ upstream, site }) => upstream === site[0]!.upstream)
    .map((first) => ({ ...first, path: `/upstreams/-${first.path}`, isSite: true, members: first.site }));
  return [...own, ...sites];
}

/** Returns the current ledgers at this path that the caller may see. */
function visibleLedgers({ spec }: LedgerPlace, ledgers: Ledgers, caller: Caller | undefined): Ledger[] {
  const isVisible = ({ config }: Ledger): boolean =>
    caller === ANONYMOUS ? config.playlist.public : mayUse(caller, config);
  return ledgers.all().filter((ledger) => ledger.spec.path === spec.path && isVisible(ledger));
}

/** Selects the ledgers that a request reads: the upstream's own, or those of the site that the caller may see. */
export function selectToRead(
  place: LedgerPlace,
  ledgers: Ledgers,
  { caller, memory }: ApiRequest,
): LedgerSelection {
  const { isSite, spec } = place;
  const site = visibleLedgers(place, ledgers, caller);
  return {
    isSite,
    site,
    memory,
    ledgers: isSite ? site : [ledgers.of(spec)],
    maySee: (upstream) => maySee(caller, upstream),
    hidesEntries: !mayReadEntries(caller),
  };
}

/** Like `selectToRead`, but keeps only the ledgers that the caller may write to. Throws a 403 if there are none. */
export function selectToWrite(place: LedgerPlace, ledgers: Ledgers, request: ApiRequest): LedgerSelection {
  const selection = selectToRead(place, ledgers, request);
  const writable = selection.ledgers.filter(({ spec }) => hasScopeToWrite(request.caller, spec));
  if (writable.length > 0) return { ...selection, ledgers: writable };
  const detail = 'Each upstream that has this ledger needs a scope that the caller lacks.';
  throw new Problem('insufficient-scope', detail);
}
