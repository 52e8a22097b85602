import type { LedgerSpec } from '../operations/ledger-spec.js';
import { Problem } from '../problems/problem.js';
import { fieldsMatch, keyFields, mergeLabels } from './fields.js';
import {
  type Attempt,
  type Entry,
  type EntryId,
  type LedgerRecord,
  problemToStored,
  type EntryValues,
} from './record.js';

// The rules by which rows and the upstream's replies change an entry. There is no I/O here, so the memory, disk and
// Redis stores all behave alike.

/** The possible results of sending an entry to its upstream. `afterReply` decides between them. */
export const RESULTS = ['created', 'present', 'differs', 'occupied', 'failed', 'unknown'] as const;
/** The result of sending one entry to its upstream, as an apply or a restore reports it. */
export type SendResult = (typeof RESULTS)[number];

/** The upstream's reply as a ledger needs it: the id of what was created, or the problem if the call failed. */
export type UpstreamReply = { id: EntryId | undefined } | Problem;

/** Returns an entry's desired values: those of its waiting change if it has one, and otherwise its own. */
export function wantedOf(entry: EntryValues & Pick<Entry, 'wanted'>): EntryValues {
  const { fields, labels, leftOut } = entry.wanted ?? entry;
  return { fields, labels, leftOut };
}

/** Returns a record's entry as far as it is known now, treating each open call as one that got no reply. */
export function currentEntry(
  spec: LedgerSpec,
  { entry, attempts, removals }: LedgerRecord,
): Entry | undefined {
  const start: Entry | undefined = entry && removals ? { ...entry, doubt: entry.doubt ?? 'deleted' } : entry;
  return attempts.reduce((before, attempt) => afterNoReply(spec, before, attempt), start);
}

/** Whether the last call for the entry's desired values was rejected or got no reply. A conflict does not count. */
export function hasFailed({ problem, isProblemOfSingleWrite }: Entry): boolean {
  return problem !== undefined && problem.code !== 'conflict' && !isProblemOfSingleWrite;
}

/** Returns the desired values after a row or a single write is merged into an entry. Omitted labels are retained. */
function mergeValues(spec: LedgerSpec, entry: Entry | undefined, given: EntryValues): EntryValues {
  const base = entry?.wanted && fieldsMatch(spec, entry.wanted, given) ? entry.wanted : entry;
  return {
    fields: given.fields,
    labels: mergeLabels(spec, base?.labels ?? {}, given.labels),
    leftOut: given.leftOut,
  };
}

/**
 * Returns the desired values after a row is merged into an entry. The entry's spelling of the key fields is retained,
 * because an upstream may treat another spelling of a host as another destination.
 */
export function wantedByRow(
  spec: LedgerSpec,
  entry: Entry | undefined,
  row: EntryValues & { isListed?: boolean | undefined },
): EntryValues {
  if (!entry) return mergeValues(spec, entry, row);
  const { fields, leftOut } = wantedOf(entry);
  // A listing shows computed defaults as if they had been given. Applying it unchanged must leave them computed.
  const stillOmitted = leftOut.filter(
    (name) =>
      row.isListed &&
      !row.leftOut.includes(name) &&
      [fields[name], entry.fields[name]].includes(row.fields[name]),
  );
  return mergeValues(spec, entry, {
    fields: { ...row.fields, ...keyFields(spec, entry.fields) },
    labels: row.labels,
    leftOut: [...row.leftOut, ...stillOmitted],
  });
}

/**
 * Returns the entry with new desired values. They replace its own at once, unless different fields may be running on
 * the upstream. In that case they wait in `wanted`, together with their labels.
 */
export function withWanted(spec: LedgerSpec, entry: Entry, wanted: EntryValues): Entry {
  if (!entry.mayBeRunning) return { ...entry, ...wanted };
  if (!fieldsMatch(spec, entry, wanted)) return { ...entry, wanted };
  return { ...entry, labels: wanted.labels, leftOut: wanted.leftOut, wanted: undefined };
}

