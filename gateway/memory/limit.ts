import { getHeapStatistics } from 'node:v8';

// The rest of a container is for Node itself, the disk store's process, and garbage that has not been collected yet.
const SHARE_OF_CONTAINER = 1 / 3;

/** The size of the memory budget where `limits.memoryBytes` is not set. */
export const DEFAULT_LIMIT = Math.floor(Math.min(containerBytes() * SHARE_OF_CONTAINER, oldSpaceBytes()));

function containerBytes(): number {
  // Without a limit, Node reports 0, undefined or 2 ** 64, depending on its release.
  return process.constrainedMemory() || Infinity;
}

/**
 * Estimates the heap for long-lived objects. V8's own limit includes up to 192 MiB that hold only new objects, so
 * --max-old-space-size is used if it is set.
 */
function oldSpaceBytes(): number {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const mebibytes = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1]);
  const heapBytes = getHeapStatistics().heap_size_limit;
  return mebibytes > 0 ? Math.min(mebibytes * 2 ** 20, heapBytes) : 0.75 * heapBytes;
}
