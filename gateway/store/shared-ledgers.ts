import { setImmediate as nextTurn } from 'node:timers/promises';
import { Problem } from '../problems/problem.js';
import { entryCell } from './draft.js';
import { type Commit, type Guess, planBatch, type Update } from './ledger-batch.js';
import type { LedgerStore } from './store.js';

export interface Receipt {
  isApplied: boolean;
  /** The number of entries afterwards. */
  count: number;
  /** The true values of the cells that were not as expected. */
  corrections: Commit['expected'];
}

/** Ledgers that other processes change too. */
export interface LedgerRecords extends Pick<LedgerStore, 'list' | 'revision' | 'takeTurn'> {
  /** Checks the conditions and writes, in one atomic step. */
  commit(ledger: string, commit: Commit): Promise<Receipt>;
  read(ledger: string, cell: string): Promise<string | null>;
}

interface Waiting extends Update {
  resolve: (result: unknown) => void;
  reject: (reason: unknown) => void;
}

interface Line extends Guess {
  waiting: Waiting[];
  /** How much text has gone into `cells`. */
  characters: number;
  working?: Promise<void> | undefined;
}

const MAX_BATCH = 256;
const MAX_GUESSED_CHARACTERS = 2 ** 20;
const PATIENCE_MS = 10_000;

/**
 * Holds no lock while a change runs. Changes run on what this process last saw, and run again if the store has
 * something else. Those that arrive during one commit share the next, and with it one sync.
 */
export function createSharedLedgers(records: LedgerRecords): LedgerStore & { whenIdle(): Promise<unknown> } {
  const lines = new Map<string, Line>();

  async function commitBatch(ledger: string, line: Line, batch: Waiting[]): Promise<void> {
    for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline;) {
      const { commit, outcomes } = planBatch(batch, line);
      const { isApplied, count, corrections } = await records.commit(ledger, commit);
      line.count = count;
      for (const [cell, value] of isApplied ? commit.writes : corrections) {
        line.cells.set(cell, value);
        line.characters += cell.length + (value?.length ?? 0);
      }
      if (!isApplied) continue;
      // The next batch leaves first, so that the store is busy while these callers go on.
      return void setImmediate(tellCallers, batch, outcomes);
    }
    throw new Problem('store-unavailable', 'Other processes keep changing the same entries. Try again.');
  }

  async function work(ledger: string, line: Line): Promise<void> {
    await nextTurn();
    do {
      const batch = line.waiting.splice(0, MAX_BATCH);
      await commitBatch(ledger, line, batch).catch((error: unknown) => {
        // Those behind would each wait as long again for a store that is away.
        const isAway = error instanceof Problem && error.code === 'store-unavailable';
        for (const { reject } of isAway ? [...batch, ...line.waiting.splice(0)] : batch) reject(error);
      });
      if (line.characters > MAX_GUESSED_CHARACTERS) Object.assign(line, { cells: new Map(), characters: 0 });
    } while (line.waiting.length > 0);
    line.working = undefined;
  }

  return {
    update: (ledger, maxEntries, change) =>
      new Promise((resolve, reject) => {
        if (!lines.has(ledger)) lines.set(ledger, { cells: new Map(), count: 0, characters: 0, waiting: [] });
        const line = lines.get(ledger)!;
        line.waiting.push({ maxEntries, change, resolve: resolve as Waiting['resolve'], reject });
        line.working ??= work(ledger, line);
      }),
    get: async (ledger, key) => (await records.read(ledger, entryCell(key))) ?? undefined,
    list: (ledger) => records.list(ledger),
    revision: (ledger) => records.revision(ledger),
    takeTurn: (name, owner, ms) => records.takeTurn(name, owner, ms),
    whenIdle: () => Promise.all([...lines.values()].flatMap(({ working }) => working ?? [])),
  };
}

function tellCallers(batch: Waiting[], outcomes: PromiseSettledResult<unknown>[]): void {
  outcomes.forEach((outcome, index) => {
    if (outcome.status === 'fulfilled') batch[index]!.resolve(outcome.value);
    else batch[index]!.reject(outcome.reason);
  });
}
