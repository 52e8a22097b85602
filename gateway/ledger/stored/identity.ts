import { hash } from 'node:crypto';
import type { UpstreamConfig } from '../../config/config.js';
import { showUrl } from '../../config/redact.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { digest, ledgerId } from '../../store/draft.js';

// Decides which stored ledger belongs to which upstream of the config. There is no I/O here: directory.ts does that.

/** A stored ledger's id, and the upstream that it belongs to. One of format 1 has only its id until it is claimed. */
export interface LedgerOwner {
  id: string;
  name?: string | undefined;
  /** The URL, with secrets redacted and without its query. */
  address?: string;
  /** A digest of the URL's query, which may hold a token, and of the proxy. Format 2 lacks it. */
  variant?: string;
  /** The `addressDigest`, which tells apart two URLs whose paths are redacted. Format 2 lacks it. */
  digest?: string;
  /** The scope that its upstream needed, or null for none. Format 2 lacks it. */
  scope?: string | null;
  /** The path of the route whose calls the ledger records. */
  route?: string;
  /** The path at which the ledger itself is served. */
  path?: string;
}

/** Whether a caller may learn of an upstream. One whose scope is not known is passed as undefined. */
export type UpstreamVisibilityCheck = (upstream: { scope?: string | undefined } | undefined) => boolean;

/** One ledger of one upstream, as the config declares it. */
export interface DeclaredLedger {
  config: UpstreamConfig;
  spec: LedgerSpec;
}

/** The stored ledger that a declared ledger has been matched to. */
export interface LedgerClaim {
  id: string;
  /** An upstream's name matches one ledger and its address another, and this claim is affected. */
  hasConflict: boolean;
}

/** Whether the name or the address decides when the two match different stored ledgers. */
export type Precedence = 'name' | 'address';

/**
 * Returns an upstream's URL in a form that is safe to store: without its query, and with secrets redacted. A path that
 * contains a variable may hold a secret too.
 */
export const addressOf = (config: UpstreamConfig): string => showUrl(config).replace(/\?.*/, '');

function variantOf({ url, proxy }: UpstreamConfig): string {
  return digest([new URL(url).search, proxy ? new URL(proxy.url).host : '']);
}

/** Returns a digest of an upstream's URL and proxy, for detecting a change of address. Logins do not affect it. */
export function addressDigest(config: UpstreamConfig): string {
  const { protocol, host, pathname } = new URL(config.url);
  return digest([protocol, host, pathname, variantOf(config)]);
}

const REDACTED_PATH = /(?<=[^/]\/)\[redacted\]$/;

/** A redacted path matches any path on its host, and an owner without a variant matches any variant. */
function isSameAddress(owner: LedgerOwner, { address, variant }: LedgerOwner): boolean {
  const covers = (wide: string, other: string): boolean =>
    wide === other || (REDACTED_PATH.test(wide) && other.startsWith(wide.replace(REDACTED_PATH, '')));
  return (
    (owner.variant ?? variant) === variant &&
    (covers(owner.address!, address!) || covers(address!, owner.address!))
  );
}

/** An upstream's ledger as it would be recorded, with the stored ledgers that could be it. */
interface OwnerCandidate {
  /** The owner as it would be recorded, with the id that a new ledger would get. */
  owner: LedgerOwner;
  byName: LedgerOwner | undefined;
  /** The stored ledgers that have the upstream's address, with the best match first. */
  byAddress: LedgerOwner[];
}

