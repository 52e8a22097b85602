import { print } from '../terminal/output.js';

export function report(verdict: 'ok' | 'warn' | 'skip', step: string, lines: string[]): void {
  print(`${verdict.padEnd(6)}${step.padEnd(14)}${lines.join(`\n${' '.repeat(20)}`)}`);
}

/** Names the step, and throws the error that holds the cure. */
export function fail(step: string, error: unknown): never {
  print(`FAIL  ${step}\n`);
  throw error;
}

export async function runStep(step: string, lines: Promise<string[]>): Promise<void> {
  report('ok', step, await lines.catch((error: unknown) => fail(step, error)));
}
