import { apply, planRows, restore } from '../../ledger/calls/apply.js';
import {
  confirmStopped,
  findEntry,
  forgetEntry,
  FORGOTTEN_MESSAGE,
  missingEntryProblem,
  STOPPED_MESSAGE,
  trimToStop,
} from '../../ledger/calls/forget.js';
import type { SendOptions } from '../../ledger/calls/send-all.js';
import type { LedgerSelection } from '../../ledger/ledger.js';
import { callerName } from '../../ledger/calls/single-writes.js';
import { createColumns } from '../../ledger/files/columns.js';
import { listToRows } from '../../ledger/files/read-list.js';
import { fileProblem, type FileRows } from '../../ledger/files/rows.js';
import { filterWithEntries } from '../../ledger/list-together.js';
import type { EntryReport } from '../../ledger/planning/plan.js';
import { entryToJson, listedToJson, listNotices } from '../../ledger/views.js';
import { readObjectBody, reportUnknown } from '../../operations/bind.js';
import { type FieldError, validationProblem } from '../../problems/problem.js';
import { type ApiResponse, type ApiRequest, type ApiServices, respondWithJson } from '../endpoint.js';
import { readFlag } from '../read-flag.js';
import { respondWithResults } from './results.js';
import { type LedgerPlace, selectToWrite } from './places.js';
import { entryKeyOf } from './reads.js';

/**
 * Handles an apply: compares the rows in the body with the ledger and sends them, or with `dryRun` returns the plan.
 */
export async function applyRows(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<ApiResponse> {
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
    : await sendToCompletion(selection, request, services, (run) => apply(selection.ledgers, plan, run));
  const applied = { plan, isDryRun, guess };
  return respondWithResults({ reports, isSite: place.isSite, notices, applied }, request);
}

/** Handles a restore, which sends the ledger's entries to their upstreams again, as after a reboot. */
export async function restoreEntries(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<ApiResponse> {
  assertQuery(request, [], Object.keys(readObjectBody(request, '{}')));
  const selection = selectToWrite(place, services.ledgers, request);
  if (place.isSite)
    request.upstreams = (await filterWithEntries(selection.ledgers)).map(({ upstream }) => upstream);
  const reports = await sendToCompletion(selection, request, services, (run) => restore(selection, run));
  return respondWithResults(
    { reports, isSite: place.isSite, notices: await listNotices(selection) },
    request,
  );
}

/** Handles the request to remove one entry from the ledger. Nothing is stopped on the upstream. */
export async function forgetOne(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<ApiResponse> {
  assertQuery(request, []);
  const ledger = services.ledgers.of(place.spec);
  const { key } = await findEntry(ledger, entryKeyOf(request));
  const entry = await forgetEntry(ledger, key, callerName(request.caller));
  if (!entry) throw missingEntryProblem(ledger);
  await trimToStop(ledger);
  return respondWithJson({ entry: entryToJson(ledger, entry, false), detail: FORGOTTEN_MESSAGE });
}

/** Handles the confirmation that someone has stopped a removed entry on the upstream, which takes it off `toStop`. */
export async function confirmEntryStopped(
  place: LedgerPlace,
  request: ApiRequest,
  services: ApiServices,
): Promise<ApiResponse> {
  assertQuery(request, []);
  const ledger = services.ledgers.of(place.spec);
  const entry = await findEntry(ledger, entryKeyOf(request), 'toStop');
  if (!(await confirmStopped(ledger, entry.key, callerName(request.caller))))
    throw missingEntryProblem(ledger, 'toStop');
  return respondWithJson({ entry: listedToJson(entry, false), detail: STOPPED_MESSAGE });
}

/** Rejects unknown query parameters, so that a misspelt `dryRun` cannot cause real calls. */
function assertQuery({ query }: ApiRequest, known: string[], alsoGiven: string[] = []): void {
  const errors: FieldError[] = [];
  reportUnknown([...query.keys(), ...alsoGiven], new Set(known), '', errors);
  if (errors.length > 0) throw validationProblem(errors);
}

async function readBodyRows(
  { ledgers }: LedgerSelection,
  { body, query, memory }: ApiRequest,
): Promise<FileRows> {
  const { limits } = ledgers[0]!.config;
  const specs = ledgers.map(({ spec }) => spec);
  const mappings = query.get('column');
  if (!body) throw fileProblem('The file is empty. Send a table, a workbook or a list of entries.');
  if (!body.file) return { rows: listToRows(body, createColumns(specs, limits, mappings)), warnings: [] };
  const file = { ...body.file, sheet: query.get('sheet')?.join(), mappings };
  return (await import('../../ledger/files/read-file.js')).readRows(file, specs, limits, memory);
}

/** Sends all the calls even if the client disconnects, so that a proxy's timeout cannot leave a file half applied. */
async function sendToCompletion(
  { ledgers }: LedgerSelection,
  request: ApiRequest,
  services: ApiServices,
  sendAll: (options: SendOptions) => Promise<EntryReport[]>,
): Promise<EntryReport[]> {
  request.methods = [...new Set(ledgers.map(({ spec }) => spec.operation.method))];
  const reports = await sendAll({
    span: request.span,
    by: callerName(request.caller),
    shouldStop: () => services.ledgers.isStopped,
  });
  for (const ledger of ledgers) (await ledger.connect()).noteWrite();
  return reports;
}
