import { memoryBudget, type Reservation } from '../../memory/budget.js';
import type { KeyState, KeyStore } from '../store.js';

// Not Buffer.from, whose small results each keep a whole shared block alive.
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function createMemoryKeys(memory: Reservation): KeyStore {
  const running = new Map<string, string>();
  // In the order of their answers, which is the order in which they expire.
  // Answers are bytes outside the heap, where a text could take twice what was counted.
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

  return {
    claim(id, fingerprint, { ttlMs, maxRecords, maxBytes }) {
      const give = (state: KeyState): Promise<KeyState> => Promise.resolve(state);
      const now = performance.now();
      forgetExpired(now);
      const record = answered.get(id);
      if (record && record.expiresAt > now)
        return give({
          state: 'answered',
          fingerprint: record.fingerprint,
          answer: decoder.decode(record.answer),
        });
      // After a reload shortened ttlMs, a record can expire ahead of its place in the line.
      forget(id);

      const holder = running.get(id);
      if (holder !== undefined) return give({ state: 'running', fingerprint: holder });
      const isFull = memory.bytes >= Math.min(maxBytes, memoryBudget.maxStoreBytes());
      if (isFull || running.size + answered.size >= maxRecords) return give({ state: 'full' });

      running.set(id, fingerprint);
      const release = (): Promise<void> => Promise.resolve(void running.delete(id));
      function finish(text: string): Promise<void> {
        const answer = encoder.encode(text);
        answered.set(id, { fingerprint, answer, expiresAt: performance.now() + ttlMs });
        memory.charge(answer.length);
        return release();
      }
      return give({ state: 'claimed', finish, release });
    },
  };
}
