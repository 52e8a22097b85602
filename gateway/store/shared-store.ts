import { waitAtMost } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { createSharedKeys, type KeyRecords } from './shared-keys.js';
import { createSharedLedgers, type LedgerRecords } from './shared-ledgers.js';
import type { Store } from './store.js';

const LAST_WRITES_MS = 3000;

/** What the disk and Redis have in common. Closing waits a little for results that are on their way. */
export function createSharedStore(
  records: { keys: KeyRecords; ledgers: LedgerRecords; close(): Promise<void> | void },
  emit: Emit,
): Pick<Store, 'keys' | 'ledgers' | 'close'> {
  const keys = createSharedKeys(records.keys, emit);
  const ledgers = createSharedLedgers(records.ledgers);
  return {
    keys,
    ledgers,
    async close() {
      await waitAtMost(LAST_WRITES_MS, Promise.all([keys.whenIdle(), ledgers.whenIdle()]));
      keys.stop();
      await records.close();
    },
  };
}
