import { segmentsOf } from '../../operations/route-path.js';
import type { JsonObject } from '../../support/json.js';
import { fieldsExample } from '../examples.js';
import type { OperationDraft } from '../fleet-paths.js';
import { describeParameter } from '../operations/declared.js';
import {
  BYTES,
  camelCase,
  type OperationDescription,
  ETAG_HEADER,
  IDEMPOTENCY_KEY,
  IF_NONE_MATCH,
  jsonContent,
  jsonResponse,
  listOf,
  NOT_MODIFIED,
  objectSchema,
  TEXT,
} from '../parts.js';
import {
  type DescribedLedger,
  entrySchema,
  historySchema,
  listingSchema,
  resultsSchema,
  rowSchema,
} from './schemas.js';

/** The routes that a ledger has, apart from its exports and its page. */
export type LedgerRoute = 'list' | 'history' | 'get' | 'forget' | 'stopped' | 'apply' | 'restore';

const query = (name: string, type: string, description: string): object => ({
  name,
  in: 'query',
  description,
  schema: { type },
});

const APPLY_OPTIONS = [
  query(
    'dryRun',
    'boolean',
    'Only return the plan, in which rows are `new`, `known` or `differs`. Nothing is sent or stored.',
  ),
  query('prune', 'boolean', 'Forget the entries that the file lacks. This stops nothing on the upstream.'),
  query('planId', 'string', 'The `planId` of a dry run. The apply is refused if the plan has changed since.'),
  query(
    'assumeRunning',
    'boolean',
    'If the upstream replies with a conflict, record that the row is running there.',
  ),
  query('force', 'boolean', 'Let a prune forget over 30% of a ledger.'),
  query('sheet', 'string', 'The sheet of a workbook to read, if it is hidden or several have the header.'),
  {
    name: 'column',
    in: 'query',
    description:
      '`Station=name` reads the heading "Station" as the column `name`, and `Satellite=` ignores it.',
    schema: listOf(TEXT),
  },
];
const WORKBOOKS = {
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': { schema: BYTES },
  'application/vnd.ms-excel': { schema: BYTES },
  'application/vnd.oasis.opendocument.spreadsheet': { schema: BYTES },
};

/** Builds the OpenAPI description of each route of a ledger. */
export function describeLedger(ledger: DescribedLedger): Record<LedgerRoute, OperationDescription> {
  const { specs, upstreams } = ledger;
  const spec = specs[0]!;
  const { operation } = spec;
  const named = (verb: string, noun = ''): Naming => nameOperation(ledger, verb, noun);
  const entry = entrySchema(ledger);
  const results = { 200: jsonResponse('A result for each row or entry, in order.', resultsSchema(ledger)) };
  const key = spec.key.map((field) => describeParameter({ ...field, place: 'path' }));
  const example = {
    ...(upstreams && { upstream: upstreams[0]! }),
    ...fieldsExample(spec.columns.filter(({ fallback }) => fallback === undefined)),
  };

  return {
    list: {
      ...named('list'),
      summary: 'List the entries, and what needs attention',
      description: `The desired values for \`POST ${operation.path}\`, and those that were sent. It is the gateway's record, not the upstream's state. With \`Accept: text/event-stream\`, each change follows as an event.`,
      ...describeRead('The entries, by number and then key.', jsonContent(listingSchema(ledger))),
    },
    history: {
      ...named('get', 'history'),
      summary: 'Get the history',
      ...describeRead(
        'The last 1,000 groups of events of each ledger, newest first.',
        jsonContent(historySchema(ledger)),
      ),
      parameters: [
        query('grouped', 'boolean', 'Merge consecutive events with the same action, author and cause.'),
        IF_NONE_MATCH,
      ],
    },
    get: {
      ...named('get', 'entry'),
      summary: 'Show one entry',
      ...describeRead('The entry.', jsonContent(entry), key),
    },
    forget: {
      ...named('forget', 'entry'),
      summary: 'Forget one entry',
      description:
        'This stops nothing on the upstream. The entry moves to `toStop`, and no restore will send it.',
      parameters: [...key, IDEMPOTENCY_KEY],
      responses: { 200: jsonResponse('It is forgotten.', objectSchema({ entry, detail: TEXT })) },
      problems: ['not-found', 'validation-failed', 'ledger-identity'],
    },
    stopped: {
      ...named('confirm', 'entry stopped'),
      summary: 'Record that a removed entry has been stopped',
      description: 'This takes it off `toStop`. It sends nothing, so stop it on the upstream first.',
      parameters: [...key, IDEMPOTENCY_KEY],
      responses: {
        200: jsonResponse(
          'The entry is no longer in `toStop`.',
          objectSchema({ entry: entrySchema(ledger, 'entry to stop'), detail: TEXT }),
        ),
      },
      problems: ['not-found', 'validation-failed', 'ledger-identity'],
    },
    apply: {
      ...named('apply'),
      summary: 'Apply rows, from JSON, CSV or a workbook',
      description:
        'Every row is validated before the first is sent. It is safe to repeat, and only `prune` removes entries.',
      parameters: [...APPLY_OPTIONS, IDEMPOTENCY_KEY],
      requestBody: {
        required: true,
        content: {
          ...jsonContent(listOf(rowSchema(ledger)), [example]),
          'text/csv': { schema: TEXT, example: exampleCsv(example) },
          ...WORKBOOKS,
        },
      },
      responses: results,
      problems: ['validation-failed', 'plan-changed', 'ledger-identity'],
    },
    restore: {
      ...named('restore'),
      summary: 'Send every entry again, with its desired values',
      description:
        'Use this after the upstream has rebooted. It also brings back what someone stopped on the upstream itself.',
      parameters: [IDEMPOTENCY_KEY],
      responses: results,
      problems: ['ledger-identity'],
    },
  };
}

/** What the document needs to know of a format in which a ledger is exported. */
interface DescribedFormat {
  mediaType: string;
  openapi: { verb: string; noun: string; summary: string; response: string };
}

/** Builds the OpenAPI description of the route that exports a ledger in one file format. */
export function describeExport(
  ledger: DescribedLedger,
  { mediaType, openapi }: DescribedFormat,
): OperationDescription {
  return {
    ...nameOperation(ledger, openapi.verb, openapi.noun),
    summary: openapi.summary,
    ...describeRead(openapi.response, { [mediaType]: { schema: TEXT } }),
  };
}

type Naming = Pick<OperationDraft, 'operationId' | 'tag' | 'isRepeat'>;

function nameOperation({ specs, upstreams }: DescribedLedger, verb: string, noun: string): Naming {
  const { path } = specs[0]!;
  return {
    operationId: camelCase(`${verb} ${upstreams ? 'site' : ''} ${path} ${noun}`),
    tag: `${upstreams ? 'site: ' : ''}${segmentsOf(path)[0]!}`,
    isRepeat: upstreams?.length === 1,
  };
}

type ReadDescription = Pick<OperationDescription, 'parameters' | 'responses' | 'problems'>;

function describeRead(description: string, content: object, key?: object[]): ReadDescription {
  return {
    parameters: [...(key ?? []), IF_NONE_MATCH],
    responses: { 200: { description, headers: ETAG_HEADER, content }, ...NOT_MODIFIED },
    problems: key ? ['store-unavailable', 'not-found', 'validation-failed'] : ['store-unavailable'],
  };
}

function exampleCsv(row: JsonObject): string {
  const cells = Object.values(row).map((value) =>
    typeof value === 'string' ? value : JSON.stringify(value),
  );
  const quoted = cells.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell));
  return `${Object.keys(row).join()}\n${quoted.join()}\n`;
}