function findCandidate(
  { config, spec }: DeclaredLedger,
  owners: LedgerOwner[],
  nonEmptyIds: Set<string>,
): OwnerCandidate {
  const route = spec.operation.path;
  // Every NMM_URL makes an upstream called "default", so that name identifies nothing. Format 1 stored such an
  // upstream's ledger under its URL.
  const name = config.name === 'default' ? undefined : config.name;
  const urlId = ledgerId(`url:${hash('sha256', config.url, 'base64url')} ${route}`);
  const id = name ? ledgerId(`${name} ${route}`) : urlId;
  const own = {
    id,
    name,
    address: addressOf(config),
    variant: variantOf(config),
    digest: addressDigest(config),
    scope: config.scope ?? null,
    route,
    path: spec.path,
  };
  const hasName = (owner: LedgerOwner): boolean =>
    owner.route ? owner.route === route && owner.name === name : owner.id === id;
  const hasAddress = (owner: LedgerOwner): boolean =>
    owner.route ? owner.route === route && isSameAddress(owner, own) : owner.id === urlId;
  const rank = (owner: LedgerOwner): number =>
    2 * Number(nonEmptyIds.has(owner.id)) + Number(owner.id === urlId);
  const similar = owners.filter(hasAddress);
  // Without an exact match any similar address counts, because a secret in the path may have been renewed.
  const hasExactMatch = similar.some((owner) => owner.digest === own.digest);
  const matching = similar.filter((owner) => !hasExactMatch || (owner.digest ?? own.digest) === own.digest);
  return {
    owner: own,
    byName: name ? owners.find(hasName) : undefined,
    byAddress: matching.sort((a, b) => rank(b) - rank(a)),
  };
}

/** Returns the ledger that has the candidate's address, if that is not the one that has its name. */
function findConflictingOwner(
  { byName, byAddress }: OwnerCandidate,
  nonEmptyIds: Set<string>,
): LedgerOwner | undefined {
  // A ledger of format 1 has no address that could have changed.
  if (!byName?.route || byAddress.includes(byName)) return undefined;
  // Trying an address with NMM_URL leaves an empty ledger without a name, which says nothing about the upstream.
  return byAddress.find(
    ({ id, name }) => nonEmptyIds.has(id) || (name !== undefined && nonEmptyIds.has(byName.id)),
  );
}

/**
 * Matches each declared ledger to a stored one: by name, or else by address, or else to a new one. `nonEmptyIds` holds
 * the ids of the stored ledgers that have entries. Without a `precedence`, conflicts are reported instead of resolved.
 * `spareName` is used to make an id for a new ledger whose usual id is taken.
 */
export function matchOwners(
  declared: DeclaredLedger[],
  owners: LedgerOwner[],
  nonEmptyIds: Set<string>,
  { spareName, precedence }: { spareName: string; precedence?: Precedence | undefined },
): { owner: LedgerOwner; hasConflict: boolean }[] {
  const candidates = declared.map((each) => findCandidate(each, owners, nonEmptyIds));
  const conflictingOwners = candidates.map((candidate) => findConflictingOwner(candidate, nonEmptyIds));
  const disputed = new Set(
    conflictingOwners.flatMap((conflicting, index) =>
      conflicting ? [conflicting, candidates[index]!.byName!] : [],
    ),
  );

  const free = new Set(owners);
  const matches = new Map<OwnerCandidate, LedgerOwner>();
  function matchEach(choose: (candidate: OwnerCandidate, index: number) => LedgerOwner | undefined): void {
    for (const [index, candidate] of candidates.entries()) {
      const owner = matches.has(candidate) ? undefined : choose(candidate, index);
      if (owner && free.delete(owner)) matches.set(candidate, owner);
    }
  }
  matchEach(({ byName, byAddress }) => byAddress.find((owner) => owner === byName));
  if (precedence === 'address') matchEach((_, index) => conflictingOwners[index]);
  // Names come before addresses, so that a new upstream never takes the ledger of one that has moved away.
  matchEach(({ byName }) => byName);
  matchEach(({ byAddress }) => byAddress.find((owner) => free.has(owner)));

  return candidates.map((candidate, index) => {
    const { owner: own, byName, byAddress } = candidate;
    const match = matches.get(candidate);
    const newId = owners.some(({ id }) => id === own.id) ? ledgerId(`${spareName} ${index}`) : own.id;
    const isDisputed = (byName ? [byName] : byAddress).some((owner) => disputed.has(owner));
    return {
      owner: { ...own, id: match?.id ?? newId, name: own.name ?? match?.name },
      // Two upstreams that now share an address cannot be told apart by it.
      hasConflict:
        isDisputed &&
        (!precedence ||
          (precedence === 'address' &&
            conflictingOwners[index] !== undefined &&
            match !== conflictingOwners[index])),
    };
  });
}
