import { Problem } from '../problems/problem.js';
import { HEAP_BYTES } from '../support/heap.js';
import type { Ledger, Listed } from './ledger.js';
import { heapBytesOf } from './sizes.js';

// The limits hold for each ledger, and a site may have any number. The rest of the heap is for one more, and the answer.
const ROOM_BYTES = HEAP_BYTES / 4;

const TOO_MANY = `The site's ledgers do not fit the heap together. Ask for one upstream at a time, or give Node a larger heap.`;

/** The entries of each ledger, or `overloaded`. Those of an `optional` one are left out if they cannot be had. */
export async function listTogether(
  ledgers: Ledger[],
  optional: Ledger[] = [],
): Promise<Map<Ledger, readonly Listed[]>> {
  const lists = new Map<Ledger, readonly Listed[]>();
  let bytes = 0;

  async function list(ledger: Ledger): Promise<readonly Listed[]> {
    if (bytes > ROOM_BYTES && (await ledger.head()).count > 0)
      throw new Problem('overloaded', TOO_MANY, { outcome: 'not-sent' });
    const entries = await ledger.list();
    for (const entry of entries) bytes += heapBytesOf(entry);
    return entries;
  }

  for (const ledger of ledgers) lists.set(ledger, await list(ledger));
  for (const ledger of optional) lists.set(ledger, await list(ledger).catch(() => []));
  return lists;
}
