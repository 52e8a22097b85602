// A ledger is read into memory whole, so each reader reserves for it from the memory budget first.

import { memoryBudget, neverFitsProblem, type Reservation, withReservation } from '../memory/budget.js';
import type { Ledger, LedgerContents, ListedEntry } from './ledger.js';
import { estimateHeapBytes, heapBytesOf } from './sizes.js';

/**
 * How much memory each kind of work reserves, as a multiple of the entries' size on the heap. It covers the entries
 * themselves and whatever is built from them.
 */
export const MEMORY_WEIGHTS = {
  /** A listing or an export also builds its response. */
  listing: 2.5,
  /** A restore also builds a report and an updated copy of each entry, and its response. */
  restore: 4,
};

/** What `listTogether` reads besides the required ledgers, and how it sizes its memory reservation. */
export interface ListOptions {
  /** Further ledgers to read. One that cannot be read, or would not fit in memory too, is returned as empty. */
  optional?: Ledger[];
  /** One of `MEMORY_WEIGHTS`. The default is that of a listing. */
  weight?: number;
  /** The number of rows that the entries will be compared with. */
  rowCount?: number;
}

const EMPTY: LedgerContents = { entries: [], toStop: [] };

/**
 * Reads the contents of several ledgers, and reserves for them in `memory`. Rejects with a Problem if they do not fit
 * in the memory budget.
 */
export async function listTogether(
  ledgers: Ledger[],
  memory: Reservation,
  { optional = [], weight = MEMORY_WEIGHTS.listing, rowCount = 0 }: ListOptions = {},
): Promise<Map<Ledger, LedgerContents>> {
  const [sizes, optionalSizes] = await Promise.all([
    Promise.all(ledgers.map(estimateSize)),
    Promise.all(optional.map((ledger) => estimateSize(ledger).catch(() => Infinity))),
  ]);
  const bytesBefore = memory.bytes;
  let heapBytes = sizes.reduce((sum, size) => sum + size, 0);
  // A single ledger within its limits must always be readable. If its estimate is too high, it reserves only as much as
  // one request can have, and so is read while no other large work runs.
  const isOneLedger =
    sizes.filter((size) => size > 0).length <= 1 &&
    ledgers.every(({ config }) => rowCount <= config.limits.ledgerEntries);

  function reserve(): Promise<void> | undefined {
    const needed = bytesBefore + Math.ceil(weight * heapBytes);
    if (heapBytes > memoryBudget.maxBytes()) throw neverFitsProblem(needed);
    const missing = (isOneLedger ? Math.min(needed, memoryBudget.exclusiveBytes()) : needed) - memory.bytes;
    return missing > 0 ? memory.reserve(missing) : undefined;
  }

  const estimates = new Map(ledgers.map((ledger, at) => [ledger, sizes[at]!]));
  for (const [at, size] of optionalSizes.entries()) {
    if (bytesBefore + weight * (heapBytes + size) > memoryBudget.exclusiveBytes()) continue;
    estimates.set(optional[at]!, size);
    heapBytes += size;
  }
  await reserve();

  const lists = new Map([...ledgers, ...optional].map((ledger) => [ledger, EMPTY]));
  for (const [ledger, estimate] of estimates) {
    const reading = ledger.contents();
    const contents = await (optional.includes(ledger) ? reading.catch(() => EMPTY) : reading);
    lists.set(ledger, contents);
    // The estimate is corrected now, because the store's counters omit some things, such as the text of faults.
    heapBytes += measure(contents.entries) + measure(contents.toStop) - estimate;
    await reserve();
  }
  return lists;
}

/**
 * Reads one ledger under a temporary memory reservation, and passes its contents to `use`, which must not retain them.
 */
export function withContents<T>(ledger: Ledger, use: (contents: LedgerContents) => T): Promise<T> {
  return withReservation(async (memory) => use((await listTogether([ledger], memory)).get(ledger)!));
}

async function estimateSize(ledger: Ledger): Promise<number> {
  const [{ count }, { excess, toStop }] = await Promise.all([
    ledger.head(),
    ledger.read((records) => ({ excess: records.excess(), toStop: records.toStopSize() })),
  ]);
  return estimateHeapBytes(count, excess) + estimateHeapBytes(toStop.count, toStop.excess);
}

function measure(entries: readonly ListedEntry[]): number {
  return entries.reduce((sum, entry) => sum + heapBytesOf(entry), 0);
}

/** Returns those of the ledgers that have entries. It reads only their counts, so it needs no memory reservation. */
export async function filterWithEntries(ledgers: Ledger[]): Promise<Ledger[]> {
  const heads = await Promise.all(ledgers.map((ledger) => ledger.head()));
  return ledgers.filter((_, index) => heads[index]!.count > 0);
}
