import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Json, JsonObject } from '../support/json.js';
import { faultText, faultWording } from './attention/fault-wording.js';
import { type Change, findChanges, fieldsMatch, keyFields } from './fields.js';
import { truncateText, type Entry, type EntryValues } from './record.js';
import { type SendResult, wantedOf } from './rules.js';

/** The kinds of event that a ledger's history records. */
export const HISTORY_ACTIONS = [
  'created',
  'restored',
  'changed',
  'wanted',
  'failed',
  'forgotten',
  'adopted',
  'moved',
  'put-back',
  'stopped',
  'assumed',
] as const;

/** What happened to an entry. An empty `key` means that it happened to the ledger as a whole. */
export interface HistoryChange {
  action: (typeof HISTORY_ACTIONS)[number];
  key: JsonObject;
  changes: Change[];
  detail?: Json | undefined;
  /** Why it happened, in a form that is equal for all entries with the same cause. It is not stored. */
  cause?: string;
}

/** A change as the history stores it, with its time and its author. */
export interface HistoryEvent extends Omit<HistoryChange, 'cause'> {
  at: number;
  by: string;
}

const DAY_MS = 86_400_000;
// A history retains ten times as many grouped events as it retains groups, so only small events may join a group.
const MAX_GROUPED_CHARACTERS = 500;

/**
 * Returns the name of an event's group. Consecutive events with the same name are stored and shown as one group. The
 * name includes the day and the start of the last outage, so that the restores after two reboots stay separate even if
 * nothing happened between them. Returns undefined if the event is too large to be grouped.
 */
export function historyGroupOf(
  { at, by, action, changes }: HistoryEvent,
  cause = '',
  outageAt = 0,
): string | undefined {
  const lengthOf = (value: Json): number =>
    (typeof value === 'string' ? value : JSON.stringify(value)).length;
  const characters = changes.reduce((sum, { from, to }) => sum + lengthOf(from) + lengthOf(to), 0);
  if (characters > MAX_GROUPED_CHARACTERS) return undefined;
  return `${action} ${Math.floor(at / DAY_MS)} ${outageAt} ${by} ${cause}`;
}

/** Returns the history change for a row that altered an entry's desired values, or undefined if it altered none. */
export function describeRow(spec: LedgerSpec, before: Entry, after: Entry): HistoryChange | undefined {
  const changes = findChanges(spec, wantedOf(before), wantedOf(after));
  if (changes.length === 0) return undefined;
  const change = after.wanted
    ? describe(spec, 'wanted', after, findChanges(spec, after, after.wanted))
    : describe(spec, 'changed', after, changes);
  return { ...change, cause: change.changes.map(({ field }) => field).join() };
}

/** Returns the history change for the result of a call, or undefined if the call found things as they were. */
export function describeCallResult(
  spec: LedgerSpec,
  before: Entry | undefined,
  after: Entry,
  result: SendResult,
): HistoryChange | undefined {
  if (result === 'created' && before?.mayBeRunning) {
    const changes = findChanges(spec, before, after);
    return describe(
      spec,
      changes.length === 0 || fieldsMatch(spec, before, after) ? 'restored' : 'changed',
      after,
      changes,
    );
  }
  if (result === 'created') return describeArrival(spec, 'created', after);
  if (
    result === 'present' ||
    result === 'differs' ||
    (before && failureSignatureOf(before) === failureSignatureOf(after))
  )
    return undefined;
  // An unreachable upstream gives a different problem for each call, but they have one cause.
  const cause = faultText(after) === undefined ? 'no answer' : `fault ${faultWording(after)}`;
  return { ...describe(spec, 'failed', after, []), detail: after.problem?.detail, cause };
}

/** Returns the history change for an entry that was forgotten or stopped, listing the values that it had. */
export function describeRemoval(
  spec: LedgerSpec,
  action: 'forgotten' | 'stopped',
  entry: Entry,
): HistoryChange {
  return describe(spec, action, entry, findChanges(spec, entry, baselineOf(spec, entry)));
}

/** Returns the history change for an entry that was created, put back or assumed to be running, with its values. */
export function describeArrival(
  spec: LedgerSpec,
  action: 'created' | 'put-back' | 'assumed',
  entry: Entry,
): HistoryChange {
  return describe(spec, action, entry, findChanges(spec, baselineOf(spec, entry), entry));
}

/** Returns the history change for an entry that was moved to another key. */
export function describeMove(spec: LedgerSpec, from: Entry, to: Entry): HistoryChange {
  return describe(spec, 'moved', to, findChanges(spec, from, to));
}

/**
 * Summarizes how an entry has failed, so that a repeated failure is recorded only once. Problems that are not faults
 * all count as equal, because an unreachable upstream causes varying problem codes.
 */
function failureSignatureOf({ state, problem }: Entry): string {
  return JSON.stringify([state, problem?.fault ? problem.code : problem !== undefined]);
}

/** Reduces an entry to its key and the fields that have their defaults. A diff against this lists its other values. */
function baselineOf(spec: LedgerSpec, { fields, leftOut }: EntryValues): EntryValues {
  const baseline = keyFields(spec, fields);
  for (const { name, fallback } of spec.operation.fields.values()) {
    if (fallback !== undefined && fallback === fields[name]) baseline[name] = fields[name];
  }
  return { fields: baseline, labels: {}, leftOut };
}

function describe(
  spec: LedgerSpec,
  action: HistoryChange['action'],
  { fields }: EntryValues,
  changes: Change[],
): HistoryChange {
  return {
    action,
    key: keyFields(spec, fields),
    changes: changes.map(({ field, from, to }) => ({ field, from: shorten(from), to: shorten(to) })),
  };
}

/** Truncates a long value, because the whole history is read into memory at once. */
function shorten(value: Json): Json {
  if (typeof value === 'string') return truncateText(value);
  if (typeof value !== 'object' || value === null) return value;
  const text = JSON.stringify(value);
  return truncateText(text) === text ? value : truncateText(text);
}
