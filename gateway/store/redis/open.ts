import type { Emit } from '../../telemetry/events.js';
import { connectToRedis, type RedisConnection } from './connection.js';
import { createRedisKeys } from './keys.js';
import { createRedisLedgers } from './ledgers.js';
import { createSharedStore } from '../shared-store.js';
import type { Store } from '../store.js';

/** Opens the store in Redis, with all its keys under `prefix`. */
export async function openRedisStore(
  url: string,
  prefix: string,
  emit: Emit,
): Promise<Pick<Store, 'keys' | 'ledgers' | 'close'> & { connection: RedisConnection }> {
  const connection = await connectToRedis(url, emit);
  const keys = createRedisKeys(connection, prefix);
  const ledgers = createRedisLedgers(connection, prefix);
  return { ...createSharedStore({ keys, ledgers, close: () => connection.close() }, emit), connection };
}
