import { Problem } from '../../problems/problem.js';
import { afterContact } from '../attention/outages.js';
import { fieldsMatch, mergeLabels } from '../fields.js';
import {
  describeCallResult,
  describeArrival,
  describeMove,
  describeRemoval,
  describeRow,
} from '../history.js';
import type { Attempt, Entry, EntryValues, EntryId, LedgerRecord, OpenCall } from '../record.js';
import {
  afterReply,
  type CallContext,
  currentEntry,
  type SendResult,
  type UpstreamReply,
  withWanted,
} from '../rules.js';
import { findOversizeProblem } from '../sizes.js';
import type { Records } from './records.js';

// Every change to a ledger's records. Each runs inside one transaction of the store, and writes its event with it.

/** Reads a record, and counts its overdue calls as unanswered, since their processes must have died. */
export function readCurrent(records: Records, key: string): LedgerRecord | undefined {
  const record = records.read(key);
  if (!record || (record.attempts.length === 0 && !record.removals)) return record;
  // A clock that was set back must not keep a call open for good.
  const isOpen = ({ startedAt, dueAt }: OpenCall): boolean =>
    Math.abs(records.now - startedAt) < dueAt - startedAt;
  const isOverdue = (call: OpenCall): boolean => !isOpen(call);
  return {
    key,
    removed: record.removed,
    excess: record.excess,
    entry: currentEntry(records.spec, {
      key,
      entry: record.entry,
      attempts: record.attempts.filter(isOverdue),
      removals: undefinedIfEmpty(record.removals?.filter(isOverdue)),
    }),
    attempts: record.attempts.filter(isOpen),
    removals: undefinedIfEmpty(record.removals?.filter(isOpen)),
  };
}

/**
 * Records that a single write or a move is about to be sent. Neither changes what is wanted unless it succeeds.
 * Returns the upstream's epoch, which `finish` needs.
 */
export function beginSingle(records: Records, key: string, attempt: Attempt): number {
  assertStorable(attempt);
  const record = readCurrent(records, key);
  // If these fields may be running already, a lost reply would leave the entry as it is. That saves a sync.
  const isRepeat =
    record?.entry?.mayBeRunning && !record.removed && fieldsMatch(records.spec, record.entry, attempt);
  if (!isRepeat)
    records.write(record, { ...record, key, attempts: [...(record?.attempts ?? []), attempt] }, true);
  return records.status().epoch;
}

/** Records what a row wants, and with `attempt` the call that is about to ask for it. This puts back a removed entry. */
export function recordWanted(
  records: Records,
  record: LedgerRecord,
  wanted: EntryValues,
  by: string,
  attempt?: Attempt,
): void {
  const { spec, now } = records;
  assertStorable(wanted);
  const before = record.entry;
  const blank: Entry = { ...wanted, state: 'failed', mayBeRunning: false, createdAt: now, checkedAt: now };
  let entry = withWanted(spec, before ?? blank, wanted);
  const change = before && describeRow(spec, before, entry);
  // The last problem was about other values.
  if (change && (before.wanted || !before.mayBeRunning)) entry = { ...entry, problem: undefined };
  const attempts = [...superseded(record.attempts), ...(attempt ? [attempt] : [])];
  records.write(record, { ...record, entry, attempts, removed: undefined }, true);
  if (record.removed) records.log(by, describeArrival(spec, 'put-back', entry));
  records.log(by, change);
}

/** A call that has been recorded as in flight, with what `finish` needs to record its reply. */
export interface Sending extends Pick<CallContext, 'assumeRunning'> {
  key: string;
  attempt: Attempt;
  by: string;
  /** The upstream's epoch when the call began. It is undefined if the store could not record that beginning. */
  epochAtStart: number | undefined;
  /** Set for a move. `replacedKey` names the entry that goes if it succeeds, unless that is in another ledger. */
  move?: { replacedKey: string | undefined } | undefined;
}

/** What a call's reply meant, and the entry as it now is. */
export interface Finished {
  result: SendResult;
  /** Undefined if the key is no entry of the ledger, as when it was forgotten while the call was on its way. */
  entry: Entry | undefined;
}

