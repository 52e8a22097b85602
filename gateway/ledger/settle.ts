import { Problem } from '../problems/problem.js';
import { afterSilence, type Attempt, type Entry, type Id, mergeLabels, problemToStored } from './record.js';

export const RESULTS = ['created', 'present', 'differs', 'occupied', 'failed', 'unknown'] as const;
export type Result = (typeof RESULTS)[number];

/** What became of a call. */
export type Ending = { id: Id | undefined } | Problem;

export interface Settlement {
  attempt: Attempt;
  ending: Ending;
  /** A row of a file is wanted even if the upstream refuses it. A lone POST is not. */
  isWanted: boolean;
  /** The entry's fields are the attempt's. */
  isSame: () => boolean;
  at: number;
}

/** The whole table of answers and entries, with no I/O. */
export function settle(
  before: Entry | undefined,
  settlement: Settlement,
): { result: Result; entry: Entry | undefined } {
  const { attempt, ending, isWanted, isSame, at } = settlement;
  const { fields } = attempt;
  const labels = mergeLabels(before, attempt.labels);
  const createdAt = before?.createdAt ?? attempt.startedAt;
  if (!(ending instanceof Problem)) {
    const entry: Entry = {
      fields,
      labels,
      state: 'created',
      id: ending.id,
      mayBeRunning: true,
      createdAt,
      checkedAt: at,
    };
    return { result: 'created', entry };
  }

  const problem = problemToStored(ending);
  if (ending.extras.outcome === 'unknown' || ending.code === 'internal-error') {
    const entry = { ...afterSilence(before, attempt), ...(isWanted && { labels }), checkedAt: at, problem };
    return { result: 'unknown', entry };
  }

  const fresh: Entry = { fields, labels, state: 'failed', mayBeRunning: false, createdAt, checkedAt: at };
  const older =
    before && isWanted ? { ...before, labels, fields: before.mayBeRunning ? before.fields : fields } : before;
  const kept = older ?? (isWanted ? fresh : undefined);
  const change = (changes: Partial<Entry>): Entry | undefined =>
    kept && { ...kept, checkedAt: at, problem, ...changes };
  if (ending.code !== 'conflict') return { result: 'failed', entry: change({}) };
  if (before?.state !== 'created') return { result: 'occupied', entry: change({ state: 'occupied' }) };
  return isSame()
    ? { result: 'present', entry: change({ problem: undefined }) }
    : { result: 'differs', entry: change({}) };
}
