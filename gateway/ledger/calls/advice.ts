import type { Problem } from '../../problems/problem.js';
import { oneLine } from '../names.js';
import type { Report } from '../plan.js';

// A profile's rule for a conflict is a guess at the upstream's words, so a plain fault may be one.

const LEAST_WORDS_LENGTH = 3;

export const FAULT_ADVICE =
  'Correct the row, or what the upstream complains of. Only if the fault means that the entry is there already, add a rule with its words to the upstream’s settings: faults: [{ match: "WORDS", status: 409 }]';

export const isPlainFault = (problem: Problem | undefined): boolean => problem?.code === 'upstream-fault';

/** For each upstream that gave one fault for every entry that it had created: a rule with that fault's words. */
export function suggestRules(reports: Report[]): Map<string, string> {
  const rules = new Map<string, string>();
  for (const upstream of new Set(reports.map((report) => report.upstream))) {
    const repeated = reports.filter(
      (report) =>
        report.upstream === upstream &&
        report.result !== 'created' &&
        report.entry.state === 'created' &&
        !report.entry.wanted,
    );
    const [words, ...others] = new Set(repeated.map(wordsOf));
    if (!words || words.length < LEAST_WORDS_LENGTH || others.length > 0) continue;
    rules.set(
      upstream,
      `Upstream "${upstream}" gave the same fault for every entry that it had created, so these may be its words for "exists". ` +
        `If they are, add this to its settings: faults: [{ match: ${JSON.stringify(words)}, status: 409 }]`,
    );
  }
  return rules;
}

/** The longest part of a fault that has none of the entry's own values, and no number. */
function wordsOf({ problem, entry }: Report): string | undefined {
  if (!isPlainFault(problem)) return undefined;
  const values = Object.values(entry.fields).filter(
    (value) => typeof value === 'string' && value.length >= LEAST_WORDS_LENGTH,
  );
  const text = values.reduce<string>(
    (rest, value) => rest.replaceAll(oneLine(value), '\n'),
    problem!.extras.fault?.string ?? '',
  );
  const parts = text
    .split(/\[redacted\]|[\d\n…]/)
    .map((part) => part.replace(/^\P{L}+|(?<=\p{L})\P{L}+$/gu, ''));
  return parts.sort((a, b) => b.length - a.length)[0];
}
