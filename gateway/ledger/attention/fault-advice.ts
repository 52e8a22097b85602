import type { Problem } from '../../problems/problem.js';
import type { EntryReport } from '../planning/plan.js';
import { type Entry, type EntryValues, problemToStored } from '../record.js';
import { faultText, faultWording, MIN_DISTINCTIVE_LENGTH } from './fault-wording.js';

// A profile's fault rule for "this exists already" is a guess at the upstream's wording, so a fault that matches no
// rule may really be that conflict. These functions recognise the case, and suggest a rule that an operator could add.

/** The general advice that is shown when a row fails with a fault that matches no fault rule. */
export const FAULT_ADVICE =
  'Correct the row, or the error that the upstream reports. Only if the fault means that the entry is there already, add a rule with its words to the upstream’s settings: faults: [{ match: "WORDS", status: 409 }]';

/**
 * Returns the advice for rows whose result is `occupied`. `option` is the assume-running option as the caller would
 * write it: a command-line flag or a query parameter.
 */
export const suggestAssumeRunning = (option: string): string =>
  `If you know that the occupied rows are running on the upstream just as they are written, apply them again with ${option}.`;

/** Whether the problem is an upstream's fault that no fault rule has mapped to a more specific problem code. */
export const isUnmappedFault = (problem: Problem | undefined): boolean => problem?.code === 'upstream-fault';

/** An entry with the problem of its last call. */
type EntryWithProblem = EntryValues & Partial<Pick<Entry, 'state' | 'wanted' | 'problem'>>;

/**
 * Whether a restore expects the upstream to reply "this exists already" for the entry. That is so if the entry was
 * created and has no change waiting.
 */
export const expectsConflict = ({ state, wanted }: EntryWithProblem): boolean =>
  state === 'created' && !wanted;

/** Returns advice with a fault rule to paste into the config, if all these entries got the same unmapped fault. */
export function suggestRule(upstream: string, entries: EntryWithProblem[]): string | undefined {
  if (!entries.every(({ problem }) => problem?.code === 'upstream-fault')) return undefined;
  const [words, ...others] = new Set(entries.map(faultWording));
  if (!words || words.length < MIN_DISTINCTIVE_LENGTH || others.length > 0) return undefined;
  return (
    `Upstream "${upstream}" gave the same fault for every entry that it had created, such as ${JSON.stringify(faultText(entries[0]!))}. ` +
    `Only if that means "this exists already", add this rule to its settings, and restore again: faults: [{ match: ${JSON.stringify(words)}, status: 409 }]`
  );
}

/** Returns the advice of `suggestRule` for the results of an apply or a restore, by upstream name. */
export function suggestRules(reports: EntryReport[]): Map<string, string> {
  const rules = new Map<string, string>();
  for (const upstream of new Set(reports.map((report) => report.upstream))) {
    const resent = reports
      .filter((report) => report.upstream === upstream && report.result !== 'created')
      .filter(({ entry }) => expectsConflict(entry))
      .map(({ entry, problem }) => ({ ...entry, problem: problem && problemToStored(problem) }));
    const rule = suggestRule(upstream, resent);
    if (rule) rules.set(upstream, rule);
  }
  return rules;
}