type CallFindings = Pick<Entry, 'state' | 'id' | 'checkedAt' | 'problem' | 'confirmation' | 'doubt'>;

/**
 * Returns the entry after the upstream has accepted a call, or may have. Any values that have become the desired ones
 * since the call was sent keep waiting.
 */
function withSent(
  spec: LedgerSpec,
  before: Entry | undefined,
  attempt: Attempt,
  { state, id, checkedAt, problem, confirmation, doubt }: CallFindings,
): Entry {
  const { fields, labels, leftOut } = mergeValues(spec, attempt.keepsWanted ? undefined : before, attempt);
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

/** Returns the entry after a call that got no reply, and so may or may not have taken effect. */
function afterNoReply(spec: LedgerSpec, before: Entry | undefined, attempt: Attempt): Entry {
  if (before?.mayBeRunning)
    return fieldsMatch(spec, before, attempt) ? before : { ...before, doubt: 'replaced' };
  const state = before?.state === 'occupied' ? 'occupied' : 'unknown';
  return withSent(spec, before, attempt, {
    state,
    checkedAt: before?.checkedAt ?? attempt.startedAt,
    problem: before?.problem,
  });
}

/** What `afterReply` needs to know about a call, besides its values and its reply. */
export interface CallContext {
  now: number;
  /** The upstream's epoch, which each outage advances, now and when the call began. */
  epoch: number;
  epochAtStart: number;
  /** The operator asserts that whatever the call conflicts with is exactly what the call asks for. */
  assumeRunning?: boolean | undefined;
}

/**
 * Interprets the upstream's reply to a call, and returns the call's result with the updated entry.
 * docs/reference/ledger.md has these rules as a table.
 */
export function afterReply(
  spec: LedgerSpec,
  before: Entry | undefined,
  attempt: Attempt,
  reply: UpstreamReply,
  { now: checkedAt, epoch, epochAtStart, assumeRunning }: CallContext,
): { result: SendResult; entry: Entry | undefined; isAssumed?: boolean } {
  const confirmation = { at: checkedAt, epoch: epochAtStart };
  const running = (id: EntryId | undefined, doubt?: Entry['doubt']): Entry =>
    withSent(spec, before, attempt, { state: 'created', id, checkedAt, confirmation, doubt });

  if (!(reply instanceof Problem)) {
    // A reply from before an outage can arrive after that of a later call, whose fields may then be the running ones.
    const isOvertaken = epochAtStart < epoch && before?.mayBeRunning && before.checkedAt >= attempt.startedAt;
    const doubt = isOvertaken ? afterNoReply(spec, before, attempt).doubt : undefined;
    return { result: 'created', entry: running(reply.id, doubt) };
  }

  const isProblemOfSingleWrite = (!attempt.keepsWanted && !(before && hasFailed(before))) || undefined;
  const failure = { checkedAt, problem: problemToStored(reply), isProblemOfSingleWrite };
  if (reply.extras.outcome === 'unknown' || reply.code === 'internal-error')
    return { result: 'unknown', entry: { ...afterNoReply(spec, before, attempt), ...failure } };
  if (reply.code !== 'conflict') return { result: 'failed', entry: before && { ...before, ...failure } };

  const isSame = before?.state === 'created' && fieldsMatch(spec, before, attempt);
  if (assumeRunning && (!isSame || before.doubt === 'replaced'))
    return { result: 'present', entry: running(undefined), isAssumed: true };
  if (before?.state !== 'created')
    return { result: 'occupied', entry: before && { ...before, ...failure, state: 'occupied' } };

  // The conflict shows that something is running there, though not whether another call has replaced it.
  const doubt = before.doubt === 'replaced' ? before.doubt : undefined;
  const confirmed = { ...before, ...failure, confirmation, doubt };
  return isSame
    ? { result: 'present', entry: { ...confirmed, problem: undefined } }
    : { result: 'differs', entry: confirmed };
}
