import { randomUUID } from 'node:crypto';
import type { KeyBackend } from './shared-keys.js';

/**
 * Tests a store for `doctor`: writes a random idempotency key, reads it back and removes it. Throws if the key was not
 * stored. If the removal fails, the key expires by itself.
 */
export async function probeKeyStore(keys: Pick<KeyBackend, 'claim' | 'release'>): Promise<void> {
  const id = randomUUID();
  const unlimited = Number.MAX_SAFE_INTEGER;
  const lease = {
    id,
    owner: id,
    fingerprint: id,
    leaseMs: 10_000,
    ttlMs: 1,
    maxRecords: unlimited,
    maxBytes: unlimited,
  };
  await keys.claim(lease);
  const read = await keys.claim(lease);
  await keys.release(lease);
  if (!('fingerprint' in read) || read.fingerprint !== id) throw new Error('A trial record was not kept.');
}
