import type { Problem } from '../../problems/problem.js';
import type { Report } from '../planning/plan.js';
import { type Entry, type EntryValues, problemToStored } from '../record.js';
import { faultText, faultWording, MIN_WORDS_LENGTH } from './fault-wording.js';

// A profile's rule for "this exists already" is a guess at the upstream's wording, so a fault that no rule maps may
// really be that conflict. These functions recognise the case, and word the rule that a person could add.

export const FAULT_ADVICE =
  'Correct the row, or what the upstream complains of. Only if the fault means that the entry is there already, add a rule with its words to the upstream’s settings: faults: [{ match: "WORDS", status: 409 }]';

/** For results that are `occupied`. `option` is how the caller spells it. */
export const suggestAssuming = (option: string): string =>
  `If you know that the occupied rows are running on the upstream just as they are written, apply them again with ${option}.`;

export const isUnmappedFault = (problem: Problem | undefined): boolean => problem?.code === 'upstream-fault';

/** An entry with the problem of its last call. */
type CalledEntry = EntryValues & Partial<Pick<Entry, 'state' | 'wanted' | 'problem'>>;

/** The entries that a restore expects to find running. */
export const expectsConflict = ({ state, wanted }: CalledEntry): boolean => state === 'created' && !wanted;

/** Returns advice with a fault rule to paste, if all these entries got the same unmapped fault. */
export function suggestRule(upstream: string, entries: CalledEntry[]): string | undefined {
  if (!entries.every(({ problem }) => problem?.code === 'upstream-fault')) return undefined;
  const [words, ...others] = new Set(entries.map(faultWording));
  if (!words || words.length < MIN_WORDS_LENGTH || others.length > 0) return undefined;
  return (
    `Upstream "${upstream}" gave the same fault for every entry that it had created, such as ${JSON.stringify(faultText(entries[0]!))}. ` +
    `Only if that means "this exists already", add this rule to its settings, and restore again: faults: [{ match: ${JSON.stringify(words)}, status: 409 }]`
  );
}

/** The same for the results of an apply or a restore, by upstream. */
export function suggestRules(reports: Report[]): Map<string, string> {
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
