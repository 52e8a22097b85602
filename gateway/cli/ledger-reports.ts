import { adviseRule, type Report, type Run } from '../ledger/apply.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Wish } from '../ledger/record.js';
import { countResults } from '../ledger/restore-timer.js';
import { print, printError } from './terminal/output.js';
import { createProgress } from './terminal/progress.js';

const TROUBLE = new Set(['differs', 'failed', 'unknown']);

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

export function printReport(ledger: Ledger, report: Report, previous?: Report): void {
  const why = explain(report, previous);
  print(`${report.result.padEnd(9)}${nameEntry(ledger, report.entry)}${why ? `: ${why}` : ''}`);
}

function explain(
  { result, problem, differences = [] }: Report,
  previous: Report | undefined,
): string | undefined {
  const kept =
    differences.length > 0 &&
    `The entry keeps its old ${differences.join(' and ')} while that may be running. Stop it on the upstream, and apply again.`;
  if (result === 'differs') return kept || undefined;
  if (result === 'occupied') return `It is taken, by what may or may not be this entry. ${kept || ''}`.trim();
  return problem && problem.message === previous?.problem?.message ? 'As above.' : problem?.message;
}

/** Its key, as `forget` takes it, and its first label. */
export function nameEntry({ spec }: Ledger, { fields, labels }: Wish): string {
  return [...spec.key.map(({ name }) => fields[name]), ...Object.values(labels).slice(0, 1)]
    .map(oneLine)
    .join(' ');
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
