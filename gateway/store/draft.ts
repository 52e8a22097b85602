import { hash } from 'node:crypto';
import { Problem } from '../problems/problem.js';
import type { Stored, Table, Tables } from './store.js';

/** A ledger's tables as one, by the names of their cells. Null is an empty cell. */
export type Cells<Value = string> = Map<string, Value | null>;

// Stored names. JSON keeps apart the texts that UTF-8 would merge.
export const ENTRY_CELL = 'entry:';
export const digest = (text: string): string => hash('sha256', JSON.stringify(text), 'base64url');

/** What a store knows a ledger by. It keeps no name. */
export const ledgerId = (name: string): string => (/^#[\w-]{43}$/.test(name) ? name : `#${digest(name)}`);

export interface Draft<T, Value> {
  result: T;
  writes: Cells<Value>;
  events: Value[];
  /** How many more entries the ledger would have. */
  growth: number;
}

/** Runs a change and notes what it would write, in the form that `pack` gives. */
export function draftChange<T, Value extends Stored>(
  read: (cell: string) => Value | null,
  pack: (value: Stored) => Value,
  change: (tables: Tables) => T,
): Draft<T, Value> {
  const writes: Cells<Value> = new Map();
  const events: Value[] = [];
  const table = (prefix: string): Table => ({
    get(key) {
      const cell = prefix + JSON.stringify(key);
      return (writes.has(cell) ? writes.get(cell) : read(cell)) ?? undefined;
    },
    set: (key, value) => void writes.set(prefix + JSON.stringify(key), pack(value)),
    delete: (key) => void writes.set(prefix + JSON.stringify(key), null),
  });
  const log = (event: Stored): void => void events.push(pack(event));
  const result = change({ entries: table(ENTRY_CELL), ids: table('id:'), notes: table('note:'), log });

  let growth = 0;
  for (const [cell, value] of writes) {
    const before = read(cell);
    if (value === before) writes.delete(cell);
    else if (cell.startsWith(ENTRY_CELL)) growth += Number(value !== null) - Number(before !== null);
  }
  return { result, writes, events, growth };
}

export function ledgerFullProblem(maxEntries: number): Problem {
  const detail = `The ledger is full at ${maxEntries} entries. Forget some, or raise limits.ledgerEntries.`;
  return new Problem('store-full', detail);
}
