import { mayReadEntries } from '../../access/visibility.js';
import {
  FAULT_ADVICE,
  isUnmappedFault,
  suggestAssumeRunning,
  suggestRules,
} from '../../ledger/attention/fault-advice.js';
import { joinChunks, listToChunks } from '../../ledger/long-json.js';
import { formatEntry, formatNameList } from '../../ledger/names.js';
import { planIdOf } from '../../ledger/planning/plan-id.js';
import { isPutBack, type Plan, type EntryReport, type PlanStep } from '../../ledger/planning/plan.js';
import { entryToJson } from '../../ledger/views.js';
import { problemToJson } from '../../problems/problem.js';
import { type ApiResponse, type ApiRequest, JSON_TYPE } from '../endpoint.js';

/** What an apply or a restore did, with a report for each row or entry. */
export interface WriteResults {
  reports: EntryReport[];
  isSite: boolean;
  notices: string[];
  /** Set only for an apply. `guess` is the warning that the file's encoding had to be guessed. */
  applied?: { plan: Plan; isDryRun: boolean; guess: string | undefined };
}

// A longer response is not stored for replay, since a few would fill the store. An apply or a restore is safe to
// repeat.
const MAX_REPLAYED_BYTES = 8 * 2 ** 20;

/** Builds the response to an apply or a restore: the result for each row, and the warnings. */
export function respondWithResults(
  { reports, isSite, notices, applied }: WriteResults,
  request: ApiRequest,
): ApiResponse {
  const rules = suggestRules(reports);
  const results = listToChunks(reports, (report) => {
    const { upstream, result, entry, changes, problem, replaces } = report;
    const advice = isUnmappedFault(problem) && {
      detail: `${problem!.message} ${(entry.state === 'created' && rules.get(upstream)) || FAULT_ADVICE}`,
    };
    return {
      result,
      entry: entryToJson(report, entry, isSite),
      changes,
      replaces: replaces && entryToJson(replaces, replaces, isSite),
      putBack: applied?.isDryRun && isPutBack(report as PlanStep) ? true : undefined,
      problem: problem && { ...problemToJson(problem, request), ...advice },
    };
  });
  const mayRead = mayReadEntries(request.caller);
  const absent = applied && {
    absent: listToChunks(mayRead ? applied.plan.absent : [], (entry) => entryToJson(entry, entry, isSite)),
  };
  const pruned = applied && applied.plan.prune && !applied.isDryRun;
  const details = [
    ...notices,
    ...(applied
      ? [...applied.plan.warnings, ...warnOfPrunedEntries(applied.plan, applied.isDryRun, mayRead)]
      : []),
    ...rules.values(),
    ...(applied && reports.some(({ result }) => result === 'occupied')
      ? [suggestAssumeRunning('assumeRunning=true')]
      : []),
  ];
  // For compatibility with released clients, the warning about a guessed encoding is a string and not an object.
  const warnings = [...(applied?.guess ? [applied.guess] : []), ...details.map((detail) => ({ detail }))];
  const planId = applied?.isDryRun ? planIdOf(applied.plan) : undefined;
  const bytes = joinChunks({ results, ...absent }, { pruned, planId, warnings });

  if (bytes.length > MAX_REPLAYED_BYTES)
    return { status: 200, type: JSON_TYPE, body: bytes, isRepeatable: true };
  const isRepeatable =
    applied?.isDryRun || (!pruned && reports.every(({ problem }) => problem && !problem.mayHaveActed));
  return { status: 200, type: JSON_TYPE, body: bytes.toString(), isRepeatable };
}

/** Warns that pruned entries keep running on the upstream until someone stops them there. */
function warnOfPrunedEntries({ absent, prune }: Plan, isDryRun: boolean, mayRead: boolean): string[] {
  const running = absent.filter(({ state }) => state !== 'failed');
  if (!prune || running.length === 0) return [];
  return [
    `Forgetting stops nothing. Someone must ${isDryRun ? 'then' : 'now'} stop ${mayRead ? `these on the upstream: ${formatNameList(running, formatEntry)}` : 'the pruned entries on the upstream'}.`,
  ];
}
