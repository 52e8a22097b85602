import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { type Config, ConfigError } from '../config/config.js';
import { readRedisUrl } from '../config/schema/redis-url.js';
import { Reservation } from '../memory/budget.js';
import type { Emit } from '../telemetry/events.js';
import { chooseFolder, memoryWarning, type StoreOptions } from './disk/choose-folder.js';
import { storeFile } from './disk/data-folder.js';
import { createMemoryKeys } from './memory/keys.js';
import { createMemoryLedgers } from './memory/ledgers.js';
import type { Store } from './store.js';

export type { StoreOptions };

type Settings = Config['store'];

/** Opens the store that the settings name: Redis, a file on disk, or memory. */
export async function openStore(settings: Settings, emit: Emit, options: StoreOptions = {}): Promise<Store> {
  function assertSameLocation(next: Settings): void {
    if (isDeepStrictEqual(locationOf(settings), locationOf(next))) return;
    throw new ConfigError([
      'store: Changing it needs a restart, since live Idempotency-Keys would be left behind.',
    ]);
  }

  if (!settings.redis) {
    const reconfigure = (next: Settings): Promise<void> =>
      new Promise((resolve) => resolve(assertSameLocation(next)));
    return { ...(await openLocalStore(settings, emit, options)), reconfigure };
  }
  const { openRedisStore } = await import('./redis/open.js');
  const { connection, ...store } = await openRedisStore(settings.redis, settings.prefix, emit);
  return {
    kind: 'redis',
    ...store,
    get redis() {
      return connection.client;
    },
    async reconfigure(next) {
      assertSameLocation(next);
      await connection.follow(next.redis!);
    },
  };
}

/** The settings that say where the records are, which excludes the login. */
function locationOf({ redis, prefix, dir }: Settings): object {
  if (!redis) return { dir, prefix };
  const { host, port, path, db, keyPrefix } = readRedisUrl(redis);
  return { host, port, path, db, keyPrefix, prefix };
}

async function openLocalStore(
  settings: Settings,
  emit: Emit,
  options: StoreOptions,
): Promise<Omit<Store, 'reconfigure'>> {
  const choice = chooseFolder(settings, options);
  if (choice.folder === undefined) return openMemoryStore(emit, choice.warning);
  try {
    const { openDiskStore } = await import('./disk/open.js');
    return { kind: 'disk', ...(await openDiskStore(choice.folder, emit)) };
  } catch (error) {
    const { message } = error as Error;
    // Falling back to memory would hide the keys and entries of a store that exists.
    if (settings.dir !== undefined || existsSync(storeFile(choice.folder))) throw new ConfigError([message]);
    return openMemoryStore(emit, memoryWarning(message));
  }
}

function openMemoryStore(emit: Emit, warning: string | undefined): Omit<Store, 'reconfigure'> {
  if (warning) emit({ kind: 'notice', level: 'warn', message: warning });
  const keysMemory = new Reservation('store', 'keys');
  const ledgersMemory = new Reservation('store', 'ledgers');
  const keys = createMemoryKeys(keysMemory);
  return {
    kind: 'memory',
    keys,
    ledgers: createMemoryLedgers(ledgersMemory),
    close() {
      keys.close();
      keysMemory.close();
      ledgersMemory.close();
      return Promise.resolve();
    },
  };
}
