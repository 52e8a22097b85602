import { type Cells, draftChange, ledgerFullProblem } from './draft.js';
import type { LoggedEvent } from './history.js';
import type { Stored, Tables } from './store.js';

export interface Update {
  maxEntries: number;
  change: (tables: Tables) => unknown;
}

/** What this process last saw of a ledger. A cell that is not listed is assumed to be empty. */
export interface CachedState {
  cells: Cells;
  count: number;
}

/** Writes, and the conditions under which they are right. */
export interface Commit {
  expected: [cell: string, value: string | null][];
  /** Bounds on the number of entries. A range, so that processes that add different entries do not collide. */
  fewest: number;
  most: number;
  writes: [cell: string, value: string | null][];
  growth: number;
  events: LoggedEvent<string>[];
  /** The ledger whose place this one then takes, if that has no entries. */
  moveTo?: string;
}

const toText = (value: Stored): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** Runs updates one after the other on the cached state, and combines their writes into one commit. */
export function planBatch(
  updates: Update[],
  cached: CachedState,
): { commit: Commit; outcomes: PromiseSettledResult<unknown>[] } {
  const expected: Cells = new Map();
  const writes: Cells = new Map();
  const events: Commit['events'] = [];
  let [fewest, most, growth] = [0, Number.MAX_SAFE_INTEGER, 0];

  function read(cell: string): string | null {
    if (writes.has(cell)) return writes.get(cell) ?? null;
    const value = cached.cells.get(cell) ?? null;
    expected.set(cell, value);
    return value;
  }

  function run({ maxEntries, change }: Update): unknown {
    const draft = draftChange(read, toText, change);
    if (draft.growth > 0) {
      const highestCountThatFits = maxEntries - growth - draft.growth;
      if (cached.count > highestCountThatFits) {
        fewest = Math.max(fewest, highestCountThatFits + 1);
        throw ledgerFullProblem(maxEntries);
      }
      most = Math.min(most, highestCountThatFits);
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
  return { commit: { expected: [...expected], fewest, most, writes: [...writes], growth, events }, outcomes };
}
