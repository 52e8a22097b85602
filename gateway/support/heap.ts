import { getHeapStatistics } from 'node:v8';

/** The most that the heap may grow to. Bounds that follow it are tight in a sidecar, and roomy on a desk. */
export const HEAP_BYTES = getHeapStatistics().heap_size_limit;
