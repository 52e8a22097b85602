import { randomUUID } from 'node:crypto';
import type { KeyRecords } from './shared-keys.js';

/** Writes an Idempotency-Key that no caller can have, reads it back and removes it. Left behind, it would expire. */
export async function tryKey(keys: Pick<KeyRecords, 'claim' | 'release'>): Promise<void> {
  const id = randomUUID();
  const room = Number.MAX_SAFE_INTEGER;
  const lease = {
    id,
    owner: id,
    fingerprint: id,
    leaseMs: 10_000,
    ttlMs: 1,
    maxRecords: room,
    maxBytes: room,
  };
  await keys.claim(lease);
  const read = await keys.claim(lease);
  await keys.release(lease);
  if (!('fingerprint' in read) || read.fingerprint !== id) throw new Error('A trial record was not kept.');
}
