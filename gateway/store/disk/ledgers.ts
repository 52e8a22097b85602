import { randomUUID } from 'node:crypto';
import { digest, ENTRY_CELL } from '../draft.js';
import type { Commit } from '../ledger-batch.js';
import type { Page, Receipt } from '../shared-ledgers.js';
import { type Head, MAX_EVENTS } from '../store.js';
import { type DiskTable, FORMAT, MARK, shorten } from './table.js';

// Disk format 2. ledger/DIGEST is a ledger's head, ledger/DIGEST/CELL one of its cells, ledger/DIGEST/event:SLOT
// one of its last events, and turn/DIGEST a turn. Format 1 has no events or notes. A gateway of that format checks
// it only when it starts, so a head is marked: one that is still running can then no longer change the ledger.

interface DiskHead extends Head {
  /** How many there have been. */
  events?: number;
}

export interface DiskLedgers {
  commit(ledger: string, commit: Commit): Receipt;
  page(ledger: string, from: string | undefined): Page;
  head(ledger: string): Head;
  history(ledger: string): string[];
  survey(): string[];
  takeTurn(name: string, owner: string, ms: number): boolean;
}

const PAGE_ENTRIES = 250;

const LEDGERS = 'ledger/';
const cellKey = (ledger: string, cell: string): string => `${LEDGERS}${ledger}/${shorten(cell)}`;
const eventKey = (ledger: string, number: number): string => cellKey(ledger, `event:${number % MAX_EVENTS}`);

export function createDiskLedgers(table: DiskTable): DiskLedgers {
  const read = (ledger: string, cell: string): string | null =>
    table.get<string>(cellKey(ledger, cell)) ?? null;
  const head = (ledger: string): DiskHead => table.get(LEDGERS + ledger) ?? { count: 0, revision: '' };

  function putHead(ledger: string, count: number, events: number): void {
    if (table.get('format') !== FORMAT) table.put('format', FORMAT);
    table.put(LEDGERS + ledger, { count, events, revision: randomUUID() }, MARK);
  }

  function move(from: string, to: string): void {
    const [source, target] = [cellKey(from, ''), cellKey(to, '')];
    for (const { key } of table.range(target)) table.remove(key);
    for (const { key, value } of table.range(source)) {
      table.put(target + key.slice(source.length), value);
      table.remove(key);
    }
    putHead(to, head(from).count, head(from).events ?? 0);
    putHead(from, 0, 0);
  }

  return {
    commit(ledger, { expected, fewest, most, writes, growth, events, moveTo }) {
      const { count, events: eventCount = 0 } = head(ledger);
      const corrections = expected.flatMap(([cell, guessed]): Commit['expected'] => {
        const value = read(ledger, cell);
        return value === guessed ? [] : [[cell, value]];
      });
      const isInTheWay = moveTo !== undefined && head(moveTo).count > 0;
      if (corrections.length > 0 || count < fewest || count > most || isInTheWay)
        return { isApplied: false, isInTheWay, count, corrections };

      if (growth > 0) table.assertRoom();
      for (const [cell, value] of writes) {
        if (value === null) table.remove(cellKey(ledger, cell));
        else table.put(cellKey(ledger, cell), value);
      }
      events.forEach((event, index) => table.put(eventKey(ledger, eventCount + index), event));
      if (writes.length + events.length > 0) putHead(ledger, count + growth, eventCount + events.length);
      if (moveTo !== undefined) move(ledger, moveTo);
      return { isApplied: true, count: count + growth, corrections };
    },
    page(ledger, from) {
      const found = table.range<string>(cellKey(ledger, ENTRY_CELL), PAGE_ENTRIES + 1, from ?? undefined);
      return {
        entries: found.slice(0, PAGE_ENTRIES).map(({ key, value }) => [key, value]),
        next: found[PAGE_ENTRIES]?.key,
      };
    },
    head,
    history(ledger) {
      const { events = 0 } = head(ledger);
      return Array.from({ length: Math.min(events, MAX_EVENTS) }, (_, age) =>
        table.get<string>(eventKey(ledger, events - 1 - age))!,
      );
    },
    survey() {
      const digests: string[] = [];
      // A digest holds no slash, and "0" follows the slash: so each step passes over one ledger's cells.
      const after = (start?: string): string | undefined => table.range(LEDGERS, 1, start)[0]?.key;
      for (let key = after(); key; key = after(`${key}0`)) digests.push(key.slice(LEDGERS.length));
      return digests;
    },
    takeTurn(name, owner, ms) {
      const key = `turn/${digest(name)}`;
      const turn = table.get<{ owner: string; until: number }>(key);
      if (turn && turn.owner !== owner && turn.until > Date.now()) return false;
      table.put(key, { owner, until: Date.now() + ms });
      return true;
    },
  };
}
