import type { Redis } from 'ioredis';
import { waitAtMost } from '../../support/time.js';
import type { Emit } from '../../telemetry/events.js';
import {
  createRedisClient,
  describeRedisError,
  findSentinelError,
  isSelectUnknown,
  readEviction,
  redisProblem,
  TIMEOUT_MS,
} from './client.js';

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

/** Starts even if Redis is away: only keyed writes and ledgers depend on it. */
export async function connectToRedis(firstUrl: string, emit: Emit): Promise<RedisConnection> {
  const say = (level: 'info' | 'warn', message: string): void => emit({ kind: 'notice', level, message });
  const warnedAt = new Map<string, number>();
  let lastFinding: string | undefined;
  let newest = connect(firstUrl);
  let serving = newest.client;

  function connect(url: string): { url: string; client: Redis; started: Promise<unknown> } {
    const client = createRedisClient(url);
    let lastError: string | undefined;
    client.on('error', (error: Error) => {
      // The client goes on without the database, so records may be waiting in the one it falls back to.
      if (error.message.includes('DB index')) return say('warn', NO_SUCH_DATABASE);
      if (isSelectUnknown(error)) return;
      const isOldOneServing = client !== serving && serving.status === 'ready';
      const message = describeRedisError(error) + (isOldOneServing ? OLD_LOGIN_SERVES : '');
      if (client === newest.client && message !== lastError) say('warn', message);
      lastError = message;
    });
    client.on('ready', () => {
      if (lastError) say('info', 'Redis is available again.');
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
      : await readEviction(serving);
    if (serving.status !== 'ready' || message === lastFinding) return;
    lastFinding = message;
    say(isSafe ? 'info' : 'warn', message);
  }

  async function explain(error: Error): Promise<never> {
    const sentinelError = error.message.includes('unknown command') && (await findSentinelError(serving));
    const problem = redisProblem(sentinelError || error);
    const now = performance.now();
    // A lost connection is logged where it is lost.
    if (
      error.name === 'ReplyError' &&
      now - (warnedAt.get(problem.message) ?? -Infinity) > REPEAT_WARNING_MS
    ) {
      warnedAt.set(problem.message, now);
      say('warn', problem.message);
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

/** QUIT waits in line behind the commands in flight. */
function retire(client: Redis): void {
  client.quit().catch(() => client.disconnect());
}
