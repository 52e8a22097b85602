import { FAULT_ADVICE, isPlainFault, suggestRules } from '../../ledger/calls/advice.js';
import { joinChunks, listToChunks } from '../../ledger/long-json.js';
import { nameEntry, nameSome } from '../../ledger/names.js';
import type { Plan, Report } from '../../ledger/plan.js';
import { entryToJson } from '../../ledger/views.js';
import { problemToJson } from '../../problems/problem.js';
import { type Answer, type ApiRequest, JSON_TYPE } from '../endpoint.js';

export interface Outcome {
  reports: Report[];
  isSite: boolean;
  notices: string[];
  /** Only of an apply. `guess` is the warning of a guessed encoding. */
  applied?: { plan: Plan; isDryRun: boolean; guess: string | undefined };
}

// A longer answer would not fit the heap on its way to the key store. An apply or a restore is safe to run again.
const MAX_REPLAYED_BYTES = 8 * 2 ** 20;

export function outcomeAnswer({ reports, isSite, notices, applied }: Outcome, request: ApiRequest): Answer {
  const rules = suggestRules(reports);
  const results = listToChunks(reports, (report) => {
    const { upstream, result, entry, changes, problem } = report;
    const advice = isPlainFault(problem) && {
      detail: `${problem!.message} ${(entry.state === 'created' && rules.get(upstream)) || FAULT_ADVICE}`,
    };
    return {
      result,
      entry: entryToJson(report, entry, isSite),
      changes,
      problem: problem && { ...problemToJson(problem, request), ...advice },
    };
  });
  const absent = applied && {
    absent: listToChunks(applied.plan.absent, (entry) => entryToJson(entry, entry, isSite)),
  };
  const pruned = applied && applied.plan.prune && !applied.isDryRun;
  const details = [
    ...notices,
    ...(applied ? [...applied.plan.warnings, ...mentionStops(applied.plan, applied.isDryRun)] : []),
    ...rules.values(),
  ];
  // The guess at an encoding was released as a plain text, and stays one.
  const warnings = [...(applied?.guess ? [applied.guess] : []), ...details.map((detail) => ({ detail }))];
  const bytes = joinChunks({ results, ...absent }, { pruned, warnings });

  if (bytes.length > MAX_REPLAYED_BYTES)
    return { status: 200, type: JSON_TYPE, body: bytes, isRepeatable: true };
  const isRepeatable =
    applied?.isDryRun || (!pruned && reports.every(({ problem }) => problem && !problem.mayHaveActed));
  return { status: 200, type: JSON_TYPE, body: bytes.toString(), isRepeatable };
}

function mentionStops({ absent, prune }: Plan, isDryRun: boolean): string[] {
  const running = absent.filter(({ state }) => state !== 'failed');
  if (!prune || running.length === 0) return [];
  return [
    `Forgetting stops nothing. Someone must ${isDryRun ? 'then' : 'now'} stop these on the upstream: ${nameSome(running, nameEntry)}.`,
  ];
}
