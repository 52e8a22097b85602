import { Problem } from '../problems/problem.js';
import type { Book, Table } from './store.js';

/** A ledger's two tables as one, by the names that `entryCell` and `idCell` give. Null is an empty cell. */
export type Cells = Map<string, string | null>;

// Stored names. JSON keeps apart the texts that UTF-8 would merge.
export const ENTRY_CELL = 'entry:';
export const entryCell = (key: string): string => ENTRY_CELL + JSON.stringify(key);
const idCell = (id: string): string => `id:${JSON.stringify(id)}`;

export interface Draft<T> {
  result: T;
  writes: Cells;
  /** How many more entries the ledger would have. */
  growth: number;
}

/** Runs a change and notes what it would write. */
export function draftChange<T>(read: (cell: string) => string | null, change: (book: Book) => T): Draft<T> {
  const writes: Cells = new Map();
  const table = (cellOf: (key: string) => string): Table => ({
    get(key) {
      const cell = cellOf(key);
      return (writes.has(cell) ? writes.get(cell) : read(cell)) ?? undefined;
    },
    set: (key, value) => void writes.set(cellOf(key), value),
    delete: (key) => void writes.set(cellOf(key), null),
  });
  const result = change({ entries: table(entryCell), ids: table(idCell) });

  let growth = 0;
  for (const [cell, value] of writes) {
    const before = read(cell);
    if (value === before) writes.delete(cell);
    else if (cell.startsWith(ENTRY_CELL)) growth += Number(value !== null) - Number(before !== null);
  }
  return { result, writes, growth };
}

export function ledgerFullProblem(maxEntries: number): Problem {
  const detail = `The ledger is full at ${maxEntries} entries. Forget some, or raise limits.ledgerEntries.`;
  return new Problem('store-full', detail);
}
