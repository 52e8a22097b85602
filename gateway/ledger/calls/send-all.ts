import { Problem, shuttingDownProblem, toProblem } from '../../problems/problem.js';
import { expectsConflict } from '../attention/fault-advice.js';
import type { Ledger } from '../ledger.js';
import type { EntryReport } from '../planning/plan.js';
import { wantedOf } from '../rules.js';
import { type QueueSlot, runWithLookahead } from './lookahead.js';
import { type Author, type SendTask, sendWanted } from './send.js';

/** Who runs one apply or restore, and how they stop it and follow its progress. */
export interface SendOptions extends Author {
  /** Asked before each call. Those that are left are reported as not sent. */
  shouldStop(): boolean | Promise<boolean>;
  onReport?(report: EntryReport, total: number): void;
}

/** A row or an entry to send, with its report as it stands before that. */
type PendingTask = Omit<EntryReport, 'result'> & SendTask;

// These would fail for every row alike, and sixty wrong passwords in a row could lock an account.
const FATAL_PROBLEM_CODES = new Set(['upstream-auth', 'upstream-tls']);

/**
 * Sends the tasks of all ledgers side by side, and returns their reports in order. Each upstream has one call at a
 * time, so that other callers wait behind one row at most, and ids follow the rows. `afterEach` completes a task.
 */
export async function sendAll(
  ledgers: Ledger[],
  tasks: PendingTask[],
  options: SendOptions,
  afterEach?: (report: EntryReport, task: PendingTask) => Promise<void>,
): Promise<EntryReport[]> {
  const reports = new Map<PendingTask, EntryReport>();
  const fatalProblems = new Map<Ledger, Problem>();
  let isStopped = false;

  async function send(
    initialLedger: Ledger,
    task: PendingTask,
    slot?: QueueSlot,
  ): Promise<EntryReport | undefined> {
    const { upstream, spec, changes, replaces } = task;
    for (let earlySlot = slot; ; earlySlot = undefined) {
      isStopped ||= await options.shouldStop();
      if (isStopped) throw shuttingDownProblem();
      const ledger = await initialLedger.successor();
      if (!ledger)
        throw new Problem('route-not-found', `A reload has removed upstream "${upstream}", or its ledger.`, {
          outcome: 'not-sent',
        });
      const sent = await sendWanted(ledger, task, options, fatalProblems.get(ledger), earlySlot);
      if (sent === 'again') {
        await slot?.predecessorsDone;
        continue;
      }
      if (sent === 'forgotten') return undefined;
      const { result, entry = wantedOf(task.entry), problem } = sent;
      if (problem && FATAL_PROBLEM_CODES.has(problem.code) && !fatalProblems.has(ledger))
        fatalProblems.set(ledger, problem.withOutcome('not-sent'));
      const report = { upstream, spec, result, entry, changes, problem, replaces };
      await afterEach?.(report, task);
      return report;
    }
  }

  function sendOneByOne(ledger: Ledger): Promise<void> {
    const own = tasks.filter(({ upstream }) => upstream === ledger.upstream);
    return runWithLookahead(own, isUnchangedRestore, async (task, slot) => {
      const report = await send(ledger, task, slot).catch((thrown): EntryReport => ({
        ...task,
        result: 'failed',
        problem: toProblem(thrown),
      }));
      if (report) reports.set(task, report);
      if (report && report.problem?.code !== 'shutting-down') options.onReport?.(report, tasks.length);
    });
  }

  await Promise.all(ledgers.map(sendOneByOne));
  return tasks.flatMap((task) => reports.get(task) ?? []);
}

/** Such a call can be recorded early: if the process dies before sending it, the entry is no less certain than it was. */
function isUnchangedRestore({ step, entry }: PendingTask): boolean {
  return !step && expectsConflict(entry);
}

/** Such as "58 created, 2 failed". */
export function countResults(reports: EntryReport[]): string {
  const counts = new Map<string, number>();
  for (const { result } of reports) counts.set(result, (counts.get(result) ?? 0) + 1);
  return [...counts].map(([result, count]) => `${count} ${result}`).join(', ');
}
