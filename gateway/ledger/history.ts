import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Json, JsonObject } from '../support/json.js';
import { faultText, faultWording } from './attention/fault-wording.js';
import { type Change, findChanges, hasFields, keyFields } from './fields.js';
import { clip, type Entry, type EntryValues } from './record.js';
import { type Result, wantedOf } from './rules.js';

export const ACTIONS = [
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

/** What happened to an entry, or with an empty key to the ledger. */
export interface HistoryChange {
  action: (typeof ACTIONS)[number];
  key: JsonObject;
  changes: Change[];
  detail?: Json | undefined;
  /** Why it happened, in a form that is equal for all entries with the same cause. It is not stored. */
  cause?: string;
}

export interface HistoryEvent extends Omit<HistoryChange, 'cause'> {
  at: number;
  by: string;
}

const DAY_MS = 86_400_000;
// A history keeps ten times as many events in groups as it keeps groups, so only ordinary ones may join a group.
const MAX_GROUPED_CHARACTERS = 500;

/**
 * Names the group that an event joins if the previous event is in it. The day and the start of the last outage are part of
 * the name, so that two reboots with nothing between them stay two events.
 */
export function groupOf(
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

/** What a row did to an entry, before anything was sent. */
export function describeRow(spec: LedgerSpec, before: Entry, after: Entry): HistoryChange | undefined {
  const changes = findChanges(spec, wantedOf(before), wantedOf(after));
  if (changes.length === 0) return undefined;
  const change = after.wanted
    ? describe(spec, 'wanted', after, findChanges(spec, after, after.wanted))
    : describe(spec, 'changed', after, changes);
  return { ...change, cause: change.changes.map(({ field }) => field).join() };
}

/** What an answer did to an entry. Returns undefined if the call found things as they were. */
export function describeAnswer(
  spec: LedgerSpec,
  before: Entry | undefined,
  after: Entry,
  result: Result,
): HistoryChange | undefined {
  if (result === 'created' && before?.mayBeRunning) {
    const changes = findChanges(spec, before, after);
    return describe(
      spec,
      changes.length === 0 || hasFields(spec, before, after) ? 'restored' : 'changed',
      after,
      changes,
    );
  }
  if (result === 'created') return describeArrival(spec, 'created', after);
  if (result === 'present' || result === 'differs' || (before && troubleOf(before) === troubleOf(after)))
    return undefined;
  // An unreachable upstream gives a different problem for each call, but they have one cause.
  const cause = faultText(after) === undefined ? 'no answer' : `fault ${faultWording(after)}`;
  return { ...describe(spec, 'failed', after, []), detail: after.problem?.detail, cause };
}

export function describeRemoval(
  spec: LedgerSpec,
  action: 'forgotten' | 'stopped',
  entry: Entry,
): HistoryChange {
  return describe(spec, action, entry, findChanges(spec, entry, blank(spec, entry)));
}

export function describeArrival(
  spec: LedgerSpec,
  action: 'created' | 'put-back' | 'assumed',
  entry: Entry,
): HistoryChange {
  return describe(spec, action, entry, findChanges(spec, blank(spec, entry), entry));
}

export function describeMove(spec: LedgerSpec, from: Entry, to: Entry): HistoryChange {
  return describe(spec, 'moved', to, findChanges(spec, from, to));
}

/** An unreachable upstream gives one problem code and then another, which is not worth a second event. */
function troubleOf({ state, problem }: Entry): string {
  return JSON.stringify([state, problem?.fault ? problem.code : problem !== undefined]);
}

/** An entry with no more than its key and its defaults, so that a change from it tells what the entry is. */
function blank(spec: LedgerSpec, { fields, leftOut }: EntryValues): EntryValues {
  const usual = keyFields(spec, fields);
  for (const { name, fallback } of spec.operation.fields.values()) {
    if (fallback !== undefined && fallback === fields[name]) usual[name] = fields[name];
  }
  return { fields: usual, labels: {}, leftOut };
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

/** The history is read whole, so each of its values is bounded. */
function shorten(value: Json): Json {
  if (typeof value === 'string') return clip(value);
  if (typeof value !== 'object' || value === null) return value;
  const text = JSON.stringify(value);
  return clip(text) === text ? value : clip(text);
}
