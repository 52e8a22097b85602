import { randomUUID } from 'node:crypto';
import { digest } from '../draft.js';
import { appendEvents, type EventGroup, type HistoryPosition, readGroups } from '../history.js';
import type { Commit } from '../ledger-batch.js';
import type { EntryPage, CommitResult } from '../shared-ledgers.js';
import type { LedgerHead } from '../store.js';
import { type DiskTable, FORMAT, FORMAT_MARK, shortenKeyPart } from './table.js';

// Disk format 3. ledger/DIGEST is a ledger's head, ledger/DIGEST/CELL one of its cells or a slot of its history
// (../history.ts), and turn/DIGEST a lease. Format 2 has no list to stop and no groups of events, and format 1 has
// no events or notes either. An older gateway checks the format only when it starts, so each head has a mark that it
// cannot parse: one that is still running can then no longer change the ledger.

type DiskHead = LedgerHead & HistoryPosition;

/** The operations on ledgers, as the store's process runs them inside a transaction. */
export interface DiskLedgers {
  commit(ledger: string, commit: Commit): CommitResult;
  page(ledger: string, prefix: string, from: string | undefined): EntryPage;
  head(ledger: string): LedgerHead;
  history(ledger: string): EventGroup<string>[];
  listIds(): string[];
  acquireLease(name: string, owner: string, ms: number): boolean;
}

const PAGE_ENTRIES = 250;

const LEDGERS = 'ledger/';
const cellKey = (ledger: string, cell: string): string => `${LEDGERS}${ledger}/${shortenKeyPart(cell)}`;
const EMPTY_HEAD: DiskHead = { count: 0, revision: '', events: 0, repeats: 0 };

/** Implements the operations on ledgers on a disk table. */
export function createDiskLedgers(table: DiskTable): DiskLedgers {
  const read = (ledger: string, cell: string): string | null =>
    table.get<string>(cellKey(ledger, cell)) ?? null;
  const head = (ledger: string): DiskHead => ({ ...EMPTY_HEAD, ...table.get<LedgerHead>(LEDGERS + ledger) });

  function putHead(ledger: string, count: number, { events, repeats, group }: HistoryPosition): void {
    if (table.get('format') !== FORMAT) table.put('format', FORMAT);
    table.put(LEDGERS + ledger, { count, events, repeats, group, revision: randomUUID() }, FORMAT_MARK);
  }

  function move(from: string, to: string): void {
    const source = cellKey(from, '');
    const target = cellKey(to, '');
    for (const { key } of table.range(target)) table.remove(key);
    for (const { key, value } of table.range(source)) {
      table.put(target + key.slice(source.length), value);
      table.remove(key);
    }
    putHead(to, head(from).count, head(from));
    putHead(from, 0, EMPTY_HEAD);
  }

  return {
    commit(ledger, { expected, minCount, maxCount, writes, growth, events, moveTo }) {
      const before = head(ledger);
      const { count } = before;
      const corrections = expected.flatMap(([cell, cached]): Commit['expected'] => {
        const value = read(ledger, cell);
        return value === cached ? [] : [[cell, value]];
      });
      const isMoveRefused = moveTo !== undefined && (count === 0 || head(moveTo).count > 0);
      if (corrections.length > 0 || count < minCount || count > maxCount || isMoveRefused)
        return { isApplied: false, isMoveRefused, count, corrections };

      if (growth > 0) table.assertFreeSpace();
      for (const [cell, value] of writes) {
        if (value === null) table.remove(cellKey(ledger, cell));
        else table.put(cellKey(ledger, cell), value);
      }
      const position = appendEvents(before, events, (slot, value) => table.put(cellKey(ledger, slot), value));
      if (writes.length + events.length > 0) putHead(ledger, count + growth, position);
      if (moveTo !== undefined) move(ledger, moveTo);
      return { isApplied: true, count: count + growth, corrections };
    },
    page(ledger, prefix, from) {
      const found = table.range<string>(cellKey(ledger, prefix), PAGE_ENTRIES + 1, from ?? undefined);
      return {
        entries: found.slice(0, PAGE_ENTRIES).map(({ key, value }) => [key, value]),
        next: found[PAGE_ENTRIES]?.key,
      };
    },
    head,
    history: (ledger) => readGroups<string>(head(ledger), (slot) => table.get(cellKey(ledger, slot))),
    listIds() {
      const digests: string[] = [];
      // A digest has no slash, and "0" sorts right after the slash, so each step skips all the cells of one ledger.
      const after = (start?: string): string | undefined => table.range(LEDGERS, 1, start)[0]?.key;
      for (let key = after(); key; key = after(`${key}0`)) digests.push(key.slice(LEDGERS.length));
      return digests;
    },
    acquireLease(name, owner, ms) {
      const key = `turn/${digest(name)}`;
      const lease = table.get<{ owner: string; until: number }>(key);
      if (lease && lease.owner !== owner && lease.until > Date.now()) return false;
      table.put(key, { owner, until: Date.now() + ms });
      return true;
    },
  };
}
