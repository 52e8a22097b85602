import { hash } from 'node:crypto';
import { Problem } from '../../problems/problem.js';
import type { JsonObject } from '../../support/json.js';
import { givenFields } from '../fields.js';
import type { Entry, EntryValues, Removal } from '../record.js';
import { currentEntry, wantedOf } from '../rules.js';
import type { Records } from '../stored/records.js';
import type { Plan, Step } from './plan.js';

type Wanting = EntryValues & Pick<Entry, 'wanted'> & { removed?: Removal | undefined };

const sorted = (values: JsonObject): unknown[] => Object.entries(values).sort(([a], [b]) => (a < b ? -1 : 1));

/**
 * What is wanted of an entry, as a text that only a person's change alters. It leaves out the state, and the fields
 * that are worked out at each sending, so that a restore does not make a plan stale.
 */
function fingerprintOf(entry: Wanting | undefined): string {
  if (!entry || entry.removed) return 'nothing';
  const wanted = wantedOf(entry);
  return JSON.stringify([sorted(givenFields(wanted)), sorted(wanted.labels)]);
}

/** A digest of the rows, and of what is wanted of every entry that the plan would change. */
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

/** Whether the same is wanted under this key as when `listed` was read. */
export function isAsListed(records: Records, key: string, listed: Wanting | undefined): boolean {
  const record = records.read(key);
  const entry = record && !record.removed ? currentEntry(records.spec, record) : undefined;
  return fingerprintOf(entry) === fingerprintOf(listed);
}

/** A long apply checks each row again when its time comes, so that it overwrites no change that was made meanwhile. */
export function assertAsPlanned(records: Records, { row, before, entry, replaces, isLinked }: Step): void {
  // The row's own values may have been recorded already, by a swap or by a call that was recalled.
  const isTargetAsPlanned = isAsListed(records, row.key, before) || isAsListed(records, row.key, entry);
  const moved = !isLinked && replaces?.upstream === row.upstream ? replaces : undefined;
  if (!isTargetAsPlanned || (moved && !isAsListed(records, moved.key, moved)))
    throw planChangedProblem(
      'Someone changed this entry while the rows were being applied, so its row was not.',
    );
}

export function planChangedProblem(detail: string): Problem {
  return new Problem('plan-changed', `${detail} Make a new dry run, and review that.`, {
    outcome: 'not-sent',
  });
}
