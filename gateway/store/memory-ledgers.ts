import { Problem } from '../problems/problem.js';
import type { LedgerStore, Table } from './store.js';

interface Shelf {
  entries: Map<string, string>;
  ids: Map<string, string>;
  revision: number;
}

export function createMemoryLedgers(): LedgerStore {
  const shelves = new Map<string, Shelf>();

  function shelfOf(ledger: string): Shelf {
    if (!shelves.has(ledger)) shelves.set(ledger, { entries: new Map(), ids: new Map(), revision: 0 });
    return shelves.get(ledger)!;
  }

  return {
    update: (ledger, maxEntries, change) =>
      new Promise((resolve) => {
        const shelf = shelfOf(ledger);
        const [entries, ids] = [draft(shelf.entries), draft(shelf.ids)];
        const result = change({ entries, ids });
        if (entries.growth() > 0 && shelf.entries.size + entries.growth() > maxEntries) {
          throw new Problem('store-full', `The ledger holds ${maxEntries} entries (limits.ledgerEntries).`);
        }
        entries.commit();
        ids.commit();
        shelf.revision++;
        resolve(result);
      }),
    get: (ledger, key) => Promise.resolve(shelfOf(ledger).entries.get(key)),
    list: (ledger) => Promise.resolve([...shelfOf(ledger).entries.values()]),
    revision: (ledger) => Promise.resolve(String(shelfOf(ledger).revision)),
    // No other process can see this memory.
    takeTurn: () => Promise.resolve(true),
  };
}

function draft(stored: Map<string, string>): Table & { growth(): number; commit(): void } {
  const changes = new Map<string, string | undefined>();
  return {
    get: (key) => (changes.has(key) ? changes : stored).get(key),
    set: (key, value) => void changes.set(key, value),
    delete: (key) => void changes.set(key, undefined),
    growth: () =>
      [...changes].reduce(
        (sum, [key, value]) => sum + Number(value !== undefined) - Number(stored.has(key)),
        0,
      ),
    commit() {
      for (const [key, value] of changes)
        if (value === undefined) stored.delete(key);
        else stored.set(key, value);
    },
  };
}
