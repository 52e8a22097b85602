import { adviseRule, type Report, type Run } from '../ledger/apply.js';
import type { Ledger } from '../ledger/ledger.js';
import { countResults } from '../ledger/restore-timer.js';
import { print, printError } from './output.js';
import { createProgress } from './progress.js';

const TROUBLE = new Set(['differs', 'failed', 'unknown']);

const EXPLANATIONS: Partial<Record<Report['result'], string>> = {
  differs: 'The ledger has it with other fields, and keeps those while it is running.',
  occupied: 'It is taken, by what may or may not be this entry.',
};

/** Sends with progress and a closing count. Ctrl-C lets the call that is under way be recorded. */
export async function sendAndReport(ledger: Ledger, send: (run: Run) => Promise<Report[]>): Promise<void> {
  const progress = createProgress();
  const done: Report[] = [];
  let isInterrupted = false;
  const interrupt = (): void => void (isInterrupted = true);
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  const reports = await send({
    shouldStop: () => isInterrupted,
    onReport(report, total) {
      if (report.result !== 'created' && report.result !== 'present') {
        progress.clear();
        printReport(ledger, report, done.at(-1));
      }
      progress.show(done.push(report), total);
    },
  }).finally(() => progress.clear());

  printCount(done);
  if (done.length === reports.length) return;
  printError(`Stopped with ${reports.length - done.length} left. Run the same command again to finish.`);
  process.exitCode = 130;
}

export function printReport({ spec }: Ledger, { result, entry, problem }: Report, previous?: Report): void {
  const isRepeated = problem && problem.message === previous?.problem?.message;
  const why = EXPLANATIONS[result] ?? (isRepeated ? 'As above.' : problem?.message);
  const name = [
    ...spec.key.map(({ name }) => entry.fields[name]),
    ...Object.values(entry.labels).slice(0, 1),
  ];
  print(`${result.padEnd(9)}${name.map(oneLine).join(' ')}${why ? `: ${why}` : ''}`);
}

export function printCount(reports: Report[]): void {
  print(`${countResults(reports) || 'There are no entries'}.`);
  const advice = reports.map(({ problem }) => adviseRule(problem)).find(Boolean);
  if (advice) printError(advice);
  if (reports.some(({ result }) => TROUBLE.has(result))) process.exitCode = 1;
}

export function oneLine(value: unknown): string {
  return typeof value === 'string' ? value.replace(/\s+/g, ' ') : (JSON.stringify(value) ?? '');
}
