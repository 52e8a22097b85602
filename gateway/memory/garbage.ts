// Memory that has been released stays resident until V8 collects it. V8 knows nothing of a container's limit, and lets
// hundreds of megabytes of dead buffers pile up, so the gateway asks for a collection before a large allocation.

import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DEFAULT_LIMIT } from './limit.js';

// The default budget is a third of a container. Below this resident size, no collection is needed.
const MAX_RESIDENT_BYTES = 1.75 * DEFAULT_LIMIT;
// Each collection pauses the process, so the resident size must have grown this much since the last one.
const MIN_GROWTH_BYTES = DEFAULT_LIMIT / 10;
// Reading the resident size is too slow for small allocations.
const MIN_ALLOCATION_BYTES = 128 * 1024;

let lowestResidentBytes = 0;
let collect: (() => void) | undefined;

/** Runs a full collection if `bytes` more could take the process close to its container's limit. */
export function collectGarbageBefore(bytes: number): void {
  if (bytes < MIN_ALLOCATION_BYTES) return;
  const resident = process.memoryUsage.rss();
  lowestResidentBytes = Math.min(lowestResidentBytes, resident);
  if (resident + bytes < Math.max(MAX_RESIDENT_BYTES, lowestResidentBytes + MIN_GROWTH_BYTES)) return;
  collect ??= exposeCollector();
  collect();
  lowestResidentBytes = process.memoryUsage.rss();
}

/** The flag applies to contexts that are created after it, so the host of a mounted gateway gets no global `gc`. */
function exposeCollector(): () => void {
  setFlagsFromString('--expose-gc');
  return runInNewContext('gc') as () => void;
}
