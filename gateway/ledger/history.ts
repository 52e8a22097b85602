import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Json, JsonObject } from '../support/json.js';
import { type Change, findChanges, hasFields, keyFields } from './fields.js';
import { clip, type Entry, type Values } from './record.js';
import { type Result, wantedOf } from './rules.js';

export const ACTIONS = [
  'created',
  'restored',
  'changed',
  'wanted',
  'failed',
  'forgotten',
  'adopted',
] as const;

/** What happened to an entry, or with an empty key to the ledger. */
export interface Happening {
  action: (typeof ACTIONS)[number];
  key: JsonObject;
  changes: Change[];
  detail?: Json | undefined;
}

export interface HistoryEvent extends Happening {
  at: number;
  by: string;
}

/** What a row did to an entry, before anything was sent. */
export function describeRow(spec: LedgerSpec, before: Entry, after: Entry): Happening | undefined {
  const changes = findChanges(spec, wantedOf(before), wantedOf(after));
  if (changes.length === 0) return undefined;
  return after.wanted
    ? describe(spec, 'wanted', after, findChanges(spec, after, after.wanted))
    : describe(spec, 'changed', after, changes);
}

/** Gives nothing for a check that found things as they were. */
export function describeAnswer(
  spec: LedgerSpec,
  before: Entry | undefined,
  after: Entry,
  result: Result,
): Happening | undefined {
  if (result === 'created' && before?.mayBeRunning) {
    const changes = findChanges(spec, before, after);
    return describe(
      spec,
      changes.length === 0 || hasFields(spec, before, after) ? 'restored' : 'changed',
      after,
      changes,
    );
  }
  if (result === 'created')
    return describe(spec, 'created', after, findChanges(spec, blank(spec, after), after));
  if (result === 'present' || result === 'differs' || (before && troubleOf(before) === troubleOf(after)))
    return undefined;
  return { ...describe(spec, 'failed', after, []), detail: after.problem?.detail };
}

export function describeForgetting(spec: LedgerSpec, entry: Entry): Happening {
  return describe(spec, 'forgotten', entry, findChanges(spec, entry, blank(spec, entry)));
}

/** An upstream that is away gives one code and then another, which is no news. */
function troubleOf({ state, problem }: Entry): string {
  return JSON.stringify([state, problem?.fault ? problem.code : problem !== undefined]);
}

/** An entry with no more than its key and its defaults, so that a change from it tells what the entry is. */
function blank(spec: LedgerSpec, { fields, leftOut }: Values): Values {
  const usual = keyFields(spec, fields);
  for (const { name, fallback } of spec.operation.fields.values()) {
    if (fallback !== undefined && fallback === fields[name]) usual[name] = fields[name];
  }
  return { fields: usual, labels: {}, leftOut };
}

function describe(
  spec: LedgerSpec,
  action: Happening['action'],
  { fields }: Values,
  changes: Change[],
): Happening {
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
