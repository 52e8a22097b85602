import { Problem, shuttingDownProblem, toProblem } from '../../problems/problem.js';
import { bindRows, type BoundRow } from '../bind-rows.js';
import { findChanges } from '../fields.js';
import type { Row } from '../files/rows.js';
import { forgetEntry } from './forget.js';
import type { Ledger } from '../ledger.js';
import { listTogether } from '../list-together.js';
import { makePlan, type PlanOptions } from '../make-plan.js';
import type { Plan, Report } from '../plan.js';
import { wantedOf } from '../rules.js';
import { type Author, sendWanted } from './send.js';

/** The ledgers that a request or a command is about. */
export interface Selection {
  ledgers: Ledger[];
  /** Its entries and rows have an `upstream`. */
  isSite: boolean;
}

export interface Run extends Author {
  /** Asked before each call. Those that are left are reported as not sent. */
  shouldStop(): boolean | Promise<boolean>;
  onReport?(report: Report, total: number): void;
}

/** A row or an entry to send, with its report as it stands before that. */
type Task = Omit<Report, 'result'> & { key: string; row?: BoundRow };

// These would fail for every row alike, and sixty wrong passwords in a row could lock an account.
const HOPELESS = new Set(['upstream-auth', 'upstream-tls']);

/** `site` is every ledger that a warning may speak of. It calls nobody and stores nothing. */
export async function planRows(
  { ledgers, isSite }: Selection,
  site: Ledger[],
  rows: Row[],
  options: Omit<PlanOptions, 'limits'>,
): Promise<Plan> {
  const { limits } = ledgers[0]!.config;
  const bound = bindRows(rows, ledgers, isSite, limits.nesting);
  const named = new Set((isSite ? bound : ledgers).map(({ upstream }) => upstream));
  const others = site.filter(({ upstream }) => !ledgers.some((ledger) => ledger.upstream === upstream));
  const all = [...ledgers, ...others];
  const chosen = all.filter(({ upstream }) => named.has(upstream));
  const beside = all.filter((ledger) => !chosen.includes(ledger));
  const lists = await listTogether(chosen, beside);
  const existing = all.map((ledger) => ({
    upstream: ledger.upstream,
    spec: ledger.spec,
    entries: lists.get(ledger)!,
    isChosen: chosen.includes(ledger),
  }));
  return makePlan(existing, bound, { ...options, limits });
}

/** Prunes first, so that no restore brings back an absent entry while the rows are sent. */
export async function apply(
  { ledgers }: Selection,
  { steps, absent, prune }: Plan,
  run: Run,
): Promise<Report[]> {
  const ledgerOf = (name: string): Ledger => ledgers.find(({ upstream }) => upstream === name)!;
  if (prune)
    await Promise.all(absent.map(({ upstream, key }) => forgetEntry(ledgerOf(upstream), key, run.by)));
  return sendSideBySide(
    ledgers,
    steps.map(({ upstream, spec, entry, before, changes, row }) => ({
      upstream,
      spec,
      entry: before ?? entry,
      changes,
      row,
      key: row.key,
    })),
    run,
  );
}

export async function restore({ ledgers }: Selection, run: Run): Promise<Report[]> {
  const entries = [...(await listTogether(ledgers)).values()].flat();
  const tasks = entries.map((entry) => {
    const { upstream, spec, key } = entry;
    return { upstream, spec, key, entry, changes: findChanges(spec, entry, wantedOf(entry)) };
  });
  return sendSideBySide(ledgers, tasks, run);
}

/** Each upstream has one call at a time, so that other callers wait behind one row at most, and ids follow the rows. */
async function sendSideBySide(ledgers: Ledger[], tasks: Task[], run: Run): Promise<Report[]> {
  const reports = new Map<Task, Report>();
  const hopeless = new Map<Ledger, Problem>();
  let isStopped = false;

  async function send(first: Ledger, task: Task): Promise<Report | undefined> {
    const { upstream, spec, key, row, changes } = task;
    for (;;) {
      if ((isStopped ||= await run.shouldStop())) throw shuttingDownProblem();
      const ledger = await first.successor();
      if (!ledger)
        throw new Problem(
          'route-not-found',
          `A reload has taken away upstream "${upstream}", or its ledger.`,
          { outcome: 'not-sent' },
        );
      const sent = await sendWanted(ledger, key, row, run, hopeless.get(ledger));
      if (sent === 'again') continue;
      if (sent === 'forgotten') return undefined;
      const { result, entry = wantedOf(task.entry), problem } = sent;
      if (problem && HOPELESS.has(problem.code) && !hopeless.has(ledger))
        hopeless.set(ledger, problem.withOutcome('not-sent'));
      return { upstream, spec, result, entry, changes, problem };
    }
  }

  async function sendInTurn(ledger: Ledger): Promise<void> {
    for (const task of tasks.filter(({ upstream }) => upstream === ledger.upstream)) {
      const report = await send(ledger, task).catch((thrown): Report => ({
        ...task,
        result: 'failed',
        problem: toProblem(thrown),
      }));
      if (report) reports.set(task, report);
      if (report && report.problem?.code !== 'shutting-down') run.onReport?.(report, tasks.length);
    }
  }

  await Promise.all(ledgers.map(sendInTurn));
  return tasks.flatMap((task) => reports.get(task) ?? []);
}

/** Such as "58 created, 2 failed". */
export function countResults(reports: Report[]): string {
  const counts = new Map<string, number>();
  for (const { result } of reports) counts.set(result, (counts.get(result) ?? 0) + 1);
  return [...counts].map(([result, count]) => `${count} ${result}`).join(', ');
}
