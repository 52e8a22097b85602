import { ANONYMOUS, type Caller, mayUse } from '../../access/caller.js';
import type { Upstream } from '../../bridge/upstream.js';
import type { Selection } from '../../ledger/calls/apply.js';
import type { Ledger } from '../../ledger/ledger.js';
import type { Ledgers } from '../../ledger/ledgers.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { Problem } from '../../problems/problem.js';

/** Where the routes of a ledger are served: below one upstream, or for the site. */
export interface LedgerPlace {
  /** What its endpoints' paths begin with: the ledger's own path, or that below /upstreams/-. */
  path: string;
  isSite: boolean;
  /** One, or for a site every upstream that has a ledger at this path. */
  members: { upstream: Upstream; spec: LedgerSpec }[];
  /** Every upstream that has a ledger at this path, also where the place is one upstream's. */
  site: Upstream[];
  scopes: { read: string; write: string };
}

/** An apply must be no way round the scope of the route that it calls. */
export const scopeToWrite = ({ operation }: LedgerSpec): string => operation.scope ?? 'write';

export function listPlaces(upstreams: Upstream[]): LedgerPlace[] {
  const all = upstreams.flatMap((upstream) => upstream.config.ledgers.map((spec) => ({ upstream, spec })));
  const place = (path: string, isSite: boolean, members: LedgerPlace['members']): LedgerPlace => ({
    path,
    isSite,
    members,
    site: all.filter(({ spec }) => spec.path === members[0]!.spec.path).map(({ upstream }) => upstream),
    scopes: { read: 'read', write: scopeToWrite(members[0]!.spec) },
  });
  return [
    ...all.map((member) => place(member.spec.path, false, [member])),
    ...[...new Set(all.map(({ spec }) => spec.path))].map((path) =>
      place(
        `/upstreams/-${path}`,
        true,
        all.filter(({ spec }) => spec.path === path),
      ),
    ),
  ];
}

/** The ledgers at a place's path that a caller may see, as they are now. */
export function visibleLedgers(
  { members }: LedgerPlace,
  ledgers: Ledgers,
  caller: Caller | undefined,
): Ledger[] {
  const isVisible = ({ config }: Ledger): boolean =>
    caller === ANONYMOUS ? config.playlist.public : mayUse(caller, config);
  return ledgers.all().filter((ledger) => ledger.spec.path === members[0]!.spec.path && isVisible(ledger));
}

export function selectToRead(place: LedgerPlace, ledgers: Ledgers, caller: Caller | undefined): Selection {
  const { isSite, members } = place;
  return {
    isSite,
    ledgers: isSite ? visibleLedgers(place, ledgers, caller) : [ledgers.of(members[0]!.spec)],
  };
}

export function selectToWrite(place: LedgerPlace, ledgers: Ledgers, caller: Caller | undefined): Selection {
  const { isSite, ledgers: visible } = selectToRead(place, ledgers, caller);
  const writable = visible.filter(({ spec }) => !caller || caller.scopes.includes(scopeToWrite(spec)));
  if (writable.length > 0) return { isSite, ledgers: writable };
  throw new Problem(
    'insufficient-scope',
    'Each upstream that has this ledger needs a scope that the caller lacks.',
  );
}
