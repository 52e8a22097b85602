import type { Config } from '../config/config.js';
import type { Emit } from '../telemetry/events.js';
import { createMemoryKeys } from './memory-keys.js';
import type { Store } from './store.js';

export async function openStore({ redis, prefix }: Config['store'], emit: Emit): Promise<Store> {
  if (!redis) return { keys: createMemoryKeys(), close: () => undefined };
  const { openRedisStore } = await import('./redis.js');
  return openRedisStore(redis, prefix, emit);
}
