import type { LedgerSpec } from '../../operations/ledger-spec.js';
import type { LedgerTable, LedgerTables } from '../../store/store.js';
import { INITIAL_STATUS, type UpstreamStatus } from '../attention/outages.js';
import { historyGroupOf, type HistoryChange, type HistoryEvent } from '../history.js';
import type { EntryId, LedgerRecord } from '../record.js';
import { currentEntry } from '../rules.js';
import { excessCharactersOf, characterLimitProblem } from '../sizes.js';
import { parseStored, readFirstHost, readRecord } from './read-record.js';

// The names of a ledger's notes.
const EXCESS = 'excess';
const TO_STOP = 'toStop';
const STATUS = 'status';

/** The size of a ledger's list to stop, in the units of `limits.ledgerEntries` and `limits.ledgerCharacters`. */
export interface ToStopSize {
  count: number;
  excess: number;
}

/** What `Records` needs to know of the configuration. */
export interface RecordsContext {
  spec: LedgerSpec;
  maxCharacters: number;
  /** The upstream's host name, by which records of format 1 are read until one is stored. */
  host: string;
}

/** One ledger's records inside a transaction. It keeps the index of ids and the size counters in step with them. */
export class Records {
  readonly now = Date.now();
  readonly spec: LedgerSpec;
  /** One transaction asks for the status several times, and a shared store would parse it each time. */
  private cachedStatus: UpstreamStatus | undefined;

  constructor(
    private readonly context: RecordsContext,
    private readonly tables: LedgerTables,
  ) {
    this.spec = context.spec;
  }

  /** Reads the record with this key, whether it is an entry or has been `removed` to the list to stop. */
  read(key: string): LedgerRecord | undefined {
    const stored = this.tables.entries.get(key) ?? this.tables.toStop.get(key);
    return stored === undefined ? undefined : readRecord(this.spec, stored, () => this.firstHost());
  }

  findById(id: EntryId): LedgerRecord | undefined {
    const key = this.tables.ids.get(String(id)) as string | undefined;
    return key === undefined ? undefined : this.read(key);
  }

  /**
   * Replaces a record. One with neither an entry nor an attempt is deleted, and so is a removed one that cannot be
   * running. Only new values can be refused for their size.
   */
  write(before: LedgerRecord | undefined, after: LedgerRecord, hasNewValues = false): void {
    const { key, attempts, removals, removed } = after;
    const entry = currentEntry(this.spec, after);
    const isKept = entry !== undefined && !(removed && entry.state === 'failed');
    const excess = isKept ? excessCharactersOf(entry) : 0;
    this.countExcess((removed ? 0 : excess) - (before?.removed ? 0 : (before?.excess ?? 0)), hasNewValues);
    if (before?.removed) this.countToStop(-1, -(before.excess ?? 0));
    if (removed && isKept) this.countToStop(1, excess);

    const oldId = before?.entry?.id;
    const id = after.entry?.id;
    if (oldId !== id && oldId !== undefined) this.tables.ids.delete(String(oldId));
    if (oldId !== id && id !== undefined) {
      this.revokeId(id);
      this.tables.ids.set(String(id), key);
    }
    if (before) this.tableOf(before).delete(key);
    if (isKept)
      this.tableOf(after).set(key, {
        key,
        entry: after.entry,
        attempts,
        removals,
        removed,
        excess: excess || undefined,
      });
  }

  /** An id that is handed out again no longer means what it did, as after a reboot. */
  revokeId(id: EntryId): void {
    const holder = this.findById(id);
    if (holder?.entry)
      this.write(holder, { ...holder, entry: { ...holder.entry, id: undefined, state: 'unknown' } });
  }

  log(by: string, change: HistoryChange | undefined): void {
    if (!change) return;
    const { action, key, changes, detail } = change;
    const event: HistoryEvent = { at: this.now, by, action, key, changes, detail };
    this.tables.log(event, historyGroupOf(event, change.cause, this.status().lastOutage?.from));
  }

  status(): UpstreamStatus {
    this.cachedStatus ??= parseStored<UpstreamStatus>(this.tables.notes.get(STATUS) ?? INITIAL_STATUS);
    return this.cachedStatus;
  }

  updateStatus(change: (status: UpstreamStatus, now: number) => UpstreamStatus): void {
    const before = this.status();
    this.cachedStatus = change(before, this.now);
    if (this.cachedStatus !== before) this.tables.notes.set(STATUS, this.cachedStatus);
  }

  /** What the entries count towards `limits.ledgerCharacters`. */
  excess(): number {
    return Number(this.tables.notes.get(EXCESS) ?? 0);
  }

  toStopSize(): ToStopSize {
    return parseStored(this.tables.notes.get(TO_STOP) ?? { count: 0, excess: 0 });
  }

  firstHost(): string {
    return readFirstHost(this.tables) ?? this.context.host;
  }

  private tableOf({ removed }: LedgerRecord): LedgerTable {
    return removed ? this.tables.toStop : this.tables.entries;
  }

  private countToStop(moreRecords: number, moreExcess: number): void {
    const { count, excess } = this.toStopSize();
    this.tables.notes.set(TO_STOP, { count: count + moreRecords, excess: excess + moreExcess });
  }

  private countExcess(growth: number, isRefusable: boolean): void {
    if (growth === 0) return;
    const { maxCharacters } = this.context;
    const total = this.excess() + growth;
    if (isRefusable && growth > 0 && total > maxCharacters) throw characterLimitProblem(maxCharacters);
    this.tables.notes.set(EXCESS, String(total));
  }
}
