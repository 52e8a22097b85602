import { randomUUID } from 'node:crypto';
import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { LedgerStore, LedgerTables } from '../../store/store.js';
import {
  type DeclaredLedger,
  type LedgerClaim,
  matchOwners,
  type LedgerOwner,
  type Precedence,
} from './identity.js';
import { parseStored } from './read-record.js';

// The directory records which upstream owns each ledger in a store. It is itself stored as a note (a metadata record)
// of a special ledger that has no entries.

const DIRECTORY = 'directory';
const FORMAT = 3;

interface Directory {
  /** Absent before format 3. */
  format?: number;
  owners: LedgerOwner[];
  /** The store has been scanned for ledgers of format 1, which were written before there was a directory. */
  isSurveyed: boolean;
}

/**
 * How a process may change a store. With `write` it may change anything. With `read` it changes no ledger and never
 * upgrades a format, but it does record an upstream's new name or address in a store that has the current format. With
 * `inspect` it writes nothing at all.
 */
export type StoreAccess = 'write' | 'read' | 'inspect';

/** A ledger that has entries, and belongs to no upstream of the config. */
export interface UnclaimedLedger extends LedgerOwner {
  count: number;
}

function readDirectory({ notes }: LedgerTables): Directory {
  return parseStored(notes.get(DIRECTORY) ?? { owners: [], isSurveyed: false });
}

/**
 * Finds the stored ledger of each declared one. If `access` allows, it records the owner's current name and address.
 */
export function claimLedgers(
  store: LedgerStore,
  declared: DeclaredLedger[],
  access: StoreAccess,
): Promise<LedgerClaim[]> {
  return updateDirectory(store, (directory, match, save) => {
    const matches = match(declared);
    if (access === 'write' || (access === 'read' && directory.format === FORMAT)) save(matches);
    return matches.map(({ owner, hasConflict }) => ({ id: owner.id, hasConflict }));
  });
}

/**
 * Resolves every identity conflict by `precedence`. For each affected ledger, it returns the index in `declared` and
 * the previous owner of the stored ledger that it now has. If it cannot, it throws an Error that says why.
 */
export function resolveConflicts(
  store: LedgerStore,
  declared: DeclaredLedger[],
  precedence: Precedence,
): Promise<{ index: number; previous: LedgerOwner | undefined }[]> {
  return updateDirectory(store, (directory, match, save) => {
    const affected = match(declared).flatMap(({ hasConflict }, index) => (hasConflict ? index : []));
    if (affected.length === 0)
      throw new Error(
        'There is nothing to settle: no upstream has the name of one ledger and the address of another.',
      );
    const matches = match(declared, precedence);
    const unsettled = declared[matches.findIndex(({ hasConflict }) => hasConflict)];
    if (unsettled)
      throw new Error(
        `Upstream "${unsettled.config.name}" has the same address as another upstream, so the address cannot decide. Correct the config, or use --by name.`,
      );
    save(matches);
    return affected.map((index) => ({
      index,
      previous: directory.owners.find(({ id }) => id === matches[index]!.owner.id),
    }));
  });
}

type OwnerMatches = ReturnType<typeof matchOwners>;

/** Runs `change` in one transaction on the directory, so that two processes cannot make conflicting decisions. */
async function updateDirectory<T>(
  store: LedgerStore,
  change: (
    directory: Directory,
    match: (declared: DeclaredLedger[], precedence?: Precedence) => OwnerMatches,
    save: (matches: OwnerMatches) => void,
  ) => T,
): Promise<T> {
  const known = await loadDirectory(store);
  const nonEmptyIds = new Set((await countEntries(store, known.owners)).map(({ id }) => id));
  const spareName = randomUUID();
  return store.update(DIRECTORY, 0, (tables) => {
    const stored = readDirectory(tables);
    const surveyed = known.owners.filter(
      ({ id }) => nonEmptyIds.has(id) && !stored.owners.some((owner) => owner.id === id),
    );
    const owners = [...stored.owners, ...surveyed];
    const isSurveyed = stored.isSurveyed || known.isSurveyed;
    return change(
      { ...stored, owners },
      (declared, precedence) => matchOwners(declared, owners, nonEmptyIds, { spareName, precedence }),
      (matches) =>
        tables.notes.set(DIRECTORY, { format: FORMAT, owners: withClaims(owners, matches), isSurveyed }),
    );
  });
}

/**
 * Returns the owners updated with the new matches. A ledger in conflict keeps its old owner, so that every process sees
 * the conflict until someone resolves it.
 */
function withClaims(owners: LedgerOwner[], matches: OwnerMatches): LedgerOwner[] {
  const claims = matches.filter(({ hasConflict }) => !hasConflict).map(({ owner }) => owner);
  const isNameTaken = ({ name, route }: LedgerOwner): boolean =>
    claims.some((claim) => claim.name === name && claim.route === route);
  const others = owners
    .filter(({ id }) => !claims.some((claim) => claim.id === id))
    .map((owner) => (isNameTaken(owner) ? { ...owner, name: undefined } : owner));
  return [...claims, ...others].sort((a, b) => (a.id < b.id ? -1 : 1));
}

/** Lists the stored ledgers that have entries, are not among `claims`, and could belong to this route. */
export async function findUnclaimed(
  store: LedgerStore,
  claims: LedgerClaim[],
  { operation, path }: LedgerSpec,
): Promise<UnclaimedLedger[]> {
  const { owners } = await loadDirectory(store);
  const couldFit = (owner: LedgerOwner): boolean =>
    !owner.route || owner.route === operation.path || owner.path === path;
  return countEntries(
    store,
    owners.filter((owner) => !claims.some(({ id }) => id === owner.id) && couldFit(owner)),
  );
}

/** Reads the directory, and adds the ledgers of format 1 if nobody has looked for them yet. */
async function loadDirectory(store: LedgerStore): Promise<Directory> {
  const directory = await store.update(DIRECTORY, 0, readDirectory);
  // A Redis user may not be allowed to scan keys. Ledgers of format 1 are then still found by the ids that format 1
  // derives from an upstream's name or URL.
  const ids = directory.isSurveyed ? undefined : await store.listIds().catch(() => undefined);
  if (!ids) return directory;
  const others = ids.filter((id) => !directory.owners.some((owner) => owner.id === id));
  return { owners: [...directory.owners, ...others.map((id) => ({ id }))], isSurveyed: true };
}

/**
 * Adds each ledger's entry count, and omits the empty ledgers. Unreadable ones are omitted too, so that one damaged
 * ledger does not make the others unavailable.
 */
async function countEntries(store: LedgerStore, owners: LedgerOwner[]): Promise<UnclaimedLedger[]> {
  const heads = await Promise.all(owners.map(({ id }) => store.head(id).catch(() => ({ count: 0 }))));
  return owners.map((owner, at) => ({ ...owner, count: heads[at]!.count })).filter(({ count }) => count > 0);
}
