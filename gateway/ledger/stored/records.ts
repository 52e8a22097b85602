import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { Tables } from '../../store/store.js';
import type { Happening, HistoryEvent } from '../history.js';
import { readFirstHost, readRecord } from './read-record.js';
import type { Id, LedgerRecord } from '../record.js';
import { currentEntry } from '../rules.js';
import { excessOf, tooMuchText } from '../sizes.js';

const EXCESS = 'excess';

/** One ledger's records inside a transaction, with the index of ids, the tally of text and the history kept right. */
export class Records {
  readonly now = Date.now();

  constructor(
    readonly spec: LedgerSpec,
    private readonly tables: Tables,
    private readonly maxCharacters: number,
  ) {}

  read(key: string): LedgerRecord | undefined {
    const stored = this.tables.entries.get(key);
    return stored === undefined ? undefined : readRecord(this.spec, stored, () => readFirstHost(this.tables));
  }

  findById(id: Id): LedgerRecord | undefined {
    const key = this.tables.ids.get(String(id)) as string | undefined;
    return key === undefined ? undefined : this.read(key);
  }

  /** A record with neither an entry nor an attempt is removed. Only new values can be refused for their size. */
  write(before: LedgerRecord | undefined, after: LedgerRecord, hasNewValues = false): void {
    const { key, attempts, removals } = after;
    const entry = currentEntry(this.spec, after);
    const excess = excessOf(entry);
    this.tally(excess - (before?.excess ?? 0), hasNewValues);
    const [oldId, id] = [before?.entry?.id, after.entry?.id];
    if (oldId !== id && oldId !== undefined) this.tables.ids.delete(String(oldId));
    if (oldId !== id && id !== undefined) {
      this.revokeId(id);
      this.tables.ids.set(String(id), key);
    }
    if (entry)
      this.tables.entries.set(key, {
        key,
        entry: after.entry,
        attempts,
        removals,
        excess: excess || undefined,
      });
    else this.tables.entries.delete(key);
  }

  /** An id that is handed out again no longer means what it did, as after a reboot. */
  revokeId(id: Id): void {
    const holder = this.findById(id);
    if (holder?.entry)
      this.write(holder, { ...holder, entry: { ...holder.entry, id: undefined, state: 'unknown' } });
  }

  log(by: string, happening: Happening | undefined): void {
    if (!happening) return;
    const { action, key, changes, detail } = happening;
    this.tables.log({ at: this.now, by, action, key, changes, detail } satisfies HistoryEvent);
  }

  private tally(growth: number, isRefusable: boolean): void {
    if (growth === 0) return;
    const total = Number(this.tables.notes.get(EXCESS) ?? 0) + growth;
    if (isRefusable && growth > 0 && total > this.maxCharacters) throw tooMuchText(this.maxCharacters);
    this.tables.notes.set(EXCESS, String(total));
  }
}
