import { waitAtMost } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { createSharedKeys, type KeyBackend } from './shared-keys.js';
import { createSharedLedgers, type LedgerBackend } from './shared-ledgers.js';
import type { Store } from './store.js';

const SHUTDOWN_FLUSH_MS = 3000;

/** Builds a store from the backends of disk or Redis. Closing it waits briefly for writes that are in flight. */
export function createSharedStore(
  backends: { keys: KeyBackend; ledgers: LedgerBackend; close(): Promise<void> | void },
  emit: Emit,
): Pick<Store, 'keys' | 'ledgers' | 'close'> {
  const keys = createSharedKeys(backends.keys, emit);
  const ledgers = createSharedLedgers(backends.ledgers);
  return {
    keys,
    ledgers,
    async close() {
      await waitAtMost(SHUTDOWN_FLUSH_MS, Promise.all([keys.whenIdle(), ledgers.whenIdle()]));
      keys.stop();
      await backends.close();
    },
  };
}
