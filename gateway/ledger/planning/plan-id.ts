import { hash } from 'node:crypto';
import { Problem } from '../../problems/problem.js';
import type { JsonObject } from '../../support/json.js';
import { givenFields } from '../fields.js';
import type { Entry, EntryValues, Removal } from '../record.js';
import { currentEntry, wantedOf } from '../rules.js';
import type { Records } from '../stored/records.js';
import type { Plan, PlanStep } from './plan.js';

type FingerprintedEntry = EntryValues & Pick<Entry, 'wanted'> & { removed?: Removal | undefined };

const sorted = (values: JsonObject): unknown[] => Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));

/**
 * Serializes an entry's desired values, so that the text changes only when someone edits or removes the entry. The
 * state and the computed defaults are omitted, so that a restore does not make a plan stale.
 */
function fingerprintOf(entry: FingerprintedEntry | undefined): string {
  if (!entry) return 'nothing';
  const wanted = wantedOf(entry);
  return JSON.stringify([entry.removed !== undefined, sorted(givenFields(wanted)), sorted(wanted.labels)]);
}

/** Returns a plan's id: a digest of its rows, and of the desired values of every entry that it would change. */
export function planIdOf({ steps, absent, prune }: Plan): string {
  const rows = steps.map(({ upstream, row, before, replaces }) => [
    upstream,
    row.key,
    fingerprintOf(row),
    fingerprintOf(before),
    replaces && [replaces.upstream, replaces.key, fingerprintOf(replaces)],
  ]);
  const pruned = prune ? absent.map((entry) => [entry.upstream, entry.key, fingerprintOf(entry)]) : [];
  const digests = [...rows, 'pruned', ...pruned].map((part) =>
    hash('sha256', JSON.stringify(part), 'base64url'),
  );
  return hash('sha256', digests.join(), 'hex').slice(0, 32);
}

/** Whether the entry under this key still has the desired values that it had when `listed` was read. */
export function isUnchangedSinceRead(
  records: Records,
  key: string,
  listed: FingerprintedEntry | undefined,
): boolean {
  const record = records.read(key);
  const entry = record && currentEntry(records.spec, record);
  return fingerprintOf(entry && { ...entry, removed: record.removed }) === fingerprintOf(listed);
}

/**
 * Throws `plan-changed` if a step's entry has been edited since the plan was made. An apply can take long, so it checks
 * each row again just before sending it, and thereby overwrites no change that was made in the meantime.
 */
export function assertAsPlanned(
  records: Records,
  { row, before, entry, replaces, isLinked }: PlanStep,
): void {
  // The row's own values may have been recorded already, by a swap or by a call that was recalled.
  const isTargetAsPlanned =
    isUnchangedSinceRead(records, row.key, before) || isUnchangedSinceRead(records, row.key, entry);
  const moved = !isLinked && replaces?.upstream === row.upstream ? replaces : undefined;
  if (!isTargetAsPlanned || (moved && !isUnchangedSinceRead(records, moved.key, moved)))
    throw planChangedProblem(
      'Someone changed this entry while the rows were being applied, so its row was not.',
    );
}

/** Returns the `plan-changed` problem, with advice to review a new dry run appended to `detail`. */
export function planChangedProblem(detail: string): Problem {
  return new Problem('plan-changed', `${detail} Make a new dry run, and review that.`, {
    outcome: 'not-sent',
  });
}
