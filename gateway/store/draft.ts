import { hash } from 'node:crypto';
import { Problem } from '../problems/problem.js';
import { type Json, mapValues } from '../support/json.js';
import type { LoggedEvent } from './history.js';
import type { Stored, LedgerTable, LedgerTables } from './store.js';

/**
 * Values by cell name. A cell is one key of one of a ledger's tables, and its name is the table's prefix plus that
 * key. Null means that the cell is empty.
 */
export type Cells<Value = string> = Map<string, Value | null>;

/** What the stored names of each table's cells begin with. */
export const CELL_PREFIXES = { entries: 'entry:', toStop: 'stop:', ids: 'id:', notes: 'note:' };

/**
 * Returns the SHA-256 of a value. It hashes the JSON form, which keeps apart strings that UTF-8 would merge, such as
 * two lone surrogates.
 */
export const digest = (json: Json): string => hash('sha256', JSON.stringify(json), 'base64url');

/**
 * Returns the id under which a store keeps the ledger with this name, since stores keep no names. An id is returned
 * unchanged.
 */
export const ledgerId = (name: string): string => (/^#[\w-]{43}$/.test(name) ? name : `#${digest(name)}`);

/** What a change to a ledger returned, and what it would write. */
export interface ChangeDraft<T, Value> {
  result: T;
  writes: Cells<Value>;
  events: LoggedEvent<Value>[];
  /** How many more entries the ledger would have. */
  growth: number;
}

/** Builds the cell names of one table. It remembers the last, because a call uses one key several times in a row. */
function createCellNamer(prefix: string): (key: string) => string {
  let lastKey: string | undefined;
  let lastName = '';
  return (key) => {
    if (key !== lastKey) lastName = prefix + JSON.stringify(key);
    lastKey = key;
    return lastName;
  };
}

const CELL_NAMERS = mapValues(CELL_PREFIXES, createCellNamer);

/** A table that buffers its writes. It is a class because four are created for every change. */
class DraftTable<Value extends Stored> implements LedgerTable {
  constructor(
    private readonly cellOf: (key: string) => string,
    private readonly read: (cell: string) => Value | null,
    private readonly pack: (value: Stored) => Value,
    private readonly writes: Cells<Value>,
  ) {}

  get(key: string): Stored | undefined {
    const cell = this.cellOf(key);
    return (this.writes.has(cell) ? this.writes.get(cell) : this.read(cell)) ?? undefined;
  }

  set(key: string, value: Stored): void {
    this.writes.set(this.cellOf(key), this.pack(value));
  }

  delete(key: string): void {
    this.writes.set(this.cellOf(key), null);
  }
}

/**
 * Runs a change without storing anything, and returns what it would write. `pack` converts a value to the form that
 * the store keeps.
 */
export function draftChange<T, Value extends Stored>(
  read: (cell: string) => Value | null,
  pack: (value: Stored) => Value,
  change: (tables: LedgerTables) => T,
): ChangeDraft<T, Value> {
  const writes: Cells<Value> = new Map();
  const events: LoggedEvent<Value>[] = [];
  const table = (name: keyof typeof CELL_PREFIXES): LedgerTable =>
    new DraftTable(CELL_NAMERS[name]!, read, pack, writes);
  const result = change({
    entries: table('entries'),
    toStop: table('toStop'),
    ids: table('ids'),
    notes: table('notes'),
    log: (event, group) => void events.push([pack(event), group]),
  });

  let growth = 0;
  for (const [cell, value] of writes) {
    const before = read(cell);
    if (value === before) writes.delete(cell);
    else if (cell.startsWith(CELL_PREFIXES.entries))
      growth += Number(value !== null) - Number(before !== null);
  }
  return { result, writes, events, growth };
}

/** The problem for an entry that would exceed `limits.ledgerEntries`. */
export function ledgerFullProblem(maxEntries: number): Problem {
  const detail = `The ledger is full at ${maxEntries} entries. Forget some, or raise limits.ledgerEntries.`;
  return new Problem('store-full', detail);
}
