import { bindRows } from '../bind-rows.js';
import { findChanges } from '../fields.js';
import { reserveRows, type Row } from '../files/rows.js';
import type { Ledger, ListedEntry, LedgerSelection } from '../ledger.js';
import { listTogether, MEMORY_WEIGHTS } from '../list-together.js';
import { makePlan, type PlanOptions } from '../planning/make-plan.js';
import { siteKey } from '../planning/moves.js';
import { assertAsPlanned, isUnchangedSinceRead, planChangedProblem, planIdOf } from '../planning/plan-id.js';
import type { Plan, EntryReport, PlanStep } from '../planning/plan.js';
import { currentEntry, wantedByRow, wantedOf } from '../rules.js';
import type { Records } from '../stored/records.js';
import { readCurrent, recordWanted } from '../stored/transactions.js';
import { forgetEntry, trimToStop } from './forget.js';
import { type SendOptions, sendAll } from './send-all.js';

/** The options of an apply that its caller chooses: `prune`, `force`, `assumeRunning` and `planId`. */
export interface ApplyOptions extends Omit<PlanOptions, 'limits' | 'hidesEntries'> {
  /** The id that a dry run returned. If it is given, the apply is rejected unless its plan is still the same. */
  planId?: string | undefined;
}

/**
 * Validates the rows and computes what applying them would do. Throws if they must not be applied. It calls no upstream
 * and stores nothing.
 */
export async function planRows(
  { ledgers, isSite, site, hidesEntries, memory }: LedgerSelection,
  rows: Row[],
  options: ApplyOptions,
): Promise<Plan> {
  const { limits } = ledgers[0]!.config;
  await reserveRows(rows, memory);
  const bound = bindRows(rows, ledgers, isSite, limits.nesting);
  const named = new Set((isSite ? bound : ledgers).map(({ upstream }) => upstream));
  const movedFrom = new Set(bound.map(({ replaces }) => replaces?.upstream));
  const others = site.filter(({ upstream }) => !ledgers.some((ledger) => ledger.upstream === upstream));
  const all = [...ledgers, ...others];
  const touched = all.filter(({ upstream }) => named.has(upstream) || movedFrom.has(upstream));
  for (const conflict of await Promise.all(touched.map((ledger) => ledger.identityConflict())))
    if (conflict) throw conflict;

  const optional = all.filter((ledger) => !touched.includes(ledger));
  const contents = await listTogether(touched, memory, { optional, rowCount: rows.length });
  const existing = all.map((ledger) => ({
    upstream: ledger.upstream,
    spec: ledger.spec,
    ...contents.get(ledger)!,
    isChosen: named.has(ledger.upstream),
  }));
  const plan = makePlan(existing, bound, { ...options, limits, hidesEntries });
  if (options.planId === undefined) return plan;
  if (options.planId === planIdOf(plan)) return { ...plan, isReviewed: true };
  throw planChangedProblem(
    'Nothing was changed: the rows differ from those of the reviewed plan, or someone has changed an entry of it since.',
  );
}

/** Carries out a plan, and returns a report for each row. */
export async function apply(ledgers: Ledger[], plan: Plan, options: SendOptions): Promise<EntryReport[]> {
  const { steps, isReviewed, assumeRunning } = plan;
  const forget = (entry: ListedEntry): Promise<unknown> =>
    forgetEntry(
      ledgers.find(({ upstream }) => upstream === entry.upstream)!,
      entry.key,
      options.by,
      (records) => !isReviewed || isUnchangedSinceRead(records, entry.key, entry),
    );

  const rowKeys = new Set(steps.map(({ row }) => siteKey(row)));
  const linked = steps.filter(({ isLinked }) => isLinked);
  await Promise.all(ledgers.map((ledger) => recordLinkedRows(ledger, linked, plan, options.by)));
  await Promise.all(
    linked.flatMap(({ replaces }) => (rowKeys.has(siteKey(replaces!)) ? [] : forget(replaces!))),
  );
  // Pruning comes before the calls, so that no restore brings back an absent entry while the rows are sent.
  if (plan.prune) await Promise.all(plan.absent.map(forget));

  const tasks = steps.map((step) => {
    const { upstream, spec, entry, before, changes, replaces, isLinked, row } = step;
    return {
      upstream,
      spec,
      // This is reported if the call stores nothing. For a move, `before` may be another, removed entry.
      entry: replaces && !isLinked ? entry : (before ?? entry),
      changes,
      replaces,
      key: row.key,
      step,
      isReviewed,
      assumeRunning,
    };
  });
  const reports = await sendAll(ledgers, tasks, options, async ({ result, upstream, replaces }, { step }) => {
    // A move within one ledger removes the old entry in the transaction that records the reply. A transaction cannot
    // span two ledgers, so a move between upstreams removes it here.
    const hasArrived = result === 'created' || result === 'present';
    if (hasArrived && replaces && replaces.upstream !== upstream && !step!.isLinked) await forget(replaces);
  });
  if (plan.prune || steps.some(({ replaces }) => replaces))
    await Promise.all(ledgers.map((ledger) => trimToStop(ledger, { isReserved: true })));
  return reports;
}

/** Records all rows of a swap in one transaction, so that an interruption cannot leave one channel overwritten. */
async function recordLinkedRows(
  ledger: Ledger,
  linked: PlanStep[],
  { isReviewed }: Plan,
  by: string,
): Promise<void> {
  const own = linked.filter(({ upstream }) => upstream === ledger.upstream);
  if (own.length === 0) return;
  function recordAll(records: Records): void {
    if (isReviewed) for (const step of own) assertAsPlanned(records, step);
    for (const { row } of own) {
      const record = readCurrent(records, row.key) ?? { key: row.key, attempts: [] };
      recordWanted(records, record, wantedByRow(ledger.spec, currentEntry(ledger.spec, record), row), by);
    }
  }
  await ledger.update(recordAll, own.length);
}

/**
 * Sends the desired values of every entry to its upstream again, as is needed after a reboot, and returns a report for
 * each entry. A ledger with an identity conflict (the config and the store disagree about which upstream owns it) gets
 * no calls, but does not hold up the others. Throws if every ledger has such a conflict.
 */
export async function restore(
  { ledgers, memory }: Pick<LedgerSelection, 'ledgers' | 'memory'>,
  options: SendOptions,
): Promise<EntryReport[]> {
  const conflicts = await Promise.all(ledgers.map((ledger) => ledger.identityConflict()));
  if (conflicts.every(Boolean) && conflicts[0]) throw conflicts[0];
  const lists = await listTogether(ledgers, memory, { weight: MEMORY_WEIGHTS.restore });
  const entries = [...lists.values()].flatMap((contents) => contents.entries);
  const tasks = entries.map((entry) => {
    const { upstream, spec, key } = entry;
    return { upstream, spec, key, entry, changes: findChanges(spec, entry, wantedOf(entry)) };
  });
  return sendAll(ledgers, tasks, options);
}
