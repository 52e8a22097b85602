import { jsonToScalar, Refusal } from '../json/json-to-scalar.js';
import { adviseRule, apply, forecast, type Report, restore, type Run } from '../ledger/apply.js';
import { entryToJson } from '../ledger/fields.js';
import type { Ledger } from '../ledger/ledger.js';
import { listToRows } from '../ledger/files/read-list.js';
import { bindRows } from '../ledger/bind-rows.js';
import type { BoundWish } from '../ledger/wishes.js';
import { objectBody, reportUnknown } from '../operations/bind.js';
import { type FieldError, problemToJson, validationProblem } from '../problems/problem.js';
import { type Answer, type ApiRequest, type ApiServices, jsonAnswer } from './endpoint.js';

export async function applyRows(ledger: Ledger, request: ApiRequest, services: ApiServices): Promise<Answer> {
  assertQuery(request, ['dryRun']);
  const isDryRun = jsonToScalar.boolean((request.query.get('dryRun')?.join() ?? 'false') || 'true');
  if (isDryRun instanceof Refusal) throw validationProblem([{ pointer: '/dryRun', detail: isDryRun.detail }]);
  const { wishes, warnings } = await readWishes(ledger, request);
  if (isDryRun)
    return {
      ...reportsAnswer(ledger, await forecast(ledger, wishes), request, warnings),
      isRepeatable: true,
    };
  return sendAll(ledger, request, services, (run) => apply(ledger, wishes, run), warnings);
}

export function restoreEntries(ledger: Ledger, request: ApiRequest, services: ApiServices): Promise<Answer> {
  assertQuery(request, [], Object.keys(objectBody(request, '{}')));
  return sendAll(ledger, request, services, (run) => restore(ledger, run));
}

/** A misspelt `dryRun` must not turn into real calls. */
export function assertQuery({ query }: ApiRequest, known: string[], alsoGiven: string[] = []): void {
  const errors: FieldError[] = [];
  reportUnknown([...query.keys(), ...alsoGiven], new Set(known), '', errors);
  if (errors.length > 0) throw validationProblem(errors);
}

async function readWishes(
  { spec, target }: Ledger,
  { body }: ApiRequest,
): Promise<{ wishes: BoundWish[]; warnings: string[] }> {
  const { limits } = target.config;
  if (body?.file) {
    const { rows, warnings } = await (
      await import('../ledger/files/read-file.js')
    ).readRows(body.file, [spec], limits);
    return { wishes: bindRows(rows, spec, limits), warnings };
  }
  return {
    wishes: bindRows(listToRows(body ?? { value: null, losses: [] }, [spec], limits), spec, limits),
    warnings: [],
  };
}

/** It goes on if the caller leaves: a proxy's timeout must not leave half a line-up. */
async function sendAll(
  ledger: Ledger,
  request: ApiRequest,
  { ledgers }: ApiServices,
  send: (run: Run) => Promise<Report[]>,
  warnings: string[] = [],
): Promise<Answer> {
  request.methods = [ledger.spec.operation.method];
  const reports = await send({ span: request.span, shouldStop: () => ledgers.isStopped });
  ledger.target.noteWrite();
  const isRepeatable = reports.every(({ problem }) => problem && !problem.mayHaveActed);
  return { ...reportsAnswer(ledger, reports, request, warnings), isRepeatable };
}

function reportsAnswer({ spec }: Ledger, reports: Report[], request: ApiRequest, warnings: string[]): Answer {
  const results = reports.map(({ result, entry, problem }) => {
    const advice = adviseRule(problem);
    return {
      result,
      entry: entryToJson(spec, entry),
      problem: problem && {
        ...problemToJson(problem, request),
        ...(advice && { detail: `${problem.message} ${advice}` }),
      },
    };
  });
  return jsonAnswer({ results, warnings: warnings.length > 0 ? warnings : undefined });
}
