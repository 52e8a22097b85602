import { isDeepStrictEqual } from 'node:util';
import { type Config, ConfigError } from '../config/config.js';
import type { Emit } from '../telemetry/events.js';
import { createMemoryKeys } from './memory-keys.js';
import { createMemoryLedgers } from './memory-ledgers.js';
import type { Store } from './store.js';

export interface StoreOptions {
  /** Without a named directory, use the user's own folder for state in place of memory. */
  isDurableByDefault?: boolean | undefined;
}

export async function openStore(
  settings: Config['store'],
  emit: Emit,
  options: StoreOptions = {},
): Promise<Store> {
  void options;
  const shared =
    settings.redis &&
    (await (await import('./redis.js')).openRedisStore(settings.redis, settings.prefix, emit));
  return {
    kind: shared ? 'redis' : 'memory',
    keys: shared ? shared.keys : createMemoryKeys(),
    ledgers: createMemoryLedgers(),
    redis: shared ? shared.redis : undefined,
    reconfigure: (next) =>
      isDeepStrictEqual(settings, next)
        ? Promise.resolve()
        : Promise.reject(
            new ConfigError([
              'store: Changing it needs a restart, since live Idempotency-Keys would be left behind.',
            ]),
          ),
    close: () => Promise.resolve(shared ? shared.close() : undefined),
  };
}
