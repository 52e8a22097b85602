import { Problem } from '../../problems/problem.js';
import { describeAnswer, describeForgetting, describeRow } from '../history.js';
import type { Attempt, Entry, Id, LedgerRecord, OpenCall, Values } from '../record.js';
import type { Records } from './records.js';
import { afterAnswer, type Answer, currentEntry, type Result, withWanted } from '../rules.js';
import { findOversize } from '../sizes.js';

// Every change to a ledger. Each runs inside one transaction of the store, and writes its event with it.

/** The record, with the calls whose processes have died taken as unanswered. */
export function readCurrent(records: Records, key: string): LedgerRecord | undefined {
  const record = records.read(key);
  if (!record || (record.attempts.length === 0 && !record.removals)) return record;
  // A clock that was set back must not keep a call open for good.
  const isOpen = ({ startedAt, dueAt }: OpenCall): boolean =>
    Math.abs(records.now - startedAt) < dueAt - startedAt;
  return {
    ...record,
    entry: currentEntry(records.spec, {
      ...record,
      attempts: record.attempts.filter((each) => !isOpen(each)),
    }),
    attempts: record.attempts.filter(isOpen),
    removals: orNothing(record.removals?.filter(isOpen)),
  };
}

/** Notes a single write that is about to leave. An entry that may be running says all that silence would. */
export function beginSingle(records: Records, key: string, attempt: Attempt): void {
  assertKeepable(attempt);
  const record = readCurrent(records, key);
  if (!record?.entry?.mayBeRunning)
    records.write(
      record,
      { key, entry: record?.entry, attempts: [...(record?.attempts ?? []), attempt] },
      true,
    );
}

/** Notes what is wanted, and the call that is about to ask for it. */
export function beginWanted(
  records: Records,
  record: LedgerRecord,
  wanted: Values,
  call: OpenCall,
  by: string,
): Attempt {
  const { spec, now } = records;
  assertKeepable(wanted);
  const before = record.entry;
  const blank: Entry = { ...wanted, state: 'failed', mayBeRunning: false, createdAt: now, checkedAt: now };
  const entry = withWanted(spec, before ?? blank, wanted);
  const happening = before && describeRow(spec, before, entry);
  const attempt = { ...wanted, ...call, keepsWanted: true };
  // This is later than any single write that is still open, so it is what stays wanted.
  const attempts = [...record.attempts.map((earlier) => ({ ...earlier, keepsWanted: true })), attempt];
  // The last problem was about other values.
  records.write(
    record,
    {
      ...record,
      entry: happening && (before.wanted || !before.mayBeRunning) ? { ...entry, problem: undefined } : entry,
      attempts,
    },
    true,
  );
  records.log(by, happening);
  return attempt;
}

export interface Finished {
  result: Result;
  entry: Entry | undefined;
}

/** Records an answer. `wasBegun` is false for a single write that the store could not note before it left. */
export function finish(
  records: Records,
  key: string,
  given: Attempt,
  answer: Answer,
  by: string,
  wasBegun = true,
): Finished {
  const { spec, now } = records;
  const record = readCurrent(records, key);
  const before = record?.entry;
  const noted = record?.attempts.find(({ token }) => token === given.token);
  const attempt = noted ?? given;
  const { result, entry } = afterAnswer(spec, before, attempt, answer, now);
  if (wasBegun && !before && !noted) {
    // It was forgotten while the call was on its way.
    if (entry?.id !== undefined) records.revokeId(entry.id);
    return { result, entry: undefined };
  }
  const isSingle = !given.keepsWanted;
  if (!wasBegun) assertKeepable(attempt);
  const after = { key, entry, attempts: without(record?.attempts, given), removals: record?.removals };
  records.write(record, after, isSingle && !(answer instanceof Problem));
  // Its caller has heard that a single write was refused, and nothing of it is wanted.
  if (entry && (!isSingle || result === 'created' || entry.state !== before?.state))
    records.log(by, describeAnswer(spec, before, entry, result));
  return { result, entry: currentEntry(spec, after) };
}

/** Takes back a call that never left, or a removal that has ended. */
export function closeCall(records: Records, key: string, call: OpenCall): void {
  const record = records.read(key);
  if (record)
    records.write(record, {
      ...record,
      attempts: without(record.attempts, call),
      removals: orNothing(without(record.removals, call)),
    });
}

/** Keeps restores off the entry with this id, and gives its key. */
export function beginRemoval(records: Records, id: Id, call: OpenCall): string | undefined {
  const record = records.findById(id);
  if (record) records.write(record, { ...record, removals: [...(record.removals ?? []), call] });
  return record?.key;
}

export function forget(records: Records, record: LedgerRecord | undefined, by: string): Entry | undefined {
  if (!record) return undefined;
  const entry = currentEntry(records.spec, record)!;
  records.write(record, { key: record.key, attempts: [] });
  records.log(by, describeForgetting(records.spec, entry));
  return entry;
}

function assertKeepable(values: Values): void {
  const problem = findOversize(values);
  if (problem) throw problem;
}

function without<Call extends OpenCall>(calls: Call[] = [], { token }: OpenCall): Call[] {
  return calls.filter((each) => each.token !== token);
}

function orNothing<T>(list: T[] | undefined): T[] | undefined {
  return list?.length ? list : undefined;
}
