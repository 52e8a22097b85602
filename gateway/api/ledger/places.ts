import type { Target } from '../../bridge/target.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';

/** Where the routes of a ledger are served: below one upstream, or for the site. */
export interface LedgerPlace {
  /** What its endpoints' paths begin with: the ledger's own path, or that below /upstreams/-. */
  path: string;
  isSite: boolean;
  /** One, or for a site every upstream that has a ledger at this path. */
  members: { target: Target; spec: LedgerSpec }[];
  scopes: { read: 'read'; write: 'write' };
}

export function listPlaces(targets: Target[]): LedgerPlace[] {
  const all = targets.flatMap((target) => target.config.ledgers.map((spec) => ({ target, spec })));
  const scopes = { read: 'read', write: 'write' } as const;
  return [
    ...all.map((member) => ({ path: member.spec.path, isSite: false, members: [member], scopes })),
    ...[...new Set(all.map(({ spec }) => spec.path))].map((path) => ({
      path: `/upstreams/-${path}`,
      isSite: true,
      members: all.filter(({ spec }) => spec.path === path),
      scopes,
    })),
  ];
}
