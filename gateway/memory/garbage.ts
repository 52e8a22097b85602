// Memory that has been released stays resident until V8 collects it. V8 knows nothing of a container's limit, and lets
// hundreds of megabytes of dead buffers pile up, so the budget asks for a collection before it hands memory out again.

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

// As parts of the budget: how much must have been released for a collection to be worth its pause, and the resident
// size below which none is needed. The default budget is a third of a container.
const MIN_GARBAGE = 1 / 4;
const MAX_RESIDENT = 1.75;

let releasedBytes = 0;
let collect: (() => void) | undefined;

export function noteGarbage(bytes: number): void {
  releasedBytes += bytes;
}

/** Runs a full collection if `neededBytes` more could take the process close to its container's limit. */
export function collectGarbageIfNeeded(neededBytes: number, budgetBytes: number): void {
  if (releasedBytes < MIN_GARBAGE * budgetBytes) return;
  if (process.memoryUsage.rss() + neededBytes < MAX_RESIDENT * budgetBytes) return;
  releasedBytes = 0;
  (collect ??= exposeCollector())();
}

/** The flag applies to contexts that are created after it, so the host of a mounted gateway gets no global `gc`. */
function exposeCollector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as () => void;
}
