import { setTimeout as sleep } from 'node:timers/promises';

// Each call of a restore is recorded in the store before it is sent, and its reply afterwards. Strictly in sequence,
// that costs two syncs for each entry. So while the upstream replies quickly, several tasks start together and share
// their syncs. Their calls still go out one at a time, in order.

const MAX_BATCH_SIZE = 64;
/** How long ago a task may have read its entry when its call goes out. */
const MAX_AGE_MS = 100;

/** A task's place in the order of calls. */
export interface QueueSlot {
  /** Resolves when the tasks before this one have made their calls. */
  predecessorsDone: Promise<unknown>;
  /** Resolves to true if that happened soon and none of them failed. After false, the task must read its entry again. */
  mayProceed: Promise<boolean>;
  /** Lets the next call go out while this task's reply is still being recorded. */
  release(): void;
}

/** Runs the tasks in order. Only those that pass `mayStartEarly` overlap with others. `run` must not reject. */
export async function runWithLookahead<Task>(
  tasks: Task[],
  mayStartEarly: (task: Task) => boolean,
  run: (task: Task, slot?: QueueSlot) => Promise<void>,
): Promise<void> {
  let size = 1;
  for (let next = 0; next < tasks.length;) {
    const candidates = tasks.slice(next, next + size);
    const end = candidates.findIndex((task) => !mayStartEarly(task));
    const batch = end < 0 ? candidates : candidates.slice(0, Math.max(1, end));
    const startedAt = performance.now();
    await (batch.length === 1 ? run(batch[0]!) : runBatch(batch, run));
    const msPerTask = (performance.now() - startedAt) / batch.length;
    // The next batch should take half the permitted age, so that an ordinary delay does not expire it.
    const sizeThatFits = Math.floor(MAX_AGE_MS / 2 / msPerTask);
    size = Math.max(1, Math.min(sizeThatFits, 2 * size, MAX_BATCH_SIZE));
    next += batch.length;
  }
}

function runBatch<Task>(
  batch: Task[],
  run: (task: Task, slot: QueueSlot) => Promise<void>,
): Promise<unknown> {
  const expiry = sleep(MAX_AGE_MS, false);
  let previous = Promise.resolve(true);
  return Promise.all(
    batch.map(async (task) => {
      const predecessorsDone = previous;
      let settle: (wasReleased: boolean) => void;
      previous = new Promise((resolve) => (settle = resolve));
      await run(task, {
        predecessorsDone,
        mayProceed: Promise.race([expiry, predecessorsDone]),
        release: () => settle(true),
      });
      // A task that made no call can end before its predecessors, and must not let its successor overtake them.
      await predecessorsDone;
      settle!(false);
    }),
  );
}
