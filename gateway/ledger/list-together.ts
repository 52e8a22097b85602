import { Problem } from '../problems/problem.js';
import { HEAP_BYTES } from '../support/heap.js';
import type { Ledger, LedgerContents } from './ledger.js';
import { heapBytesOf } from './sizes.js';

// The limits hold for each ledger, and a site may have any number. The rest of the heap is for one more, and the answer.
const ROOM_BYTES = HEAP_BYTES / 4;

const TOO_MANY = `The site's ledgers do not fit the heap together. Ask for one upstream at a time, or give Node a larger heap.`;

/** The entries of each ledger, or `overloaded`. Those of an `optional` one are left out if they cannot be had. */
export async function listTogether(
  ledgers: Ledger[],
  optional: Ledger[] = [],
): Promise<Map<Ledger, LedgerContents>> {
  const lists = new Map<Ledger, LedgerContents>();
  let bytes = 0;

  async function list(ledger: Ledger): Promise<LedgerContents> {
    if (bytes > ROOM_BYTES && (await ledger.head()).count > 0)
      throw new Problem('overloaded', TOO_MANY, { outcome: 'not-sent' });
    const contents = await ledger.contents();
    for (const entry of [...contents.entries, ...contents.toStop]) bytes += heapBytesOf(entry);
    return contents;
  }

  for (const ledger of ledgers) lists.set(ledger, await list(ledger));
  for (const ledger of optional)
    lists.set(ledger, await list(ledger).catch(() => ({ entries: [], toStop: [] })));
  return lists;
}
