import { FAULT_ADVICE, isUnmappedFault, suggestRules } from '../../ledger/attention/fault-advice.js';
import { countResults, type SendOptions } from '../../ledger/calls/send-all.js';
import type { LedgerRef } from '../../ledger/bind-rows.js';
import { formatChanges, formatEntry } from '../../ledger/names.js';
import { type EntryReport, isBlockedMove } from '../../ledger/planning/plan.js';
import type { EntryValues } from '../../ledger/record.js';
import { print, printError } from '../terminal/output.js';
import { createProgress } from '../terminal/progress.js';
import { userName } from './open.js';
import { ALREADY_EXISTS_NOTE, BLOCKED_MOVE_NOTE, PENDING_CHANGE_NOTE } from './advice.js';

const FAILURE_RESULTS = new Set(['differs', 'failed', 'unknown']);

/**
 * Runs `send` with a progress bar, prints the notable results and a final count, and returns the reports of the entries
 * that were processed. Ctrl-C stops further calls, but lets those in flight finish and be recorded.
 */
export async function sendAndReport(
  isSite: boolean,
  send: (options: SendOptions) => Promise<EntryReport[]>,
): Promise<EntryReport[]> {
  const progress = createProgress();
  const done: EntryReport[] = [];
  let isInterrupted = false;
  const interrupt = (): void => {
    isInterrupted = true;
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const reports = await send({
    by: userName(),
    shouldStop: () => isInterrupted,
    onReport(report, total) {
      if ((report.result !== 'created' && report.result !== 'present') || report.changes.length > 0) {
        progress.clear();
        printReport(report, isSite, done.at(-1));
      }
      done.push(report);
      progress.show(done.length, total);
    },
  }).finally(() => progress.clear());

  printCount(done);
  if (done.length < reports.length) {
    printError(`Stopped with ${reports.length - done.length} left. Run the same command again to finish.`);
    process.exitCode = 130;
  }
  return done;
}

/**
 * Prints one line about an entry: a status word, the upstream if `isSite` is set, the entry's name, and any details.
 */
export function printLine(word: string, entry: LedgerRef & EntryValues, isSite: boolean, details = ''): void {
  print(
    `${word.padEnd(9)}${isSite ? `${entry.upstream} ` : ''}${formatEntry(entry)}${details && `: ${details}`}`,
  );
}

/** Prints the result for one entry. A problem that repeats that of the `previous` report is shortened to "As above." */
export function printReport(report: EntryReport, isSite: boolean, previous?: EntryReport): void {
  const { result, entry, changes, problem, replaces } = report;
  const message = problem && problem.message === previous?.problem?.message ? 'As above.' : problem?.message;
  const pendingNote = entry.wanted && PENDING_CHANGE_NOTE;
  let reasons = [message];
  if (result === 'differs') reasons = [pendingNote];
  if (result === 'occupied') reasons = [ALREADY_EXISTS_NOTE, pendingNote];
  if (isBlockedMove(report)) reasons = [BLOCKED_MOVE_NOTE];
  printLine(
    result,
    { ...report, ...entry },
    isSite,
    [
      replaces && `Replaces ${isSite ? `${replaces.upstream} ` : ''}${formatEntry(replaces)}.`,
      changes.length > 0 && `${formatChanges(changes)}.`,
      ...reasons,
    ]
      .filter(Boolean)
      .join(' '),
  );
}

/**
 * Prints how many entries had each result, with advice on faults that no rule matches. Sets the exit code to 1 if any
 * entry differs, failed, has an unknown outcome or could not be moved.
 */
export function printCount(reports: EntryReport[]): void {
  print(`${countResults(reports) || 'There are no entries'}.`);
  const rules = [...suggestRules(reports).values()];
  if (rules.length > 0 || reports.some(({ problem }) => isUnmappedFault(problem)))
    printError(rules.join('\n') || FAULT_ADVICE);
  if (reports.some((report) => FAILURE_RESULTS.has(report.result) || isBlockedMove(report)))
    process.exitCode = 1;
}
