import { hash, randomUUID } from 'node:crypto';
import type { UpstreamConfig } from '../../config/config.js';
import { showUrl } from '../../config/redact.js';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import { ledgerId } from '../../store/draft.js';
import type { LedgerStore, Tables } from '../../store/store.js';
import { parseStored } from './read-record.js';

// Whose each ledger in a store is. It is kept as a note of a ledger that has no entries.

const DIRECTORY = 'directory';

/** A ledger of format 1 has only its id, until an upstream claims it. */
interface Owner {
  id: string;
  name?: string | undefined;
  address?: string;
  route?: string;
  path?: string;
}

interface Directory {
  owners: Owner[];
  /** The ledgers of format 1 have been looked for. */
  isSurveyed: boolean;
}

export interface Claimant {
  config: UpstreamConfig;
  spec: LedgerSpec;
}

export interface Unclaimed extends Owner {
  count: number;
}

/** The query may hold a secret, and so may a path in which a variable stands. */
export const addressOf = (config: UpstreamConfig): string => showUrl(config).replace(/\?.*/, '');

const HIDDEN_PATH = /(?<=[^/]\/)\[redacted\]$/;

function isSameAddress(a: string, b: string): boolean {
  const covers = (wide: string, other: string): boolean =>
    HIDDEN_PATH.test(wide) && other.startsWith(wide.replace(HIDDEN_PATH, ''));
  return a === b || covers(a, b) || covers(b, a);
}

function read({ notes }: Tables): Directory {
  return parseStored(notes.get(DIRECTORY) ?? { owners: [], isSurveyed: false });
}

/** Gives the id of each claimant's ledger, and unless `isReadOnly` remembers its name and address. */
export async function claimLedgers(
  store: LedgerStore,
  claimants: Claimant[],
  isReadOnly: boolean,
): Promise<string[]> {
  const known = await lookAround(store);
  const filled = new Set((await countEach(store, known.owners)).map(({ id }) => id));
  const spare = randomUUID();
  return store.update(DIRECTORY, 0, (tables) => {
    const { owners: stored, isSurveyed } = read(tables);
    const found = known.owners.filter(({ id }) => filled.has(id) && !stored.some((owner) => owner.id === id));
    const owners = [...stored, ...found];
    const claims = matchOwners(claimants, owners, filled, spare);
    const kept = owners.filter(({ id }) => !claims.some((claim) => claim.id === id));
    const next = {
      owners: [...claims, ...kept].sort((a, b) => (a.id < b.id ? -1 : 1)),
      isSurveyed: isSurveyed || known.isSurveyed,
    };
    if (!isReadOnly) tables.notes.set(DIRECTORY, next);
    return claims.map(({ id }) => id);
  });
}

/** The ledgers that have entries, are none of `claimed`, and could be of this route. */
export async function findUnclaimed(
  store: LedgerStore,
  claimed: string[],
  { operation, path }: LedgerSpec,
): Promise<Unclaimed[]> {
  const { owners } = await lookAround(store);
  const couldFit = (owner: Owner): boolean =>
    !owner.route || owner.route === operation.path || owner.path === path;
  return countEach(
    store,
    owners.filter((owner) => !claimed.includes(owner.id) && couldFit(owner)),
  );
}

async function lookAround(store: LedgerStore): Promise<Directory> {
  const directory = await store.update(DIRECTORY, 0, read);
  // A Redis user may be denied the walk. Its ledgers are then still found under their released names.
  const ids = directory.isSurveyed ? undefined : await store.survey().catch(() => undefined);
  if (!ids) return directory;
  const others = ids.filter((id) => !directory.owners.some((owner) => owner.id === id));
  return { owners: [...directory.owners, ...others.map((id) => ({ id }))], isSurveyed: true };
}

/** Leaves out the empty ones, and those that cannot be read: one damaged ledger must not close the others. */
async function countEach(store: LedgerStore, owners: Owner[]): Promise<Unclaimed[]> {
  const heads = await Promise.all(owners.map(({ id }) => store.head(id).catch(() => ({ count: 0 }))));
  return owners.map((owner, at) => ({ ...owner, count: heads[at]!.count })).filter(({ count }) => count > 0);
}

/** All claims by name come first, so that a new upstream never takes the ledger of one that has moved away. */
function matchOwners(claimants: Claimant[], owners: Owner[], filled: Set<string>, spare: string): Owner[] {
  const free = new Set(owners);
  const take = (owner: Owner | undefined): Owner | undefined =>
    owner && free.delete(owner) ? owner : undefined;
  const claims = claimants.map(({ config, spec }) => {
    const route = spec.operation.path;
    // Every NMM_URL makes an upstream called "default", so that is no name. Format 1 kept its ledger under the URL.
    const name = config.name === 'default' ? undefined : config.name;
    const urlId = ledgerId(`url:${hash('sha256', config.url, 'base64url')} ${route}`);
    const ownId = name ? ledgerId(`${name} ${route}`) : urlId;
    const byName =
      name &&
      take(
        owners.find((owner) =>
          owner.route ? owner.route === route && owner.name === name : owner.id === ownId,
        ),
      );
    return { name, address: addressOf(config), route, path: spec.path, urlId, ownId, byName };
  });
  return claims.map(({ urlId, ownId, byName, ...claim }, at) => {
    const isHere = (owner: Owner): boolean =>
      owner.route
        ? owner.route === claim.route && isSameAddress(owner.address!, claim.address)
        : owner.id === urlId;
    const rank = ({ id }: Owner): number => 2 * Number(filled.has(id)) + Number(id === urlId);
    const owner = byName || take([...free].filter(isHere).sort((a, b) => rank(b) - rank(a))[0]);
    const newId = owners.some(({ id }) => id === ownId) ? ledgerId(`${spare} ${at}`) : ownId;
    return { id: owner?.id ?? newId, ...claim, name: claim.name ?? owner?.name };
  });
}
