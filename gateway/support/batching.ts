import { setImmediate } from 'node:timers/promises';

let currentBatch: Promise<void> | undefined;

/**
 * Waits until the event loop has read all pending input, which is immediate on an idle gateway. All callers in one
 * event-loop tick share a promise, so they resume together and advance one `await` at a time. That batches their work:
 * the code of each step stays in the CPU's cache, and their writes wake a peer only once.
 */
export function waitForBatch(): Promise<void> {
  currentBatch ??= setImmediate().then(() => {
    currentBatch = undefined;
  });
  return currentBatch;
}
