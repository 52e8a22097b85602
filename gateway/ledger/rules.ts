import type { LedgerSpec } from '../operations/ledger-spec.js';
import { Problem } from '../problems/problem.js';
import { hasFields, keyFields, mergeLabels } from './fields.js';
import {
  type Attempt,
  type Entry,
  type Id,
  type LedgerRecord,
  problemToStored,
  type Values,
} from './record.js';

// How rows and answers change an entry. There is no I/O here, so memory, disk and Redis cannot differ.

export const RESULTS = ['created', 'present', 'differs', 'occupied', 'failed', 'unknown'] as const;
export type Result = (typeof RESULTS)[number];

/** What the upstream said to a call. */
export type Answer = { id: Id | undefined } | Problem;

export function wantedOf(entry: Values & Pick<Entry, 'wanted'>): Values {
  const { fields, labels, leftOut } = entry.wanted ?? entry;
  return { fields, labels, leftOut };
}

/** The entry as far as is known: an attempt counts as a call that got no answer. */
export function currentEntry(spec: LedgerSpec, { entry, attempts }: LedgerRecord): Entry | undefined {
  return attempts.reduce((before, attempt) => afterSilence(spec, before, attempt), entry);
}

/** What is wanted once a row or a single write is laid over an entry. Labels that it does not give stay. */
function layOver(spec: LedgerSpec, entry: Entry | undefined, given: Values): Values {
  const kept = entry?.wanted && hasFields(spec, entry.wanted, given) ? entry.wanted : entry;
  return {
    fields: given.fields,
    labels: mergeLabels(spec, kept?.labels ?? {}, given.labels),
    leftOut: given.leftOut,
  };
}

/** The same for a row. An upstream may take another spelling of a host for another destination, so the entry's stays. */
export function wantedByRow(
  spec: LedgerSpec,
  entry: Entry | undefined,
  row: Values & { isListed?: boolean | undefined },
): Values {
  if (!entry) return layOver(spec, entry, row);
  const { fields, leftOut } = wantedOf(entry);
  const stillLeftOut = leftOut.filter(
    (name) =>
      row.isListed &&
      !row.leftOut.includes(name) &&
      [fields[name], entry.fields[name]].includes(row.fields[name]),
  );
  return layOver(spec, entry, {
    fields: { ...row.fields, ...keyFields(spec, entry.fields) },
    labels: row.labels,
    leftOut: [...row.leftOut, ...stillLeftOut],
  });
}

/** The entry takes the values at once, unless other fields may be running. Then they wait, labels and all. */
export function withWanted(spec: LedgerSpec, entry: Entry, wanted: Values): Entry {
  if (!entry.mayBeRunning) return { ...entry, ...wanted };
  if (!hasFields(spec, entry, wanted)) return { ...entry, wanted };
  return { ...entry, labels: wanted.labels, leftOut: wanted.leftOut, wanted: undefined };
}

type Finding = Pick<Entry, 'state' | 'id' | 'checkedAt' | 'problem'>;

/** The upstream has taken a call, or may have. What has been wanted since the call left goes on waiting. */
function withSent(
  spec: LedgerSpec,
  before: Entry | undefined,
  attempt: Attempt,
  { state, id, checkedAt, problem }: Finding,
): Entry {
  const { fields, labels, leftOut } = layOver(spec, attempt.keepsWanted ? undefined : before, attempt);
  const createdAt = before?.createdAt ?? attempt.startedAt;
  const sent: Entry = {
    fields,
    labels,
    leftOut,
    state,
    id,
    mayBeRunning: true,
    createdAt,
    checkedAt,
    problem,
  };
  return before && attempt.keepsWanted ? withWanted(spec, sent, wantedOf(before)) : sent;
}

function afterSilence(spec: LedgerSpec, before: Entry | undefined, attempt: Attempt): Entry {
  if (before?.mayBeRunning) return before;
  const state = before?.state === 'occupied' ? 'occupied' : 'unknown';
  return withSent(spec, before, attempt, {
    state,
    checkedAt: before?.checkedAt ?? attempt.startedAt,
    problem: before?.problem,
  });
}

/** The whole table of answers and entries. */
export function afterAnswer(
  spec: LedgerSpec,
  before: Entry | undefined,
  attempt: Attempt,
  answer: Answer,
  checkedAt: number,
): { result: Result; entry: Entry | undefined } {
  if (!(answer instanceof Problem))
    return {
      result: 'created',
      entry: withSent(spec, before, attempt, { state: 'created', id: answer.id, checkedAt }),
    };

  const problem = problemToStored(answer);
  if (answer.extras.outcome === 'unknown' || answer.code === 'internal-error')
    return { result: 'unknown', entry: { ...afterSilence(spec, before, attempt), checkedAt, problem } };

  const refused = (changes: Partial<Entry> = {}): Entry | undefined =>
    before && { ...before, checkedAt, problem, ...changes };
  if (answer.code !== 'conflict') return { result: 'failed', entry: refused() };
  if (before?.state !== 'created') return { result: 'occupied', entry: refused({ state: 'occupied' }) };
  if (!hasFields(spec, before, attempt)) return { result: 'differs', entry: refused() };
  return { result: 'present', entry: refused({ problem: undefined }) };
}
