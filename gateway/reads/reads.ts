import { hash } from 'node:crypto';
import { Reservation } from '../memory/budget.js';

/** The body of one read, made once however many callers get it. */
export interface Snapshot {
  body: Buffer;
  etag: string;
}

export interface Read {
  /** Equal for reads that must give equal answers. */
  key: string;
  cacheMs: number;
  /** Makes the call. It is dropped from the queue if `isAbandoned` holds by its turn. */
  load(isAbandoned: () => boolean): Promise<string | Buffer>;
}

export interface Reads {
  get(read: Read, isAbandoned: () => boolean): Promise<Snapshot>;
  /** Forgets every answer, cached or still to come, so that whoever asks next sees the latest write. */
  invalidate(): void;
}

interface Flight {
  snapshot: Promise<Snapshot>;
  readers: (() => boolean)[];
}

// Roughly what an entry costs besides its key and body, so that tiny entries are bounded too.
const ENTRY_OVERHEAD = 512;

export const etagOf = (body: Buffer): string => `"${hash('sha1', body, 'base64url')}"`;

export function createReads(
  maxBytes: () => number,
  onRead: (source: 'upstream' | 'shared' | 'cache') => void,
): Reads {
  const flights = new Map<string, Flight>();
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

  async function fly(read: Read, readers: Flight['readers']): Promise<Snapshot> {
    // Leaving the map is also how a flight learns that a write overtook it.
    const land = (): boolean => flights.get(read.key)?.readers === readers && flights.delete(read.key);
    const isAbandoned = (): boolean => {
      if (!readers.every((hasLeft) => hasLeft())) return false;
      land();
      return true;
    };
    try {
      const loaded = await read.load(isAbandoned);
      const body = typeof loaded === 'string' ? Buffer.from(loaded) : loaded;
      const snapshot = { body, etag: etagOf(body) };
      if (land() && read.cacheMs > 0) remember(read, snapshot);
      return snapshot;
    } finally {
      land();
    }
  }

  return {
    async get(read, isAbandoned) {
      const cached = cache.get(read.key);
      if (cached && cached.expiresAt > performance.now()) {
        onRead('cache');
        return cached.snapshot;
      }
      let flight = flights.get(read.key);
      onRead(flight ? 'shared' : 'upstream');
      if (flight) flight.readers.push(isAbandoned);
      else {
        const readers = [isAbandoned];
        flights.set(read.key, (flight = { readers, snapshot: fly(read, readers) }));
      }
      return flight.snapshot;
    },
    invalidate() {
      if (flights.size > 0) flights.clear();
      if (cache.size > 0) clearCache();
    },
  };
}
