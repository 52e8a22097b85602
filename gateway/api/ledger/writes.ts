import { apply, planRows, restore } from '../../ledger/calls/apply.js';
import {
  confirmStopped,
  findEntry,
  forgetEntry,
  FORGOTTEN,
  missingEntry,
  STOPPED,
  trimToStop,
} from '../../ledger/calls/forget.js';
import type { Run } from '../../ledger/calls/send-all.js';
import type { Selection } from '../../ledger/ledger.js';
import { nameOf } from '../../ledger/calls/single-writes.js';
import { createColumns } from '../../ledger/files/columns.js';
import { listToRows } from '../../ledger/files/read-list.js';
import { fileProblem, type FileRows } from '../../ledger/files/rows.js';
import type { Report } from '../../ledger/planning/plan.js';
import { entryToJson, listedToJson, listNotices } from '../../ledger/views.js';
import { objectBody, reportUnknown } from '../../operations/bind.js';
import { type FieldError, validationProblem } from '../../problems/problem.js';
import { type Answer, type ApiRequest, type ApiServices, jsonAnswer } from '../endpoint.js';
import { readFlag } from '../read-flag.js';
import { outcomeAnswer } from './answers.js';
import { type LedgerPlace, selectToWrite } from './places.js';
import { keyIn } from './reads.js';

export async function applyRows(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<Answer> {
  assertQuery(request, ['dryRun', 'prune', 'force', 'sheet', 'column', 'planId', 'assumeRunning']);
  const isDryRun = readFlag(request.query, 'dryRun');
  const options = {
    prune: readFlag(request.query, 'prune'),
    force: readFlag(request.query, 'force'),
    assumeRunning: readFlag(request.query, 'assumeRunning'),
    planId: request.query.get('planId')?.join(),
  };
  const selection = selectToWrite(place, services.ledgers, request);
  const { rows, warnings, guess } = await readBodyRows(selection, request);
  const plan = await planRows(selection, rows, options);
  const notices = [...(await listNotices(selection)), ...warnings];
  if (place.isSite && !isDryRun)
    request.upstreams = [
      ...new Set(plan.steps.flatMap(({ upstream, replaces }) => [upstream, replaces?.upstream ?? upstream])),
    ];
  const reports = isDryRun
    ? plan.steps
    : await sendToTheEnd(selection, request, services, (run) => apply(selection.ledgers, plan, run));
  const applied = { plan, isDryRun, guess };
  return outcomeAnswer({ reports, isSite: place.isSite, notices, applied }, request);
}

export async function restoreEntries(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<Answer> {
  assertQuery(request, [], Object.keys(objectBody(request, '{}')));
  const selection = selectToWrite(place, services.ledgers, request);
  if (place.isSite) request.upstreams = await listFilledUpstreams(selection);
  const reports = await sendToTheEnd(selection, request, services, (run) => restore(selection, run));
  return outcomeAnswer({ reports, isSite: place.isSite, notices: await listNotices(selection) }, request);
}

export async function forgetOne(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<Answer> {
  assertQuery(request, []);
  const ledger = services.ledgers.of(place.spec);
  const { key } = await findEntry(ledger, keyIn(request));
  const entry = await forgetEntry(ledger, key, nameOf(request.caller));
  if (!entry) throw missingEntry(ledger);
  await trimToStop(ledger);
  return jsonAnswer({ entry: entryToJson(ledger, entry, false), detail: FORGOTTEN });
}

/** Records that someone has stopped an entry of the list to stop. */
export async function tickOff(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<Answer> {
  assertQuery(request, []);
  const ledger = services.ledgers.of(place.spec);
  const entry = await findEntry(ledger, keyIn(request), 'toStop');
  if (!(await confirmStopped(ledger, entry.key, nameOf(request.caller))))
    throw missingEntry(ledger, 'toStop');
  return jsonAnswer({ entry: listedToJson(entry, false), detail: STOPPED });
}

async function listFilledUpstreams({ ledgers }: Selection): Promise<string[]> {
  const heads = await Promise.all(ledgers.map((ledger) => ledger.head()));
  return ledgers.filter((_, at) => heads[at]!.count > 0).map(({ upstream }) => upstream);
}

/** A misspelt `dryRun` must not turn into real calls. */
function assertQuery({ query }: ApiRequest, known: string[], alsoGiven: string[] = []): void {
  const errors: FieldError[] = [];
  reportUnknown([...query.keys(), ...alsoGiven], new Set(known), '', errors);
  if (errors.length > 0) throw validationProblem(errors);
}

async function readBodyRows({ ledgers }: Selection, { body, query, memory }: ApiRequest): Promise<FileRows> {
  const { limits } = ledgers[0]!.config;
  const specs = ledgers.map(({ spec }) => spec);
  const mappings = query.get('column');
  if (!body) throw fileProblem('The file is empty. Send a table, a workbook or a list of entries.');
  if (!body.file) return { rows: listToRows(body, createColumns(specs, limits, mappings)), warnings: [] };
  const file = { ...body.file, sheet: query.get('sheet')?.join(), mappings };
  return (await import('../../ledger/files/read-file.js')).readRows(file, specs, limits, memory);
}

/** It goes on if the caller leaves: a proxy's timeout must not leave half a line-up. */
async function sendToTheEnd(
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
