import { HEAP_WEIGHT, memoryBudget, type Reservation } from '../../memory/budget.js';
import { Problem } from '../../problems/problem.js';
import { CELL_PREFIXES, draftChange, ledgerFullProblem } from '../draft.js';
import {
  appendEvents,
  type EventGroup,
  type HistoryPosition,
  type HistorySlot,
  isRepeatSlot,
  readGroups,
} from '../history.js';
import type { LedgerStore, Stored, LedgerTables } from '../store.js';

/** A value, and what it counts as in the memory budget. */
interface Sized<T> {
  value: T;
  bytes: number;
}

type Slots = Map<string, Sized<HistorySlot<Stored>>>;

interface MemoryLedger {
  cells: Map<string, Sized<Stored>>;
  /** The two rings of the history. */
  groups: Slots;
  repeats: Slots;
  position: HistoryPosition;
  count: number;
  revision: number;
}

const CELL_OVERHEAD_BYTES = 128;
const MEMBER_BYTES = 16;

/**
 * Estimates a value's size on the heap. One character beyond Latin-1 makes V8 use two bytes for each character of a
 * string.
 */
function heapBytes(value: unknown): number {
  if (typeof value === 'string') return 2 * value.length;
  let bytes = 0;
  if (typeof value === 'object')
    for (const name in value) bytes += MEMBER_BYTES + heapBytes(value[name as never]);
  return bytes;
}

const cellBytes = (cell: string, value: Stored | null): number =>
  value === null ? 0 : HEAP_WEIGHT * (CELL_OVERHEAD_BYTES + 2 * cell.length + heapBytes(value));

const ringOf = ({ groups, repeats }: MemoryLedger, slot: string): Slots =>
  isRepeatSlot(slot) ? repeats : groups;
const identity = <T>(value: Stored): T => value as T;
const emptyLedger = (): MemoryLedger => ({
  cells: new Map(),
  groups: new Map(),
  repeats: new Map(),
  position: { events: 0, repeats: 0 },
  count: 0,
  revision: 0,
});

/** Keeps ledgers in this process, and charges them to `memory`. */
export function createMemoryLedgers(memory: Reservation): LedgerStore {
  const ledgers = new Map<string, MemoryLedger>();
  const leases = new Map<string, { owner: string; until: number }>();
  const find = (ledger: string): MemoryLedger => ledgers.get(ledger) ?? emptyLedger();
  // This counts only the cells, so that a long history never causes an entry to be refused.
  let bytes = 0;
  let lastRevision = 0;

  function update<T>(ledger: string, maxEntries: number, change: (tables: LedgerTables) => T): T {
    const stored = find(ledger);
    const { cells } = stored;
    const { result, writes, events, growth } = draftChange<T, Stored>(
      (cell) => cells.get(cell)?.value ?? null,
      identity,
      change,
    );
    if (writes.size + events.length === 0) return result;
    if (growth > 0 && stored.count + growth > maxEntries) throw ledgerFullProblem(maxEntries);

    const maxBytes = memoryBudget.maxStoreBytes();
    const sized = [];
    let bytesAfter = bytes;
    for (const [cell, value] of writes) {
      const own = cellBytes(cell, value);
      bytesAfter += own - (cells.get(cell)?.bytes ?? 0);
      sized.push({ cell, value, own });
    }
    // Forgetting an entry adds a little, since it joins the list to stop, but must always be possible.
    if (bytesAfter > Math.max(maxBytes, bytes) && growth >= 0) {
      const detail = `Ledgers in memory have filled their share of ${memoryBudget.describe()}. Set store.dir to a folder.`;
      throw new Problem('store-full', detail);
    }

    memory.charge(bytesAfter - bytes);
    bytes = bytesAfter;
    for (const { cell, value, own } of sized) {
      if (value === null) cells.delete(cell);
      else cells.set(cell, { value, bytes: own });
    }
    stored.position = appendEvents(stored.position, events, (slot, value) => {
      const ring = ringOf(stored, slot);
      const own = cellBytes(slot, value);
      memory.charge(own - (ring.get(slot)?.bytes ?? 0));
      ring.set(slot, { value, bytes: own });
    });
    // A group keeps its opening event and its count, so its repeats are what can be spared.
    if (memory.bytes > maxBytes) for (const { repeats } of ledgers.values()) clear(repeats);
    stored.count += growth;
    stored.revision = ++lastRevision;
    ledgers.set(ledger, stored);
    return result;
  }

  function clear(values: Map<string, Sized<unknown>>): number {
    let freed = 0;
    for (const each of values.values()) freed += each.bytes;
    values.clear();
    memory.release(freed);
    return freed;
  }

  function move(from: string, to: string, change: (tables: LedgerTables) => void): boolean {
    if (find(from).count === 0 || find(to).count > 0) return false;
    update(from, 0, change);
    const { cells, groups, repeats } = find(to);
    bytes -= clear(cells);
    clear(groups);
    clear(repeats);
    ledgers.set(to, find(from));
    ledgers.delete(from);
    return true;
  }

  function history(ledger: string): EventGroup<Stored>[] {
    const stored = find(ledger);
    return readGroups<Stored>(stored.position, (slot) => ringOf(stored, slot).get(slot)?.value);
  }

  function acquireLease(name: string, owner: string, ms: number): boolean {
    const lease = leases.get(name);
    const now = performance.now();
    if (lease && lease.owner !== owner && lease.until > now) return false;
    leases.set(name, { owner, until: now + ms });
    return true;
  }

  return {
    update: (ledger, maxEntries, change) =>
      new Promise((resolve) => resolve(update(ledger, maxEntries, change))),
    move: (from, to, change) => new Promise((resolve) => resolve(move(from, to, change))),
    list: (ledger, read = identity, table = 'entries') =>
      Promise.resolve(
        [...find(ledger).cells]
          .filter(([cell]) => cell.startsWith(CELL_PREFIXES[table]))
          .map(([, { value }]) => read(value)),
      ),
    head(ledger) {
      const { count, revision, position } = find(ledger);
      return Promise.resolve({ ...position, count, revision: String(revision) });
    },
    history: (ledger) => Promise.resolve(history(ledger)),
    // This listing looks for ledgers of earlier releases, and memory has none.
    listIds: () => Promise.resolve([]),
    acquireLease: (name, owner, ms) => Promise.resolve(acquireLease(name, owner, ms)),
  };
}
