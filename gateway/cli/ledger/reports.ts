import { FAULT_ADVICE, isUnmappedFault, suggestRules } from '../../ledger/attention/fault-advice.js';
import { countResults, type Run } from '../../ledger/calls/send-all.js';
import type { Placed } from '../../ledger/bind-rows.js';
import { nameChanges, nameEntry } from '../../ledger/names.js';
import type { Report } from '../../ledger/planning/plan.js';
import type { EntryValues } from '../../ledger/record.js';
import { print, printError } from '../terminal/output.js';
import { createProgress } from '../terminal/progress.js';
import { userName } from './open.js';
import { TAKEN, WAITS } from './advice.js';

const TROUBLE = new Set(['differs', 'failed', 'unknown']);

/** Sends with progress and a closing count. Ctrl-C lets the calls that are under way be recorded. */
export async function sendAndReport(
  isSite: boolean,
  send: (run: Run) => Promise<Report[]>,
): Promise<Report[]> {
  const progress = createProgress();
  const done: Report[] = [];
  let isInterrupted = false;
  const interrupt = (): void => void (isInterrupted = true);
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const reports = await send({
    by: userName(),
    shouldStop: () => isInterrupted,
    onReport(report, total) {
      if ((report.result !== 'created' && report.result !== 'present') || report.changes.length > 0) {
        progress.clear();
        printReport(report, isSite, done.at(-1));
      }
      progress.show(done.push(report), total);
    },
  }).finally(() => progress.clear());

  printCount(done);
  if (done.length < reports.length) {
    printError(`Stopped with ${reports.length - done.length} left. Run the same command again to finish.`);
    process.exitCode = 130;
  }
  return done;
}

export function printLine(word: string, entry: Placed & EntryValues, isSite: boolean, more = ''): void {
  print(`${word.padEnd(9)}${isSite ? `${entry.upstream} ` : ''}${nameEntry(entry)}${more && `: ${more}`}`);
}

export function printReport(report: Report, isSite: boolean, previous?: Report): void {
  const { result, entry, changes, problem, replaces } = report;
  const message = problem && problem.message === previous?.problem?.message ? 'As above.' : problem?.message;
  const why =
    result === 'differs'
      ? [entry.wanted && WAITS]
      : result === 'occupied'
        ? [TAKEN, entry.wanted && WAITS]
        : [message];
  printLine(
    result,
    { ...report, ...entry },
    isSite,
    [
      replaces && `Replaces ${isSite ? `${replaces.upstream} ` : ''}${nameEntry(replaces)}.`,
      changes.length > 0 && `${nameChanges(changes)}.`,
      ...why,
    ]
      .filter(Boolean)
      .join(' '),
  );
}

export function printCount(reports: Report[]): void {
  print(`${countResults(reports) || 'There are no entries'}.`);
  const rules = [...suggestRules(reports).values()];
  if (rules.length > 0 || reports.some(({ problem }) => isUnmappedFault(problem)))
    printError(rules.join('\n') || FAULT_ADVICE);
  if (reports.some(({ result }) => TROUBLE.has(result))) process.exitCode = 1;
}
