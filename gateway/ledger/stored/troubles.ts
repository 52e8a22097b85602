import { describeUnclaimed } from './adopt.js';
import type { Ledger } from '../ledger.js';
import { describeMisfits } from './misfits.js';

/** What `check`, `doctor` and the log say of stored ledgers. One at a time, since each is read whole. */
export async function findTroubles(ledgers: Ledger[]): Promise<string[]> {
  const troubles: string[] = [];
  for (const ledger of ledgers) {
    const unclaimed = await describeUnclaimed(ledger);
    troubles.push(...(unclaimed ? [unclaimed] : await describeMisfits(ledger)));
  }
  return troubles;
}
