import type { Redis } from 'ioredis';
import { waitAtMost } from '../../support/time.js';
import type { Emit } from '../../telemetry/events.js';
import {
  createRedisClient,
  describeRedisError,
  findSentinelError,
  isSelectUnknown,
  checkEvictionPolicy,
  redisProblem,
  TIMEOUT_MS,
} from './client.js';

/** A connection to Redis that can change its login without interruption. */
export interface RedisConnection {
  readonly client: Redis;
  /** Runs a script. Rejects with a Problem that names the cause. */
  run: (script: string, keys: string[], args: (string | number)[]) => Promise<unknown>;
  /** Takes another login for the same Redis. The old connection serves until the new one works. */
  follow(url: string): Promise<void>;
  close(): void;
}

const SERVER_CHECK_MS = 60_000;
const REPEAT_WARNING_MS = 60_000;
const NO_SUCH_DATABASE = 'Redis has no database of the number in store.redis, so database 0 is used.';
const OLD_LOGIN_SERVES = ' That is with the new login. The old one serves for as long as it works.';

/** Connects to Redis. It resolves even if Redis is unavailable, since only keyed writes and ledgers depend on it. */
export async function connectToRedis(firstUrl: string, emit: Emit): Promise<RedisConnection> {
  const log = (level: 'info' | 'warn', message: string): void => emit({ kind: 'notice', level, message });
  const warnedAt = new Map<string, number>();
  let lastCheckMessage: string | undefined;
  let newest = connect(firstUrl);
  let serving = newest.client;

  function connect(url: string): { url: string; client: Redis; started: Promise<unknown> } {
    const client = createRedisClient(url);
    let lastError: string | undefined;
    client.on('error', (error: Error) => {
      // The client falls back to database 0, which may already hold records, so this is only a warning.
      if (error.message.includes('DB index')) return log('warn', NO_SUCH_DATABASE);
      if (isSelectUnknown(error)) return;
      const isOldOneServing = client !== serving && serving.status === 'ready';
      const message = describeRedisError(error) + (isOldOneServing ? OLD_LOGIN_SERVES : '');
      if (client === newest.client && message !== lastError) log('warn', message);
      lastError = message;
    });
    client.on('ready', () => {
      if (lastError) log('info', 'Redis is available again.');
      lastError = undefined;
      if (client === newest.client && client !== serving) {
        retire(serving);
        serving = client;
      }
      void checkServer();
    });
    const started = new Promise((resolve) => client.once('ready', resolve).once('close', resolve));
    return { url, client, started };
  }

  async function checkServer(): Promise<void> {
    const sentinelError = await findSentinelError(serving);
    const { isSafe, message } = sentinelError
      ? { isSafe: false, message: describeRedisError(sentinelError) }
      : await checkEvictionPolicy(serving);
    if (serving.status !== 'ready' || message === lastCheckMessage) return;
    lastCheckMessage = message;
    log(isSafe ? 'info' : 'warn', message);
  }

  async function explain(error: Error): Promise<never> {
    const sentinelError = error.message.includes('unknown command') && (await findSentinelError(serving));
    const problem = redisProblem(sentinelError || error);
    const now = performance.now();
    // A lost connection has been logged by the client's error handler.
    if (
      error.name === 'ReplyError' &&
      now - (warnedAt.get(problem.message) ?? -Infinity) > REPEAT_WARNING_MS
    ) {
      warnedAt.set(problem.message, now);
      log('warn', problem.message);
    }
    throw problem;
  }

  const watch = setInterval(() => void checkServer(), SERVER_CHECK_MS).unref();
  await waitAtMost(2 * TIMEOUT_MS, newest.started);
  return {
    get client() {
      return serving;
    },
    run: (script, keys, args) =>
      serving.eval(script, keys.length, [...keys, ...args.map(String)]).catch(explain),
    async follow(url) {
      if (url === newest.url) return;
      if (newest.client !== serving) newest.client.disconnect();
      newest = connect(url);
      await waitAtMost(2 * TIMEOUT_MS, newest.started);
    },
    close() {
      clearInterval(watch);
      for (const client of new Set([serving, newest.client])) client.disconnect();
    },
  };
}

/** Closes a client after its commands in flight have finished. */
function retire(client: Redis): void {
  client.quit().catch(() => client.disconnect());
}
