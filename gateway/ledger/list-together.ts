// A ledger is read into memory whole, so each reader reserves for it from the memory budget first.

import { memoryBudget, neverFitsProblem, type Reservation, withReservation } from '../memory/budget.js';
import type { Ledger, LedgerContents, Listed } from './ledger.js';
import { estimateHeapBytes, heapBytesOf } from './sizes.js';

/** How many times the entries' size on the heap is reserved: for themselves, and for what is made of them. */
export const WEIGHTS = {
  /** The answer of a listing or an export. */
  listing: 2.5,
  /** A report for each entry, with the entry as it is afterwards, and the answer. */
  restore: 4,
};

export interface ListOptions {
  /** These are listed as empty if they cannot be read, or would not fit beside the others. */
  optional?: Ledger[];
  weight?: number;
  /** The number of rows that the entries will be compared with. */
  rowCount?: number;
}

const EMPTY: LedgerContents = { entries: [], toStop: [] };

/** Reads the contents of each ledger, and adds them to `memory`. Rejects with a Problem if they do not fit. */
export async function listTogether(
  ledgers: Ledger[],
  memory: Reservation,
  { optional = [], weight = WEIGHTS.listing, rowCount = 0 }: ListOptions = {},
): Promise<Map<Ledger, LedgerContents>> {
  const [sizes, optionalSizes] = await Promise.all([
    Promise.all(ledgers.map(estimateSize)),
    Promise.all(optional.map((ledger) => estimateSize(ledger).catch(() => Infinity))),
  ]);
  const bytesBefore = memory.bytes;
  let heapBytes = sizes.reduce((sum, size) => sum + size, 0);
  // One ledger within its limits must always be readable, so where its estimate is too high, it is read alone.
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
    // The store's counters do not show everything, such as the text of faults.
    heapBytes += measure(contents.entries) + measure(contents.toStop) - estimate;
    await reserve();
  }
  return lists;
}

/** Reads one ledger for work that has no reservation of its own. `use` must not keep the contents. */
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

function measure(entries: readonly Listed[]): number {
  return entries.reduce((sum, entry) => sum + heapBytesOf(entry), 0);
}