/** Records the upstream's reply to a call. */
export function finish(records: Records, sending: Sending, reply: UpstreamReply): Finished {
  const { spec, now } = records;
  const { key, by, epochAtStart, move, assumeRunning } = sending;
  const wasBegun = epochAtStart !== undefined;
  const record = readCurrent(records, key);
  const recorded = record?.attempts.find(({ token }) => token === sending.attempt.token);
  const attempt = recorded ?? sending.attempt;
  if (!wasBegun) assertStorable(attempt);

  // A single write that began after the removal of an entry makes a new one, and takes none of the old labels.
  const isAfterRemoval = record?.removed && (!wasBegun || (recorded && !recorded.keepsWanted));
  const before = isAfterRemoval && !(reply instanceof Problem) ? undefined : record?.entry;
  const { epoch } = records.status();
  const context = { now, epoch, epochAtStart: epochAtStart ?? epoch, assumeRunning };
  const { result, entry, isAssumed } = afterReply(spec, before, attempt, reply, context);
  const isMoved = move !== undefined && (result === 'created' || result === 'present');

  // No late reply brings back a forgotten entry, but whatever the call may have started has to be stopped.
  let removed = record ? record.removed : wasBegun ? { at: now, by } : undefined;
  if (isAfterRemoval && (result === 'created' || isMoved)) removed = undefined;
  const after = {
    key,
    entry,
    attempts: without(record?.attempts, attempt),
    removals: record?.removals,
    removed,
  };
  // A move onto a removed entry that is still running creates nothing, but brings its labels all the same.
  if (isMoved && result === 'present' && entry)
    after.entry = { ...entry, labels: mergeLabels(spec, {}, attempt.labels) };
  const isSingle = !sending.attempt.keepsWanted;
  records.write(record, after, isSingle && !(reply instanceof Problem));

  const wasAnswered = !(reply instanceof Problem) || reply.extras.fault !== undefined;
  if (wasAnswered && context.epochAtStart === epoch) records.updateStatus(afterContact);
  if (removed) return { result, entry: undefined };

  const replacedKey = isMoved ? move.replacedKey : undefined;
  const replaced =
    replacedKey === undefined ? undefined : remove(records, readCurrent(records, replacedKey), by);
  if (replaced) records.log(by, describeMove(spec, replaced, after.entry!));
  if (isAssumed) records.log(by, describeArrival(spec, 'assumed', entry!));
  // The caller of a refused single write has been told so, and nothing of it is wanted.
  else if (entry && !replaced && (!isSingle || result === 'created' || entry.state !== before?.state))
    records.log(by, describeCallResult(spec, before, entry, result));
  return { result, entry: currentEntry(spec, after) };
}

/** Withdraws a call that was never sent, or a removal that has ended. */
export function closeCall(records: Records, key: string, call: OpenCall): void {
  const record = records.read(key);
  if (record)
    records.write(record, {
      ...record,
      attempts: without(record.attempts, call),
      removals: undefinedIfEmpty(without(record.removals, call)),
    });
}

/** Records that the entry with this id is about to be deleted on the upstream, so that restores wait. Returns its key. */
export function beginRemoval(records: Records, id: EntryId, call: OpenCall): string | undefined {
  const record = records.findById(id);
  if (record) records.write(record, { ...record, removals: [...(record.removals ?? []), call] });
  return record?.key;
}

/** Moves an entry to the list to stop, and returns it. A failed entry is not running, so it is simply deleted. */
export function forget(records: Records, key: string, by: string): Entry | undefined {
  const entry = remove(records, readCurrent(records, key), by);
  if (entry) records.log(by, describeRemoval(records.spec, 'forgotten', entry));
  return entry;
}

/** Deletes a record whose stream is known to have stopped, and returns its entry. */
export function markStopped(records: Records, record: LedgerRecord, by: string): Entry {
  const entry = currentEntry(records.spec, record)!;
  // A call that is still on its way may start it again, so that call stays on the list to stop.
  const attempts = superseded(record.attempts);
  records.write(record, { key: record.key, attempts, removed: { at: records.now, by } });
  records.log(by, describeRemoval(records.spec, record.removed ? 'stopped' : 'forgotten', entry));
  return entry;
}

function remove(records: Records, record: LedgerRecord | undefined, by: string): Entry | undefined {
  if (!record || record.removed) return undefined;
  // A change that was waiting never ran, so there is nothing of it to stop or to put back.
  const entry = record.entry && { ...record.entry, wanted: undefined };
  const removed = { at: records.now, by };
  records.write(record, { ...record, entry, attempts: superseded(record.attempts), removed });
  return currentEntry(records.spec, record);
}

/** Marks open calls as older than the present change, so that their replies no longer decide what is wanted. */
function superseded(attempts: Attempt[]): Attempt[] {
  return attempts.map((attempt) => ({ ...attempt, keepsWanted: true }));
}

function assertStorable(values: EntryValues): void {
  const problem = findOversizeProblem(values);
  if (problem) throw problem;
}

function without<Call extends OpenCall>(calls: Call[] = [], { token }: OpenCall): Call[] {
  return calls.filter((each) => each.token !== token);
}

function undefinedIfEmpty<T>(list: T[] | undefined): T[] | undefined {
  return list?.length ? list : undefined;
}
