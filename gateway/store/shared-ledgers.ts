import { setImmediate as nextTurn } from 'node:timers/promises';
import { Problem } from '../problems/problem.js';
import { ledgerId } from './draft.js';
import { type Commit, type Guess, planBatch, type Update } from './ledger-batch.js';
import type { Head, LedgerStore, Stored } from './store.js';

export interface Receipt {
  isApplied: boolean;
  /** The number of entries afterwards. */
  count: number;
  /** The true values of the cells that were not as expected. */
  corrections: Commit['expected'];
  /** The ledger to move to has entries. */
  isInTheWay?: boolean;
}

/** Some of a ledger's entries, and where the next ones begin. One may come twice. */
export interface Page {
  entries: [cell: string, value: string][];
  next: string | undefined;
}

/** Ledgers that other processes change too, by their digests. */
export interface LedgerRecords extends Pick<LedgerStore, 'survey' | 'takeTurn'> {
  /** Checks the conditions and writes, in one atomic step. */
  commit(ledger: string, commit: Commit): Promise<Receipt>;
  page(ledger: string, from: string | undefined): Promise<Page>;
  head(ledger: string): Promise<Head>;
  history(ledger: string): Promise<string[]>;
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

const newLine = (): Line => ({ cells: new Map(), count: 0, characters: 0, waiting: [] });
const digestOf = (ledger: string): string => ledgerId(ledger).slice(1);

const MAX_BATCH = 256;
const MAX_GUESSED_CHARACTERS = 2 ** 20;
const PATIENCE_MS = 10_000;

/**
 * Holds no lock while a change runs. Changes run on what this process last saw, and run again if the store has
 * something else. Those that arrive during one commit share the next, and with it one sync.
 */
export function createSharedLedgers(records: LedgerRecords): LedgerStore & { whenIdle(): Promise<unknown> } {
  const lines = new Map<string, Line>();

  /** Gives the outcomes, or nothing if a move found entries in its way. */
  async function commitBatch(
    ledger: string,
    line: Line,
    batch: Update[],
    moveTo?: string,
  ): Promise<PromiseSettledResult<unknown>[] | undefined> {
    for (const deadline = performance.now() + PATIENCE_MS; performance.now() < deadline;) {
      const { commit, outcomes } = planBatch(batch, line);
      const { isApplied, isInTheWay, count, corrections } = await records.commit(digestOf(ledger), {
        ...commit,
        moveTo,
      });
      if (isInTheWay) return undefined;
      line.count = count;
      for (const [cell, value] of isApplied ? commit.writes : corrections) {
        line.cells.set(cell, value);
        line.characters += cell.length + (value?.length ?? 0);
      }
      if (isApplied) return outcomes;
    }
    throw new Problem('store-unavailable', 'Other processes keep changing the same entries. Try again.');
  }

  async function work(ledger: string, line: Line): Promise<void> {
    await nextTurn();
    do {
      const batch = line.waiting.splice(0, MAX_BATCH);
      // The next batch leaves first, so that the store is busy while these callers go on.
      await commitBatch(ledger, line, batch).then(
        (outcomes) => setImmediate(tellCallers, batch, outcomes!),
        (error: unknown) => {
          // Those behind would each wait as long again for a store that is away.
          const isAway = error instanceof Problem && error.code === 'store-unavailable';
          for (const { reject } of isAway ? [...batch, ...line.waiting.splice(0)] : batch) reject(error);
        },
      );
      if (line.characters > MAX_GUESSED_CHARACTERS) Object.assign(line, { cells: new Map(), characters: 0 });
    } while (line.waiting.length > 0);
    line.working = undefined;
  }

  return {
    update: (ledger, maxEntries, change) =>
      new Promise((resolve, reject) => {
        if (!lines.has(ledger)) lines.set(ledger, newLine());
        const line = lines.get(ledger)!;
        line.waiting.push({ maxEntries, change, resolve: resolve as Waiting['resolve'], reject });
        line.working ??= work(ledger, line);
      }),
    move: async (from, to, change) =>
      (await commitBatch(from, newLine(), [{ maxEntries: 0, change }], digestOf(to))) !== undefined,
    async list<T>(ledger: string, read = (entry: Stored) => entry as T) {
      const all = new Map<string, T>();
      let next: string | undefined;
      do {
        const page = await records.page(digestOf(ledger), next);
        for (const [cell, value] of page.entries) all.set(cell, read(value));
        ({ next } = page);
      } while (next !== undefined);
      return [...all.values()];
    },
    head: (ledger) => records.head(digestOf(ledger)),
    history: (ledger) => records.history(digestOf(ledger)),
    survey: async () => (await records.survey()).map((digest) => `#${digest}`),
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
