import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { waitAtMost } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { CLAIM, FINISH, RELEASE, RENEW } from './redis-scripts.js';
import type { KeyState, KeyStore, Store } from './store.js';

const TIMEOUT_MS = 1000;
const RETRY_MS = 500;
const MAX_RETRIES = 120;

/** Starts even if Redis is away: only keyed writes depend on it. */
export async function openRedisStore(
  url: string,
  prefix: string,
  emit: Emit,
): Promise<Pick<Store, 'keys' | 'redis'> & { close(): void }> {
  const redis = new Redis(url, {
    // A command must fail at once, and never run later behind the gateway's back.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    commandTimeout: TIMEOUT_MS,
    socketTimeout: 5 * TIMEOUT_MS,
    retryStrategy: () => RETRY_MS,
  });
  let isDown = false;
  redis.on('error', (error: NodeJS.ErrnoException) => {
    const cause = error.code ?? error.message.split(' ', 1)[0];
    if (!isDown) emit({ kind: 'notice', level: 'warn', message: `Redis is unavailable (${cause}).` });
    isDown = true;
  });
  redis.on('ready', () => {
    if (isDown) emit({ kind: 'notice', level: 'info', message: 'Redis is available again.' });
    isDown = false;
  });
  await waitAtMost(
    2 * TIMEOUT_MS,
    once(redis, 'ready').catch(() => undefined),
  );
  return { keys: createRedisKeys(redis, prefix), redis, close: () => redis.disconnect() };
}

function createRedisKeys(redis: Redis, prefix: string): KeyStore {
  return {
    async claim(id, fingerprint, { leaseMs, ttlMs, maxRecords }) {
      if (redis.status !== 'ready') throw new Error('not connected');
      const owner = randomUUID();
      const run = (script: string, ...more: (string | number)[]): Promise<unknown> =>
        redis.eval(script, 2, `${prefix}:key:${id}`, `${prefix}:keys`, owner, leaseMs, ttlMs, ...more);

      /** Goes on trying in the background. Until it succeeds the key only looks interrupted, which is safe. */
      async function settle(script: string, answer = '', retries = MAX_RETRIES): Promise<void> {
        await run(script, answer).catch(() => {
          if (retries > 0) setTimeout(() => void settle(script, answer, retries - 1), RETRY_MS).unref();
        });
      }

      const reply = await run(CLAIM, fingerprint, maxRecords).catch((error: unknown) => {
        // The claim may have landed though its reply did not.
        void settle(RELEASE);
        throw error;
      });
      const [state, holder, answer] = reply as string[];
      if (state !== 'claimed') return { state, fingerprint: holder, answer } as KeyState;

      const heartbeat = setInterval(() => void run(RENEW).catch(() => undefined), leaseMs / 3).unref();
      function end(script: string, result?: string): Promise<void> {
        clearInterval(heartbeat);
        return settle(script, result);
      }
      return { state, finish: (result) => end(FINISH, result), release: () => end(RELEASE) };
    },
  };
}
