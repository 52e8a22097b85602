import type { Book } from '../store/store.js';
import { afterSilence, type Attempt, type Id, type LedgerRecord } from './record.js';

// Changes to one ledger's tables. Each runs inside a transaction of the store.

// A call's answer finds the record that its intent wrote, and need not parse it again. Records are never changed.
const recent = new Map<string, { text: string; record: LedgerRecord }>();
const MAX_RECENT = 256;

export function readRecord({ entries }: Book, key: string): LedgerRecord | undefined {
  const text = entries.get(key);
  if (text === undefined) return undefined;
  const written = recent.get(key);
  return written?.text === text ? written.record : (JSON.parse(text) as LedgerRecord);
}

export function writeRecord({ entries }: Book, record: LedgerRecord): void {
  if (!record.entry && record.attempts.length === 0) return entries.delete(record.key);
  const text = JSON.stringify(record);
  if (recent.size >= MAX_RECENT) recent.clear();
  recent.set(record.key, { text, record });
  entries.set(record.key, text);
}

/** Notes a call that is about to leave. An entry that may be running says all that silence would. */
export function addAttempt(book: Book, record: LedgerRecord, attempt: Attempt): void {
  const entry = record.attempts
    .filter(({ dueAt }) => dueAt <= attempt.startedAt)
    .reduce(afterSilence, record.entry);
  if (entry?.mayBeRunning && record.attempts.length === 0) return;
  const attempts = entry?.mayBeRunning ? [] : [...record.attempts, attempt];
  writeRecord(book, { key: record.key, entry, attempts });
}

export function removeRecord(book: Book, { key, entry }: LedgerRecord): void {
  if (entry?.id !== undefined) book.ids.delete(String(entry.id));
  book.entries.delete(key);
}

export function findById(book: Book, id: Id): LedgerRecord | undefined {
  const key = book.ids.get(String(id));
  return key === undefined ? undefined : readRecord(book, key);
}

/** An id that is handed out again no longer means what it did, as after a reboot. */
export function revokeId(book: Book, id: Id): void {
  const holder = findById(book, id);
  if (!holder?.entry) return;
  book.ids.delete(String(id));
  writeRecord(book, { ...holder, entry: { ...holder.entry, id: undefined, state: 'unknown' } });
}

/** Gives the new id of an entry its place in the index, and takes it from any other entry. */
export function moveId(book: Book, key: string, from: Id | undefined, to: Id | undefined): void {
  if (from === to) return;
  if (from !== undefined) book.ids.delete(String(from));
  if (to === undefined) return;
  revokeId(book, to);
  book.ids.set(String(to), key);
}
