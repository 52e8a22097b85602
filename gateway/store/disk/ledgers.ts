import { randomUUID } from 'node:crypto';
import { digest, type DiskTable, shorten } from './table.js';
import { ENTRY_CELL } from '../draft.js';
import type { Commit } from '../ledger-batch.js';
import type { Receipt } from '../shared-ledgers.js';

// Disk format 1. ledger/DIGEST is a ledger's head, ledger/DIGEST/CELL one of its cells, and turn/DIGEST a turn.

interface Head {
  count: number;
  revision: string;
}

export interface DiskLedgers {
  commit(ledger: string, commit: Commit): Receipt;
  read(ledger: string, cell: string): string | null;
  list(ledger: string): string[];
  revision(ledger: string): string;
  takeTurn(name: string, owner: string, ms: number): boolean;
}

const headKey = (ledger: string): string => `ledger/${digest(ledger)}`;
const cellKey = (head: string, cell: string): string => `${head}/${shorten(cell)}`;

export function createDiskLedgers(table: DiskTable): DiskLedgers {
  const read = (head: string, cell: string): string | null => table.get<string>(cellKey(head, cell)) ?? null;

  return {
    commit(ledger, { expected, fewest, most, writes, growth }) {
      const head = headKey(ledger);
      const count = table.get<Head>(head)?.count ?? 0;
      const corrections = expected.flatMap(([cell, guessed]): Commit['expected'] => {
        const value = read(head, cell);
        return value === guessed ? [] : [[cell, value]];
      });
      if (corrections.length > 0 || count < fewest || count > most)
        return { isApplied: false, count, corrections };

      if (growth > 0) table.assertRoom();
      for (const [cell, value] of writes) {
        if (value === null) table.remove(cellKey(head, cell));
        else table.put(cellKey(head, cell), value);
      }
      if (writes.length > 0) table.put(head, { count: count + growth, revision: randomUUID() });
      return { isApplied: true, count: count + growth, corrections };
    },
    read: (ledger, cell) => read(headKey(ledger), cell),
    list: (ledger) => table.range<string>(cellKey(headKey(ledger), ENTRY_CELL)).map(({ value }) => value),
    revision: (ledger) => table.get<Head>(headKey(ledger))?.revision ?? '',
    takeTurn(name, owner, ms) {
      const key = `turn/${digest(name)}`;
      const turn = table.get<{ owner: string; until: number }>(key);
      if (turn && turn.owner !== owner && turn.until > Date.now()) return false;
      table.put(key, { owner, until: Date.now() + ms });
      return true;
    },
  };
}
