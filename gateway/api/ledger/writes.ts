import { jsonToScalar, Refusal } from '../../json/json-to-scalar.js';
import { apply, planRows, restore, type Run, type Selection } from '../../ledger/calls/apply.js';
import { findEntry, forgetEntry, FORGOTTEN, missingEntry } from '../../ledger/calls/forget.js';
import { nameOf } from '../../ledger/calls/single-writes.js';
import { createColumns } from '../../ledger/files/columns.js';
import { listToRows } from '../../ledger/files/read-list.js';
import type { FileRows } from '../../ledger/files/rows.js';
import type { Report } from '../../ledger/plan.js';
import { entryToJson, listNotices } from '../../ledger/views.js';
import { objectBody, reportUnknown } from '../../operations/bind.js';
import { type FieldError, validationProblem } from '../../problems/problem.js';
import { type Answer, type ApiRequest, type ApiServices, type Endpoint, jsonAnswer } from '../endpoint.js';
import { outcomeAnswer } from './answers.js';
import { describe } from './describe.js';
import { type LedgerPlace, scopeToWrite, selectToWrite, visibleLedgers } from './places.js';
import { entryPath, keyIn } from './reads.js';

// A row or an entry on its way, with its plan and its report, takes as much of the heap as this many values.
const VALUES_PER_ROW = 20;

export function createWriteEndpoints(place: LedgerPlace): Endpoint[] {
  const { path, members, isSite } = place;
  const scopes = [...new Set(members.map(({ spec }) => scopeToWrite(spec)))];
  const endpoints: Endpoint[] = [
    {
      verb: 'POST',
      path,
      scopes,
      takesFiles: true,
      describe: describe(place, 'apply'),
      handle: (...args) => applyRows(place, ...args),
    },
    {
      verb: 'POST',
      path: `${path}/restore`,
      scopes,
      describe: describe(place, 'restore'),
      handle: (...args) => restoreEntries(place, ...args),
    },
    {
      verb: 'DELETE',
      path: path + entryPath(members[0]!.spec),
      scopes,
      describe: describe(place, 'forget'),
      handle: (...args) => forgetOne(place, ...args),
    },
  ];
  return endpoints.filter(({ verb }) => !isSite || verb === 'POST');
}

async function applyRows(place: LedgerPlace, request: ApiRequest, services: ApiServices): Promise<Answer> {
  assertQuery(request, ['dryRun', 'prune', 'force', 'sheet']);
  const [isDryRun, prune, force] = ['dryRun', 'prune', 'force'].map((name) => readFlag(request, name));
  const selection = selectToWrite(place, services.ledgers, request.caller);
  const { rows, warnings, guess } = await readBodyRows(selection, request);
  request.hold(VALUES_PER_ROW * rows.length + (await countEntries(selection)));
  const plan = await planRows(selection, visibleLedgers(place, services.ledgers, request.caller), rows, {
    prune,
    force,
  });
  const notices = [...(await listNotices(selection)), ...warnings];
  const reports = isDryRun
    ? plan.steps
    : await send(selection, request, services, (run) => apply(selection, plan, run));
  return outcomeAnswer(
    { reports, isSite: place.isSite, notices, applied: { plan, isDryRun: isDryRun!, guess } },
    request,
  );
}

async function restoreEntries(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<Answer> {
  assertQuery(request, [], Object.keys(objectBody(request, '{}')));
  const selection = selectToWrite(place, services.ledgers, request.caller);
  request.hold(VALUES_PER_ROW * (await countEntries(selection)));
  const reports = await send(selection, request, services, (run) => restore(selection, run));
  return outcomeAnswer({ reports, isSite: place.isSite, notices: await listNotices(selection) }, request);
}

async function forgetOne(
  { members }: LedgerPlace,
  request: ApiRequest,
  { ledgers }: ApiServices,
): Promise<Answer> {
  assertQuery(request, []);
  const ledger = ledgers.of(members[0]!.spec);
  const entry = await forgetEntry(
    ledger,
    (await findEntry(ledger, keyIn(request))).key,
    nameOf(request.caller),
  );
  if (!entry) throw missingEntry(ledger);
  return jsonAnswer({ entry: entryToJson(ledger, entry, false), detail: FORGOTTEN });
}

async function countEntries({ ledgers }: Selection): Promise<number> {
  const heads = await Promise.all(ledgers.map((ledger) => ledger.head()));
  return heads.reduce((sum, { count }) => sum + count, 0);
}

/** A misspelt `dryRun` must not turn into real calls. */
function assertQuery({ query }: ApiRequest, known: string[], alsoGiven: string[] = []): void {
  const errors: FieldError[] = [];
  reportUnknown([...query.keys(), ...alsoGiven], new Set(known), '', errors);
  if (errors.length > 0) throw validationProblem(errors);
}

function readFlag({ query }: ApiRequest, name: string): boolean {
  const flag = jsonToScalar.boolean((query.get(name)?.join() ?? 'false') || 'true');
  if (flag instanceof Refusal) throw validationProblem([{ pointer: `/${name}`, detail: flag.detail }]);
  return flag === true;
}

async function readBodyRows({ ledgers }: Selection, { body, query }: ApiRequest): Promise<FileRows> {
  const { limits } = ledgers[0]!.config;
  const specs = ledgers.map(({ spec }) => spec);
  if (!body?.file)
    return {
      rows: listToRows(body ?? { value: null, losses: [] }, createColumns(specs, limits)),
      warnings: [],
    };
  const file = { ...body.file, sheet: query.get('sheet')?.join() };
  return (await import('../../ledger/files/read-file.js')).readRows(file, specs, limits);
}

/** It goes on if the caller leaves: a proxy's timeout must not leave half a line-up. */
async function send(
  { ledgers }: Selection,
  request: ApiRequest,
  services: ApiServices,
  sendAll: (run: Run) => Promise<Report[]>,
): Promise<Report[]> {
  request.methods = [...new Set(ledgers.map(({ spec }) => spec.operation.method))];
  const reports = await sendAll({
    span: request.span,
    by: nameOf(request.caller),
    shouldStop: () => services.ledgers.isStopped,
  });
  for (const ledger of ledgers) (await ledger.connect()).noteWrite();
  return reports;
}
