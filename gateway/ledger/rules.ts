import type { LedgerSpec } from '../operations/ledger-spec.js';
import { Problem } from '../problems/problem.js';
import { hasFields, keyFields, mergeLabels } from './fields.js';
import {
  type Attempt,
  type Entry,
  type Id,
  type LedgerRecord,
  problemToStored,
  type EntryValues,
} from './record.js';

// How rows and answers change an entry. There is no I/O here, so memory, disk and Redis cannot differ.

export const RESULTS = ['created', 'present', 'differs', 'occupied', 'failed', 'unknown'] as const;
export type Result = (typeof RESULTS)[number];

/** What the upstream said to a call. */
export type UpstreamAnswer = { id: Id | undefined } | Problem;

export function wantedOf(entry: EntryValues & Pick<Entry, 'wanted'>): EntryValues {
  const { fields, labels, leftOut } = entry.wanted ?? entry;
  return { fields, labels, leftOut };
}

/** The entry as far as is known: each open call counts as one that got no answer. */
export function currentEntry(
  spec: LedgerSpec,
  { entry, attempts, removals }: LedgerRecord,
): Entry | undefined {
  const start: Entry | undefined = entry && removals ? { ...entry, doubt: entry.doubt ?? 'deleted' } : entry;
  return attempts.reduce((before, attempt) => afterSilence(spec, before, attempt), start);
}

/** Whether the last call for what the entry wants was refused or got no answer. A conflict is no failure. */
export function hasFailed({ problem, isProblemOfSingleWrite }: Entry): boolean {
  return problem !== undefined && problem.code !== 'conflict' && !isProblemOfSingleWrite;
}

/** What is wanted once a row or a single write is laid over an entry. Labels that it does not give stay. */
function layOver(spec: LedgerSpec, entry: Entry | undefined, given: EntryValues): EntryValues {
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
  row: EntryValues & { isListed?: boolean | undefined },
): EntryValues {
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
export function withWanted(spec: LedgerSpec, entry: Entry, wanted: EntryValues): Entry {
  if (!entry.mayBeRunning) return { ...entry, ...wanted };
  if (!hasFields(spec, entry, wanted)) return { ...entry, wanted };
  return { ...entry, labels: wanted.labels, leftOut: wanted.leftOut, wanted: undefined };
}

type Finding = Pick<Entry, 'state' | 'id' | 'checkedAt' | 'problem' | 'confirmation' | 'doubt'>;

/** The upstream has taken a call, or may have. What has been wanted since the call left goes on waiting. */
function withSent(
  spec: LedgerSpec,
  before: Entry | undefined,
  attempt: Attempt,
  { state, id, checkedAt, problem, confirmation, doubt }: Finding,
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
    confirmation,
    doubt,
  };
  return before && attempt.keepsWanted ? withWanted(spec, sent, wantedOf(before)) : sent;
}

function afterSilence(spec: LedgerSpec, before: Entry | undefined, attempt: Attempt): Entry {
  if (before?.mayBeRunning)
    return hasFields(spec, before, attempt) ? before : { ...before, doubt: 'replaced' };
  const state = before?.state === 'occupied' ? 'occupied' : 'unknown';
  return withSent(spec, before, attempt, {
    state,
    checkedAt: before?.checkedAt ?? attempt.startedAt,
    problem: before?.problem,
  });
}

/** The circumstances of an answer. */
export interface CallContext {
  now: number;
  /** The upstream's epoch, which each outage advances, now and when the call began. */
  epoch: number;
  epochAtStart: number;
  /** The operator vouches that whatever the call conflicts with is the very thing that it asks for. */
  assumeRunning?: boolean | undefined;
}

/** What an answer means, and the entry that it leaves. docs/reference/ledger.md has this as a table. */
export function afterAnswer(
  spec: LedgerSpec,
  before: Entry | undefined,
  attempt: Attempt,
  answer: UpstreamAnswer,
  { now: checkedAt, epoch, epochAtStart, assumeRunning }: CallContext,
): { result: Result; entry: Entry | undefined; isAssumed?: boolean } {
  const confirmation = { at: checkedAt, epoch: epochAtStart };
  const running = (id: Id | undefined, doubt?: Entry['doubt']): Entry =>
    withSent(spec, before, attempt, { state: 'created', id, checkedAt, confirmation, doubt });

  if (!(answer instanceof Problem)) {
    // An answer from before an outage can arrive after that of a later call, whose fields may then be the running ones.
    const isOvertaken = epochAtStart < epoch && before?.mayBeRunning && before.checkedAt >= attempt.startedAt;
    const doubt = isOvertaken ? afterSilence(spec, before, attempt).doubt : undefined;
    return { result: 'created', entry: running(answer.id, doubt) };
  }

  const isProblemOfSingleWrite = (!attempt.keepsWanted && !(before && hasFailed(before))) || undefined;
  const trouble = { checkedAt, problem: problemToStored(answer), isProblemOfSingleWrite };
  if (answer.extras.outcome === 'unknown' || answer.code === 'internal-error')
    return { result: 'unknown', entry: { ...afterSilence(spec, before, attempt), ...trouble } };
  if (answer.code !== 'conflict') return { result: 'failed', entry: before && { ...before, ...trouble } };

  const isSame = before?.state === 'created' && hasFields(spec, before, attempt);
  if (assumeRunning && (!isSame || before.doubt === 'replaced'))
    return { result: 'present', entry: running(undefined), isAssumed: true };
  if (before?.state !== 'created')
    return { result: 'occupied', entry: before && { ...before, ...trouble, state: 'occupied' } };

  // The conflict shows that something is running there, though not whether another call has replaced it.
  const doubt = before.doubt === 'replaced' ? before.doubt : undefined;
  const confirmed = { ...before, ...trouble, confirmation, doubt };
  return isSame
    ? { result: 'present', entry: { ...confirmed, problem: undefined } }
    : { result: 'differs', entry: confirmed };
}
