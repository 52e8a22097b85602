import { hash } from 'node:crypto';
import { Reservation } from '../memory/budget.js';

/** The response body of a read, with its ETag. All callers who share the read get the same buffer. */
export interface Snapshot {
  body: Buffer;
  etag: string;
}

/** A read-only request whose result can be shared between callers and cached. */
export interface Read {
  /** The cache key. Reads with the same key must have the same result. */
  key: string;
  cacheMs: number;
  /** Produces the body. Its upstream call is dropped if `isAbandoned` returns true when the call leaves the queue. */
  load(isAbandoned: () => boolean): Promise<string | Buffer>;
}

/** Runs reads, merging identical ones that are in flight and caching results for their `cacheMs`. */
export interface Reads {
  get(read: Read, isAbandoned: () => boolean): Promise<Snapshot>;
  /** Discards cached results and stops sharing those in flight, so that the next read sees the latest write. */
  invalidate(): void;
  /** Discards cached results, and returns their memory to the budget for good. */
  close(): void;
}

interface PendingRead {
  snapshot: Promise<Snapshot>;
  /** The `isAbandoned` function of each caller that is waiting. */
  readers: (() => boolean)[];
}

// Roughly what an entry costs besides its key and body, so that tiny entries are bounded too.
const ENTRY_OVERHEAD = 512;

/** Computes a strong ETag from a response body. */
export const etagOf = (body: Buffer): string => `"${hash('sha1', body, 'base64url')}"`;

/** Creates the read cache of one upstream. `onRead` is told where each result came from. */
export function createReads(
  maxBytes: () => number,
  onRead: (source: 'upstream' | 'shared' | 'cache') => void,
): Reads {
  const pendingReads = new Map<string, PendingRead>();
  const cache = new Map<string, { snapshot: Snapshot; expiresAt: number; size: number }>();
  const memory = new Reservation();
  memory.reclaim = clearCache;

  function clearCache(): void {
    cache.clear();
    memory.release();
  }

  function evict(key: string): void {
    memory.release(cache.get(key)?.size ?? 0);
    cache.delete(key);
  }

  function remember({ key, cacheMs }: Read, snapshot: Snapshot): void {
    const size = snapshot.body.length + key.length + ENTRY_OVERHEAD;
    evict(key);
    if (size > maxBytes()) return;
    for (const oldest of cache.keys()) {
      if (memory.bytes + size <= maxBytes()) break;
      evict(oldest);
    }
    if (memory.tryReserve(size)) cache.set(key, { snapshot, expiresAt: performance.now() + cacheMs, size });
  }

  async function runRead(read: Read, readers: PendingRead['readers']): Promise<Snapshot> {
    // Returns false if this read is no longer in the map, as after a write. Its result must then not be cached.
    const stopSharing = (): boolean =>
      pendingReads.get(read.key)?.readers === readers && pendingReads.delete(read.key);
    const isAbandoned = (): boolean => {
      if (!readers.every((hasLeft) => hasLeft())) return false;
      stopSharing();
      return true;
    };
    try {
      const loaded = await read.load(isAbandoned);
      const body = typeof loaded === 'string' ? Buffer.from(loaded) : loaded;
      const snapshot = { body, etag: etagOf(body) };
      if (stopSharing() && read.cacheMs > 0) remember(read, snapshot);
      return snapshot;
    } finally {
      stopSharing();
    }
  }

  return {
    async get(read, isAbandoned) {
      const cached = cache.get(read.key);
      if (cached && cached.expiresAt > performance.now()) {
        onRead('cache');
        return cached.snapshot;
      }
      let pending = pendingReads.get(read.key);
      onRead(pending ? 'shared' : 'upstream');
      if (pending) pending.readers.push(isAbandoned);
      else {
        const readers = [isAbandoned];
        pending = { readers, snapshot: runRead(read, readers) };
        pendingReads.set(read.key, pending);
      }
      return pending.snapshot;
    },
    invalidate() {
      if (pendingReads.size > 0) pendingReads.clear();
      if (cache.size > 0) clearCache();
    },
    close() {
      cache.clear();
      memory.close();
    },
  };
}
