import { Problem } from '../problems/problem.js';
import type { BoundRow } from './bind-rows.js';
import { findChanges, hasFields } from './fields.js';
import { fileProblem, rowsProblem } from './files/rows.js';
import type { Listed } from './ledger.js';
import type { Existing, Plan, Step } from './plan.js';
import { wantedByRow, withWanted } from './rules.js';
import { excessOf, findOversize, tooMuchText } from './sizes.js';
import { findWarnings } from './warnings.js';

export interface PlanOptions {
  prune?: boolean | undefined;
  force?: boolean | undefined;
  limits: { ledgerEntries: number; ledgerCharacters: number };
}

// A file that was cut short, or the wrong one, must not empty a line-up.
const MAX_PRUNED_PERCENT = 30;
const LEAST_GUARDED = 10;

/** Pure. It throws where the apply must not begin. */
export function makePlan(site: Existing[], rows: BoundRow[], options: PlanOptions): Plan {
  const { prune = false } = options;
  if (prune && rows.length === 0)
    throw fileProblem('The file has no rows, so a prune would forget every entry.');
  const lacking = new Map(
    site.map(({ upstream, entries, isChosen }) => [
      upstream,
      new Map(isChosen ? entries.map((entry) => [entry.key, entry]) : []),
    ]),
  );
  const steps = rows.map((row) => {
    const entries = lacking.get(row.upstream)!;
    const before = entries.get(row.key);
    entries.delete(row.key);
    return planStep(row, before);
  });
  const absent = site.flatMap((existing) => {
    const own = [...lacking.get(existing.upstream)!.values()];
    assertSafe(
      existing,
      steps.filter(({ upstream }) => upstream === existing.upstream),
      prune ? own : [],
      options,
    );
    return own;
  });
  return { steps, absent, prune, warnings: findWarnings(site, steps, prune ? absent : []) };
}

function planStep(row: BoundRow, before: Listed | undefined): Step {
  const { upstream, spec } = row;
  const wanted = wantedByRow(spec, before, row);
  const step = { upstream, spec, row, before, changes: before ? findChanges(spec, before, wanted) : [] };
  const problem = findOversize(wanted);
  if (problem) return { ...step, result: 'failed', entry: before ?? wanted, problem };
  if (!before) return { ...step, result: 'new', entry: wanted };
  const isKnown = before.state === 'failed' || hasFields(spec, before, wanted);
  return { ...step, result: isKnown ? 'known' : 'differs', entry: withWanted(spec, before, wanted) };
}

function assertSafe(
  { upstream, entries }: Existing,
  steps: Step[],
  pruned: Listed[],
  { force, limits }: PlanOptions,
): void {
  if (
    !force &&
    entries.length >= LEAST_GUARDED &&
    100 * pruned.length > MAX_PRUNED_PERCENT * entries.length
  ) {
    const detail = `This would forget ${pruned.length} of the ${entries.length} entries of upstream "${upstream}", which is over ${MAX_PRUNED_PERCENT}%. If that is meant, add force=true, or --force to the command.`;
    throw rowsProblem([{ pointer: '/force', detail }]);
  }
  const sum = <T>(items: readonly T[], count: (item: T) => number): number =>
    items.reduce((total, item) => total + count(item), 0);
  const total = entries.length - pruned.length + sum(steps, ({ result }) => Number(result === 'new'));
  if (total > Math.max(limits.ledgerEntries, entries.length - pruned.length)) {
    const detail = `These rows would make ${total} entries, and limits.ledgerEntries is ${limits.ledgerEntries}. Forget some entries, or raise it.`;
    throw new Problem('store-full', detail, { outcome: 'not-sent' });
  }
  const growth =
    sum(steps, ({ entry, before, problem }) => (problem ? 0 : excessOf(entry) - excessOf(before))) -
    sum(pruned, excessOf);
  if (growth > 0 && sum(entries, excessOf) + growth > limits.ledgerCharacters)
    throw tooMuchText(limits.ledgerCharacters);
}
