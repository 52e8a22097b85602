import { hash } from 'node:crypto';
import type { UpstreamConfig } from '../../config/config.js';
import { showUrl } from '../../config/redact.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { digest, ledgerId } from '../../store/draft.js';

// Decides which stored ledger belongs to which upstream of the config. There is no I/O here: directory.ts does that.

/** Who a stored ledger belongs to. One of format 1 has only its id, until an upstream claims it. */
export interface Owner {
  id: string;
  name?: string | undefined;
  /** The URL, with secrets redacted and without its query. */
  address?: string;
  /** A digest of the URL's query, which may hold a token, and of the proxy. Format 2 lacks it. */
  variant?: string;
  /** The scope that its upstream needed, or null for none. Format 2 lacks it. */
  scope?: string | null;
  route?: string;
  path?: string;
}

/** Whether a caller may learn of an upstream. One whose scope is not known is passed as undefined. */
export type MaySee = (upstream: { scope?: string | undefined } | undefined) => boolean;

/** One ledger of one upstream, as the config declares it. */
export interface DeclaredLedger {
  config: UpstreamConfig;
  spec: LedgerSpec;
}

export interface LedgerClaim {
  id: string;
  /** An upstream's name matches one ledger and its address another, and this claim is affected. */
  hasConflict: boolean;
}

/** Which of the two decides where a name and an address point to different ledgers. */
export type Precedence = 'name' | 'address';

/** The query may hold a secret, and so may a path in which a variable stands. */
export const addressOf = (config: UpstreamConfig): string => showUrl(config).replace(/\?.*/, '');

function variantOf({ url, proxy }: UpstreamConfig): string {
  return digest([new URL(url).search, proxy ? new URL(proxy.url).host : '']);
}

/** Equal for two configurations only if they reach the upstream in the same way, whatever their logins. */
export function addressDigest(config: UpstreamConfig): string {
  const { protocol, host, pathname } = new URL(config.url);
  return digest([protocol, host, pathname, variantOf(config)]);
}

const REDACTED_PATH = /(?<=[^/]\/)\[redacted\]$/;

/** A redacted path matches any path on its host, and an owner without a variant matches any variant. */
function isSameAddress(owner: Owner, { address, variant }: Owner): boolean {
  const covers = (wide: string, other: string): boolean =>
    wide === other || (REDACTED_PATH.test(wide) && other.startsWith(wide.replace(REDACTED_PATH, '')));
  return (
    (owner.variant ?? variant) === variant &&
    (covers(owner.address!, address!) || covers(address!, owner.address!))
  );
}

/** An upstream's ledger as it would be recorded, with the stored ledgers that could be it. */
interface Candidate {
  /** Its id is the one that a new ledger would get. */
  owner: Owner;
  byName: Owner | undefined;
  /** The best match comes first. */
  byAddress: Owner[];
}

function findCandidate({ config, spec }: DeclaredLedger, owners: Owner[], filled: Set<string>): Candidate {
  const route = spec.operation.path;
  // Every NMM_URL makes an upstream called "default", so that is no name. Format 1 kept its ledger under the URL.
  const name = config.name === 'default' ? undefined : config.name;
  const urlId = ledgerId(`url:${hash('sha256', config.url, 'base64url')} ${route}`);
  const id = name ? ledgerId(`${name} ${route}`) : urlId;
  const own = {
    id,
    name,
    address: addressOf(config),
    variant: variantOf(config),
    scope: config.scope ?? null,
    route,
    path: spec.path,
  };
  const hasName = (owner: Owner): boolean =>
    owner.route ? owner.route === route && owner.name === name : owner.id === id;
  const hasAddress = (owner: Owner): boolean =>
    owner.route ? owner.route === route && isSameAddress(owner, own) : owner.id === urlId;
  const rank = (owner: Owner): number => 2 * Number(filled.has(owner.id)) + Number(owner.id === urlId);
  return {
    owner: own,
    byName: name ? owners.find(hasName) : undefined,
    byAddress: owners.filter(hasAddress).sort((a, b) => rank(b) - rank(a)),
  };
}

/** Returns the ledger that has the candidate's address, if that is not the one that has its name. */
function findRival({ byName, byAddress }: Candidate, filled: Set<string>): Owner | undefined {
  // A ledger of format 1 has no address that could have changed.
  if (!byName?.route || byAddress.includes(byName)) return undefined;
  // Trying an address with NMM_URL leaves an empty ledger without a name, which says nothing about the upstream.
  return byAddress.find(({ id, name }) => filled.has(id) || (name !== undefined && filled.has(byName.id)));
}

/**
 * Gives each declared ledger a stored one: by name, else by address, else a new one. `filled` has the ids of those
 * with entries. Without a `precedence`, conflicts are reported in place of being settled.
 */
export function matchOwners(
  declared: DeclaredLedger[],
  owners: Owner[],
  filled: Set<string>,
  { spareName, precedence }: { spareName: string; precedence?: Precedence | undefined },
): { owner: Owner; hasConflict: boolean }[] {
  const candidates = declared.map((each) => findCandidate(each, owners, filled));
  const rivals = candidates.map((candidate) => findRival(candidate, filled));
  const disputed = new Set(
    rivals.flatMap((rival, index) => (rival ? [rival, candidates[index]!.byName!] : [])),
  );

  const free = new Set(owners);
  const matches = new Map<Candidate, Owner>();
  function matchEach(choose: (candidate: Candidate, index: number) => Owner | undefined): void {
    for (const [index, candidate] of candidates.entries()) {
      const owner = matches.has(candidate) ? undefined : choose(candidate, index);
      if (owner && free.delete(owner)) matches.set(candidate, owner);
    }
  }
  matchEach(({ byName, byAddress }) => byAddress.find((owner) => owner === byName));
  if (precedence === 'address') matchEach((_, index) => rivals[index]);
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
        (!precedence || (precedence === 'address' && rivals[index] !== undefined && match !== rivals[index])),
    };
  });
}
