import { memoryBudget, type Reservation } from '../../memory/budget.js';
import type { KeyState, KeyStore } from '../store.js';

const SWEEP_MS = 1000;

// Buffer.from is avoided, because each of its small results keeps a whole shared block from being collected.
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** Keeps idempotency keys in this process. Their responses are charged to `memory`. */
export function createMemoryKeys(memory: Reservation): KeyStore & { close(): void } {
  const running = new Map<string, string>();
  // A Map keeps insertion order, which is also the order in which these expire. Responses are kept as bytes,
  // because a string could take twice the memory that was counted.
  const answered = new Map<string, { fingerprint: string; answer: Uint8Array; expiresAt: number }>();

  function forget(id: string): void {
    memory.release(answered.get(id)?.answer.length ?? 0);
    answered.delete(id);
  }

  function forgetExpired(now: number): void {
    for (const [id, { expiresAt }] of answered) {
      if (expiresAt > now) return;
      forget(id);
    }
  }

  // Expired responses must return their memory to other work, even if no further key is claimed.
  const sweeper = setInterval(() => forgetExpired(performance.now()), SWEEP_MS).unref();

  return {
    close: () => clearInterval(sweeper),
    claim(id, fingerprint, { ttlMs, maxRecords, maxBytes }) {
      const resolveTo = (state: KeyState): Promise<KeyState> => Promise.resolve(state);
      const now = performance.now();
      forgetExpired(now);
      const record = answered.get(id);
      if (record && record.expiresAt > now)
        return resolveTo({
          state: 'answered',
          fingerprint: record.fingerprint,
          answer: decoder.decode(record.answer),
        });
      // After a reload shortened ttlMs, a record can expire before older ones.
      forget(id);

      const runningFingerprint = running.get(id);
      if (runningFingerprint !== undefined)
        return resolveTo({ state: 'running', fingerprint: runningFingerprint });
      const isFull = memory.bytes >= Math.min(maxBytes, memoryBudget.maxStoreBytes());
      if (isFull || running.size + answered.size >= maxRecords) return resolveTo({ state: 'full' });

      running.set(id, fingerprint);
      function release(): Promise<void> {
        running.delete(id);
        return Promise.resolve();
      }
      function finish(text: string): Promise<void> {
        const answer = encoder.encode(text);
        answered.set(id, { fingerprint, answer, expiresAt: performance.now() + ttlMs });
        memory.charge(answer.length);
        return release();
      }
      return resolveTo({ state: 'claimed', finish, release });
    },
  };
}
