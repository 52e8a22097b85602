import { print } from '../terminal/output.js';

/** The result of one step of `doctor`, as it is printed. */
export type Verdict = 'ok' | 'warn' | 'skip' | 'FAIL';

/** Prints the verdict, name and details of a step, and returns the verdict. */
export function report(verdict: Verdict, step: string, lines: string[]): Verdict {
  print(`${verdict.padEnd(6)}${step.padEnd(14)}${lines.join(`\n${' '.repeat(20)}`)}`);
  return verdict;
}

/** Prints that a step failed, and throws `error`, whose message says how to fix it. */
export function fail(step: string, error: unknown, subject = ''): never {
  print(`${`FAIL  ${step.padEnd(14)}${subject}`.trimEnd()}\n`);
  throw error;
}

/** Waits for a step, and prints it as ok with its `lines`. If the promise rejects, prints the failure and rethrows. */
export async function runStep(step: string, lines: Promise<string[]>): Promise<void> {
  report('ok', step, await lines.catch((error: unknown) => fail(step, error)));
}

/**
 * Removes the warning that the call may have run from a problem's detail. The warning does not apply here, because
 * `doctor` makes only calls that change nothing.
 */
export function withoutWriteWarning(detail: string): string {
  return detail.replace(/ The call may have run[^.]*\./, '').replace('The call has run; correct', 'Correct');
}
