import { ANONYMOUS, type Caller, mayUse } from '../../access/caller.js';
import { mayReadEntries, maySee } from '../../access/visibility.js';
import type { Upstream } from '../../bridge/upstream.js';
import type { Ledger, Selection } from '../../ledger/ledger.js';
import type { Ledgers } from '../../ledger/ledgers.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { Problem } from '../../problems/problem.js';
import type { ApiRequest, Endpoint } from '../endpoint.js';

interface Member {
  upstream: Upstream;
  spec: LedgerSpec;
}

/** Where the routes of a ledger are served: below one upstream, or for the site, which its first member stands for. */
export interface LedgerPlace extends Member {
  /** What its endpoints' paths begin with: the ledger's own path, or that below /upstreams/-. */
  path: string;
  isSite: boolean;
  /** One, or the whole site. */
  members: Member[];
  /** Every upstream that has a ledger at this path, also where the place is one upstream's. */
  site: Member[];
}

/** How one of its routes is served. */
export type Serving = Partial<Endpoint> & Pick<Endpoint, 'handle'>;

/** An apply must be no way round the scope of the route that it calls. */
export const scopeToWrite = ({ operation }: LedgerSpec): string => operation.scope ?? 'write';

export const hasScopeToWrite = (caller: Caller | undefined, spec: LedgerSpec): boolean =>
  !caller || caller.scopes.includes(scopeToWrite(spec));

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

/** The ledgers at a place's path that a caller may see, as they are now. */
function visibleLedgers({ spec }: LedgerPlace, ledgers: Ledgers, caller: Caller | undefined): Ledger[] {
  const isVisible = ({ config }: Ledger): boolean =>
    caller === ANONYMOUS ? config.playlist.public : mayUse(caller, config);
  return ledgers.all().filter((ledger) => ledger.spec.path === spec.path && isVisible(ledger));
}

export function selectToRead(
  place: LedgerPlace,
  ledgers: Ledgers,
  { caller, memory }: ApiRequest,
): Selection {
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

export function selectToWrite(place: LedgerPlace, ledgers: Ledgers, request: ApiRequest): Selection {
  const selection = selectToRead(place, ledgers, request);
  const writable = selection.ledgers.filter(({ spec }) => hasScopeToWrite(request.caller, spec));
  if (writable.length > 0) return { ...selection, ledgers: writable };
  const detail = 'Each upstream that has this ledger needs a scope that the caller lacks.';
  throw new Problem('insufficient-scope', detail);
}
