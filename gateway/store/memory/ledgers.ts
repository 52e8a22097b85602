import { getHeapStatistics } from 'node:v8';
import { Problem } from '../../problems/problem.js';
import { draftChange, ENTRY_CELL, entryCell, ledgerFullProblem } from '../draft.js';
import type { Book, LedgerStore } from '../store.js';

interface Shelf {
  cells: Map<string, string>;
  count: number;
  revision: number;
}

const SHARE_OF_HEAP = 1 / 6;
const CELL_OVERHEAD_BYTES = 128;

/** One character beyond Latin-1 makes V8 keep a whole text at two bytes each. */
const heapBytes = (cell: string, value: string | null | undefined): number =>
  typeof value === 'string' ? CELL_OVERHEAD_BYTES + 2 * (cell.length + value.length) : 0;

export function createMemoryLedgers(): LedgerStore {
  const shelves = new Map<string, Shelf>();
  const turns = new Map<string, { owner: string; until: number }>();
  const maxBytes = getHeapStatistics().heap_size_limit * SHARE_OF_HEAP;
  let bytes = 0;

  function update<T>(ledger: string, maxEntries: number, change: (book: Book) => T): T {
    const { cells, count, revision } = shelves.get(ledger) ?? {
      cells: new Map<string, string>(),
      count: 0,
      revision: 0,
    };
    const { result, writes, growth } = draftChange((cell) => cells.get(cell) ?? null, change);
    if (writes.size === 0) return result;
    if (growth > 0 && count + growth > maxEntries) throw ledgerFullProblem(maxEntries);

    let bytesAfter = bytes;
    for (const [cell, value] of writes)
      bytesAfter += heapBytes(cell, value) - heapBytes(cell, cells.get(cell));
    if (bytesAfter > maxBytes) {
      const limit = `${Math.round(maxBytes / 2 ** 20)} MiB`;
      throw new Problem('store-full', `Ledgers in memory are full at ${limit}. Set store.dir to a folder.`);
    }

    bytes = bytesAfter;
    for (const [cell, value] of writes) {
      if (value === null) cells.delete(cell);
      else cells.set(cell, value);
    }
    shelves.set(ledger, { cells, count: count + growth, revision: revision + 1 });
    return result;
  }

  function list(ledger: string): string[] {
    const cells = [...(shelves.get(ledger)?.cells ?? [])];
    return cells.filter(([cell]) => cell.startsWith(ENTRY_CELL)).map(([, value]) => value);
  }

  function takeTurn(name: string, owner: string, ms: number): boolean {
    const turn = turns.get(name);
    const now = performance.now();
    if (turn && turn.owner !== owner && turn.until > now) return false;
    turns.set(name, { owner, until: now + ms });
    return true;
  }

  return {
    update: (ledger, maxEntries, change) =>
      new Promise((resolve) => resolve(update(ledger, maxEntries, change))),
    get: (ledger, key) => Promise.resolve(shelves.get(ledger)?.cells.get(entryCell(key))),
    list: (ledger) => Promise.resolve(list(ledger)),
    revision: (ledger) => Promise.resolve(String(shelves.get(ledger)?.revision ?? '')),
    takeTurn: (name, owner, ms) => Promise.resolve(takeTurn(name, owner, ms)),
  };
}
