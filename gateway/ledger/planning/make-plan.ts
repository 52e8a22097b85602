import { Problem } from '../../problems/problem.js';
import type { BoundRow } from '../bind-rows.js';
import { findChanges, fieldsMatch } from '../fields.js';
import { fileProblem, rowsProblem } from '../files/rows.js';
import type { ListedEntry } from '../ledger.js';
import type { ExistingLedger, Plan, PlanStep } from './plan.js';
import { wantedByRow, withWanted } from '../rules.js';
import { excessCharactersOf, findOversizeProblem, characterLimitProblem } from '../sizes.js';
import { findMoves, type Move, siteKey, withLabelsOf } from './moves.js';
import { findWarnings } from './warnings.js';

/** The choices and limits that shape a plan. */
export interface PlanOptions {
  /** Forget the entries that have no row. */
  prune?: boolean | undefined;
  /** Allow a prune to forget more than `MAX_PRUNED_PERCENT` of a ledger. */
  force?: boolean | undefined;
  /** When the upstream reports a conflict for a row, assume that the row itself is what is running. */
  assumeRunning?: boolean | undefined;
  /** See `LedgerSelection.hidesEntries`. */
  hidesEntries?: boolean | undefined;
  limits: { ledgerEntries: number; ledgerCharacters: number };
}

// A file that was cut short, or the wrong one, must not empty a line-up.
const MAX_PRUNED_PERCENT = 30;
const MIN_GUARDED_ENTRIES = 10;

/**
 * Compares the rows with the stored entries and returns what an apply would do, without any I/O. Throws if the apply
 * must not begin, as when it would prune too much or exceed a limit.
 */
export function makePlan(site: ExistingLedger[], rows: BoundRow[], options: PlanOptions): Plan {
  const { prune = false, assumeRunning = false } = options;
  if (prune && rows.length === 0)
    throw fileProblem('The file has no rows, so a prune would forget every entry.');
  const bySiteKey = (listed: ListedEntry[]): Map<string, ListedEntry> =>
    new Map(listed.map((entry) => [siteKey(entry), entry]));
  const entries = bySiteKey(site.flatMap((existing) => existing.entries));
  const toStop = bySiteKey(site.flatMap((existing) => existing.toStop));
  const moves = findMoves(rows, entries);
  const steps = rows.map((row) =>
    planStep(row, entries.get(siteKey(row)) ?? toStop.get(siteKey(row)), moves.get(row)),
  );

  const inRows = new Set(steps.map(({ before }) => before));
  const replaced = new Set(steps.map(({ replaces }) => replaces));
  const absent = site.flatMap((existing) => {
    const withoutRow = existing.entries.filter((entry) => !inRows.has(entry));
    const own = existing.isChosen ? withoutRow.filter((entry) => !replaced.has(entry)) : [];
    const ownSteps = steps.filter(({ upstream }) => upstream === existing.upstream);
    assertSafe(
      existing,
      ownSteps,
      prune ? own : [],
      withoutRow.filter((entry) => replaced.has(entry)),
      options,
    );
    return own;
  });
  const warnings = findWarnings(site, steps, prune ? absent : [], options);
  return { steps, absent, prune, assumeRunning, isReviewed: false, warnings };
}

function planStep(given: BoundRow, before: ListedEntry | undefined, move: Move | undefined): PlanStep {
  const row = move ? withLabelsOf(move.replaces, given) : given;
  const { upstream, spec } = row;
  const wanted = wantedByRow(spec, before, row);
  const isUnlinkedMove = move !== undefined && !move.isLinked;
  const origin = isUnlinkedMove ? move.replaces : before;
  const step = {
    upstream,
    spec,
    row,
    before,
    ...move,
    changes: origin ? findChanges(spec, origin, wanted) : [],
  };
  const problem = findOversizeProblem(wanted);
  if (problem) return { ...step, result: 'failed', entry: before ?? wanted, problem };
  if (!before) return { ...step, result: 'new', entry: wanted };
  const isKnown = before.state === 'failed' || fieldsMatch(spec, before, wanted);
  // Unlike an ordinary row, a move that finds its key in use leaves no waiting change.
  if (!isKnown && isUnlinkedMove) return { ...step, result: 'differs', entry: wanted };
  const entry = withWanted(spec, before.removed ? withoutRemoval(before) : before, wanted);
  return { ...step, result: isKnown ? 'known' : 'differs', entry };
}

const withoutRemoval = (entry: ListedEntry): ListedEntry => ({ ...entry, removed: undefined });

/** Throws if the plan would prune too much of a ledger, or take it over its limits. */
function assertSafe(
  { upstream, entries }: ExistingLedger,
  steps: PlanStep[],
  pruned: ListedEntry[],
  movedAway: ListedEntry[],
  { force, limits }: PlanOptions,
): void {
  if (
    !force &&
    entries.length >= MIN_GUARDED_ENTRIES &&
    100 * pruned.length > MAX_PRUNED_PERCENT * entries.length
  ) {
    const detail = `This would forget ${pruned.length} of the ${entries.length} entries of upstream "${upstream}", which is over ${MAX_PRUNED_PERCENT}%. If that is meant, add force=true, or --force to the command.`;
    throw rowsProblem([{ pointer: '/force', detail }]);
  }
  const sum = <T>(items: readonly T[], count: (item: T) => number): number =>
    items.reduce((total, item) => total + count(item), 0);
  const activeBefore = ({ before }: PlanStep): ListedEntry | undefined =>
    before?.removed ? undefined : before;
  const added = steps.filter((step) => !step.problem && !activeBefore(step));
  const total = entries.length - pruned.length - movedAway.length + added.length;
  if (total > Math.max(limits.ledgerEntries, entries.length - pruned.length)) {
    const detail = `These rows would make ${total} entries, and limits.ledgerEntries is ${limits.ledgerEntries}. Forget some entries, or raise it.`;
    throw new Problem('store-full', detail, { outcome: 'not-sent' });
  }
  const growth =
    sum(steps, (step) =>
      step.problem ? 0 : excessCharactersOf(step.entry) - excessCharactersOf(activeBefore(step)),
    ) - sum([...pruned, ...movedAway], excessCharactersOf);
  if (growth > 0 && sum(entries, excessCharactersOf) + growth > limits.ledgerCharacters)
    throw characterLimitProblem(limits.ledgerCharacters);
}
