import type { KeyState, KeyStore } from './store.js';

export function createMemoryKeys(): KeyStore {
  const running = new Map<string, string>();
  // In the order of their answers, which is the order in which they expire.
  const answered = new Map<string, { fingerprint: string; answer: string; expiresAt: number }>();
  let bytes = 0;

  function forget(id: string): void {
    bytes -= Buffer.byteLength(answered.get(id)?.answer ?? '');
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
      if (record && record.expiresAt > now) return give({ state: 'answered', ...record });
      // After a reload shortened ttlMs, a record can expire ahead of its place in the line.
      forget(id);

      const holder = running.get(id);
      if (holder !== undefined) return give({ state: 'running', fingerprint: holder });
      if (running.size + answered.size >= maxRecords || bytes >= maxBytes) return give({ state: 'full' });

      running.set(id, fingerprint);
      const release = (): Promise<void> => Promise.resolve(void running.delete(id));
      function finish(answer: string): Promise<void> {
        answered.set(id, { fingerprint, answer, expiresAt: performance.now() + ttlMs });
        bytes += Buffer.byteLength(answer);
        return release();
      }
      return give({ state: 'claimed', finish, release });
    },
  };
}
