import { setImmediate as nextTick } from 'node:timers/promises';
import { Problem } from '../problems/problem.js';
import { CELL_PREFIXES, ledgerId } from './draft.js';
import type { EventGroup } from './history.js';
import { type Commit, type CachedState, planBatch, type LedgerUpdate } from './ledger-batch.js';
import type { LedgerHead, LedgerStore, ListedTable, Stored } from './store.js';

/** The store's reply to a commit. */
export interface CommitResult {
  isApplied: boolean;
  /** The number of entries afterwards. */
  count: number;
  /** The true values of the cells that were not as expected. */
  corrections: Commit['expected'];
  /** The ledger to move has no entries, or the one to move it onto has some. */
  isMoveRefused?: boolean;
}

/** Some of a ledger's entries, and the cursor for the next ones. An entry may appear on two pages. */
export interface EntryPage {
  entries: [cell: string, value: string][];
  next: string | undefined;
}

/** The storage operations that disk and Redis each implement. A ledger is named by the digest in its id. */
export interface LedgerBackend extends Pick<LedgerStore, 'listIds' | 'acquireLease'> {
  /** Checks the conditions and writes, in one atomic step. */
  commit(ledger: string, commit: Commit): Promise<CommitResult>;
  page(ledger: string, prefix: string, from: string | undefined): Promise<EntryPage>;
  head(ledger: string): Promise<LedgerHead>;
  history(ledger: string): Promise<EventGroup<string>[]>;
}

interface PendingUpdate extends LedgerUpdate {
  resolve: (result: unknown) => void;
  reject: (reason: unknown) => void;
}

interface CommitQueue extends CachedState {
  waiting: PendingUpdate[];
  /** How much text has gone into `cells`. */
  characters: number;
  draining?: Promise<void> | undefined;
}

const createQueue = (): CommitQueue => ({ cells: new Map(), count: 0, characters: 0, waiting: [] });
const digestOf = (ledger: string): string => ledgerId(ledger).slice(1);

const MAX_BATCH = 256;
const MAX_CACHED_CHARACTERS = 2 ** 20;
const COMMIT_TIMEOUT_MS = 10_000;

/**
 * Builds a ledger store on a backend that other processes use too, with optimistic concurrency control: a change runs
 * on this process's cached values, and runs again if the commit finds that they were stale. Changes that arrive during
 * one commit share the next, and so share one sync.
 */
export function createSharedLedgers(backend: LedgerBackend): LedgerStore & { whenIdle(): Promise<unknown> } {
  const queues = new Map<string, CommitQueue>();

  /** Commits the batch. Returns undefined if it is a move, and the store refuses that. */
  async function commitBatch(
    ledger: string,
    queue: CommitQueue,
    batch: LedgerUpdate[],
    moveTo?: string,
  ): Promise<PromiseSettledResult<unknown>[] | undefined> {
    for (const deadline = performance.now() + COMMIT_TIMEOUT_MS; performance.now() < deadline;) {
      const { commit, outcomes } = planBatch(batch, queue);
      const { isApplied, isMoveRefused, count, corrections } = await backend.commit(digestOf(ledger), {
        ...commit,
        moveTo,
      });
      if (isMoveRefused) return undefined;
      queue.count = count;
      for (const [cell, value] of isApplied ? commit.writes : corrections) {
        queue.cells.set(cell, value);
        queue.characters += cell.length + (value?.length ?? 0);
      }
      if (isApplied) return outcomes;
    }
    throw new Problem('store-unavailable', 'Other processes keep changing the same entries. Try again.');
  }

  async function drainQueue(ledger: string, queue: CommitQueue): Promise<void> {
    await nextTick();
    do {
      const batch = queue.waiting.splice(0, MAX_BATCH);
      // The callers are resumed a tick later, so that the next batch is already in the store while they run.
      await commitBatch(ledger, queue, batch).then(
        (outcomes) => setImmediate(settlePending, batch, outcomes!),
        (error: unknown) => {
          // Updates that are still queued would each wait as long again for an unavailable store.
          const isUnavailable = error instanceof Problem && error.code === 'store-unavailable';
          for (const { reject } of isUnavailable ? [...batch, ...queue.waiting.splice(0)] : batch)
            reject(error);
        },
      );
      if (queue.characters > MAX_CACHED_CHARACTERS) Object.assign(queue, { cells: new Map(), characters: 0 });
    } while (queue.waiting.length > 0);
    queue.draining = undefined;
  }

  return {
    update: (ledger, maxEntries, change) =>
      new Promise((resolve, reject) => {
        if (!queues.has(ledger)) queues.set(ledger, createQueue());
        const queue = queues.get(ledger)!;
        queue.waiting.push({ maxEntries, change, resolve: resolve as PendingUpdate['resolve'], reject });
        queue.draining ??= drainQueue(ledger, queue);
      }),
    move: async (from, to, change) =>
      (await commitBatch(from, createQueue(), [{ maxEntries: 0, change }], digestOf(to))) !== undefined,
    async list<T>(ledger: string, read = (entry: Stored) => entry as T, table: ListedTable = 'entries') {
      const all = new Map<string, T>();
      let next: string | undefined;
      do {
        const page = await backend.page(digestOf(ledger), CELL_PREFIXES[table], next);
        for (const [cell, value] of page.entries) all.set(cell, read(value));
        ({ next } = page);
      } while (next !== undefined);
      return [...all.values()];
    },
    head: (ledger) => backend.head(digestOf(ledger)),
    history: (ledger) => backend.history(digestOf(ledger)),
    listIds: async () => (await backend.listIds()).map((digest) => `#${digest}`),
    acquireLease: (name, owner, ms) => backend.acquireLease(name, owner, ms),
    whenIdle: () => Promise.all([...queues.values()].flatMap(({ draining }) => draining ?? [])),
  };
}

function settlePending(batch: PendingUpdate[], outcomes: PromiseSettledResult<unknown>[]): void {
  outcomes.forEach((outcome, index) => {
    if (outcome.status === 'fulfilled') batch[index]!.resolve(outcome.value);
    else batch[index]!.reject(outcome.reason);
  });
}
