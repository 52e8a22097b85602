import { type Cells, draftChange, ledgerFullProblem } from './draft.js';
import type { LoggedEvent } from './history.js';
import type { Stored, LedgerTables } from './store.js';

/** One transaction on a ledger, with the number of entries that it must not exceed. */
export interface LedgerUpdate {
  maxEntries: number;
  change: (tables: LedgerTables) => unknown;
}

/** What this process last saw of a ledger. A cell that is not listed is assumed to be empty. */
export interface CachedState {
  cells: Cells;
  count: number;
}

/** A set of writes, with the conditions that the store must check atomically before it applies them. */
export interface Commit {
  /** The cells that were read, with the values that they must still have. */
  expected: [cell: string, value: string | null][];
  /** Bounds on the number of entries. A range, so that processes that add different entries do not collide. */
  minCount: number;
  maxCount: number;
  writes: [cell: string, value: string | null][];
  /** The change in the number of entries. */
  growth: number;
  events: LoggedEvent<string>[];
  /** After the writes, the ledger is renamed to this one, which must have no entries. */
  moveTo?: string;
}

const toText = (value: Stored): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** Runs updates one after the other on the cached state, and combines their writes into one commit. */
export function planBatch(
  updates: LedgerUpdate[],
  cached: CachedState,
): { commit: Commit; outcomes: PromiseSettledResult<unknown>[] } {
  const expected: Cells = new Map();
  const writes: Cells = new Map();
  const events: Commit['events'] = [];
  let minCount = 0;
  let maxCount = Number.MAX_SAFE_INTEGER;
  let growth = 0;

  function read(cell: string): string | null {
    if (writes.has(cell)) return writes.get(cell) ?? null;
    const value = cached.cells.get(cell) ?? null;
    expected.set(cell, value);
    return value;
  }

  function run({ maxEntries, change }: LedgerUpdate): unknown {
    const draft = draftChange(read, toText, change);
    if (draft.growth > 0) {
      const highestCountThatFits = maxEntries - growth - draft.growth;
      if (cached.count > highestCountThatFits) {
        minCount = Math.max(minCount, highestCountThatFits + 1);
        throw ledgerFullProblem(maxEntries);
      }
      maxCount = Math.min(maxCount, highestCountThatFits);
    }
    for (const [cell, value] of draft.writes) writes.set(cell, value);
    events.push(...draft.events);
    growth += draft.growth;
    return draft.result;
  }

  const outcomes = updates.map((update): PromiseSettledResult<unknown> => {
    try {
      return { status: 'fulfilled', value: run(update) };
    } catch (reason) {
      return { status: 'rejected', reason };
    }
  });
  return {
    commit: { expected: [...expected], minCount, maxCount, writes: [...writes], growth, events },
    outcomes,
  };
}
