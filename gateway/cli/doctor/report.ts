import { print } from '../terminal/output.js';

export type Verdict = 'ok' | 'warn' | 'skip' | 'FAIL';

/** Prints a step, and returns its verdict. */
export function report(verdict: Verdict, step: string, lines: string[]): Verdict {
  print(`${verdict.padEnd(6)}${step.padEnd(14)}${lines.join(`\n${' '.repeat(20)}`)}`);
  return verdict;
}

/** Names the step that failed, and throws the error that says how to fix it. */
export function fail(step: string, error: unknown, subject = ''): never {
  print(`${`FAIL  ${step.padEnd(14)}${subject}`.trimEnd()}\n`);
  throw error;
}

export async function runStep(step: string, lines: Promise<string[]>): Promise<void> {
  report('ok', step, await lines.catch((error: unknown) => fail(step, error)));
}

/** `doctor` makes only calls that change nothing, so a problem's warning that one may have run does not apply. */
export function withoutWriteWarning(detail: string): string {
  return detail.replace(/ The call may have run[^.]*\./, '').replace('The call has run; correct', 'Correct');
}
