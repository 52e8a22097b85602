import type { Redis } from 'ioredis';
import { readRedisUrl } from '../../config/schema/redis-url.js';
import { formatAuthority } from '../../support/hosts.js';
import { waitAtMost } from '../../support/time.js';
import { probeKeyStore } from '../probe-keys.js';
import {
  createRedisClient,
  findSentinelError,
  isSelectUnknown,
  checkEvictionPolicy,
  redisProblem,
} from './client.js';
import type { RedisConnection } from './connection.js';
import { createRedisKeys } from './keys.js';
import { createRedisLedgers } from './ledgers.js';

const CONNECT_TIMEOUT_MS = 5000;

/**
 * Tests a Redis with a real write and read, and returns the lines that `doctor` prints. Throws an Error that says what
 * to fix.
 */
export async function inspectRedis(url: string, prefix: string): Promise<string[]> {
  const { host, port, path, db, tls } = readRedisUrl(url);
  const where = `${path ?? formatAuthority(host, port)}, database ${db}${tls ? ', over TLS' : ''}`;
  const client = createRedisClient(url).on('error', () => undefined);
  const connection: RedisConnection = {
    client,
    run: (script, keys, args) => client.eval(script, keys.length, [...keys, ...args.map(String)]),
    follow: () => Promise.resolve(),
    close: () => client.disconnect(),
  };
  try {
    if (!(await waitAtMost(CONNECT_TIMEOUT_MS, untilReady(client)))) throw new Error('timed out');
    const sentinelError = await findSentinelError(client);
    if (sentinelError) throw sentinelError;
    const info = await client.info().catch(() => '');
    if (/^role:slave/m.test(info)) throw new Error('READONLY');
    if (isOutOfMemory(info)) throw new Error('OOM');
    // Inside a script, Redis does not say which command it refuses.
    await client.time();
    await probeKeyStore(createRedisKeys(connection, prefix));
    await createRedisLedgers(connection, prefix).page('trial', 'trial', undefined);
    return [
      `Idempotency-Keys and ledgers are kept in Redis, at ${where}.`,
      (await checkEvictionPolicy(client)).message,
    ];
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- It may hold the login's command.
    throw new Error(`${redisProblem(error as Error).message} Check store.redis, and the Redis at ${where}.`);
  } finally {
    connection.close();
  }
}

function untilReady(client: Redis): Promise<true> {
  return new Promise((resolve, reject) => {
    client.once('ready', () => resolve(true));
    client.on('error', (error: Error) => {
      if (!isSelectUnknown(error)) reject(error);
    });
  });
}

function isOutOfMemory(info: string): boolean {
  const numberOf = (name: string): number => Number(new RegExp(`^${name}:(\\d+)`, 'm').exec(info)?.[1]);
  const limit = numberOf('maxmemory');
  return info.includes('maxmemory_policy:noeviction') && limit > 0 && numberOf('used_memory') > limit;
}
