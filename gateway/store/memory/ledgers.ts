import { Problem } from '../../problems/problem.js';
import { HEAP_BYTES } from '../../support/heap.js';
import { draftChange, ENTRY_CELL, ledgerFullProblem } from '../draft.js';
import { type LedgerStore, MAX_EVENTS, type Stored, type Tables } from '../store.js';

interface Shelf {
  cells: Map<string, { value: Stored; bytes: number }>;
  /** A ring, in which event n is at n % MAX_EVENTS. */
  events: Stored[];
  eventCount: number;
  count: number;
  revision: number;
}

const SHARE_OF_HEAP = 1 / 6;
const CELL_OVERHEAD_BYTES = 128;
const MEMBER_BYTES = 16;

/** One character beyond Latin-1 makes V8 keep a whole text at two bytes each. */
function heapBytes(value: unknown): number {
  if (typeof value === 'string') return 2 * value.length;
  let bytes = 0;
  if (typeof value === 'object')
    for (const name in value) bytes += MEMBER_BYTES + heapBytes(value[name as never]);
  return bytes;
}

const cellBytes = (cell: string, value: Stored | null): number =>
  value === null ? 0 : CELL_OVERHEAD_BYTES + 2 * cell.length + heapBytes(value);

const asItIs = <T>(value: Stored): T => value as T;
const newShelf = (): Shelf => ({ cells: new Map(), events: [], eventCount: 0, count: 0, revision: 0 });

export function createMemoryLedgers(): LedgerStore {
  const shelves = new Map<string, Shelf>();
  const turns = new Map<string, { owner: string; until: number }>();
  const shelfOf = (ledger: string): Shelf => shelves.get(ledger) ?? newShelf();
  const maxBytes = HEAP_BYTES * SHARE_OF_HEAP;
  let bytes = 0;
  let lastRevision = 0;

  function update<T>(ledger: string, maxEntries: number, change: (tables: Tables) => T): T {
    const shelf = shelfOf(ledger);
    const { cells } = shelf;
    const { result, writes, events, growth } = draftChange<T, Stored>(
      (cell) => cells.get(cell)?.value ?? null,
      asItIs,
      change,
    );
    if (writes.size + events.length === 0) return result;
    if (growth > 0 && shelf.count + growth > maxEntries) throw ledgerFullProblem(maxEntries);

    const sized = [];
    let bytesAfter = bytes;
    for (const [cell, value] of writes) {
      const own = cellBytes(cell, value);
      bytesAfter += own - (cells.get(cell)?.bytes ?? 0);
      sized.push({ cell, value, own });
    }
    if (bytesAfter > maxBytes) {
      const limit = `${Math.round(maxBytes / 2 ** 20)} MiB`;
      throw new Problem('store-full', `Ledgers in memory are full at ${limit}. Set store.dir to a folder.`);
    }

    bytes = bytesAfter;
    for (const { cell, value, own } of sized) {
      if (value === null) cells.delete(cell);
      else cells.set(cell, { value, bytes: own });
    }
    for (const event of events) shelf.events[shelf.eventCount++ % MAX_EVENTS] = event;
    shelf.count += growth;
    shelf.revision = ++lastRevision;
    shelves.set(ledger, shelf);
    return result;
  }

  function move(from: string, to: string, change: (tables: Tables) => void): boolean {
    if (shelfOf(to).count > 0) return false;
    update(from, 0, change);
    shelves.set(to, shelfOf(from)).delete(from);
    return true;
  }

  function history(ledger: string): Stored[] {
    const { events, eventCount } = shelfOf(ledger);
    return events.map((_, age) => events[(eventCount - 1 - age) % MAX_EVENTS]!);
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
    move: (from, to, change) => new Promise((resolve) => resolve(move(from, to, change))),
    list: (ledger, read = asItIs) =>
      Promise.resolve(
        [...shelfOf(ledger).cells]
          .filter(([cell]) => cell.startsWith(ENTRY_CELL))
          .map(([, { value }]) => read(value)),
      ),
    head: (ledger) =>
      Promise.resolve({ count: shelfOf(ledger).count, revision: String(shelfOf(ledger).revision) }),
    history: (ledger) => Promise.resolve(history(ledger)),
    // Nothing in memory is older than this process.
    survey: () => Promise.resolve([]),
    takeTurn: (name, owner, ms) => Promise.resolve(takeTurn(name, owner, ms)),
  };
}
