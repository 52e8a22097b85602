import type { UpstreamConfig } from '../config/config.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { segmentsOf } from '../operations/route-path.js';
import type { JsonObject } from '../support/json.js';
import { describeDeclared, describeParameter } from './declared-operations.js';
import { fieldsExample } from './examples.js';
import { entrySchema, type LedgerWords, resultsSchema } from './ledger-schemas.js';
import { camelCase, type Description, ETAG_HEADER, IDEMPOTENCY_KEY, IF_NONE_MATCH, jsonContent } from './parts.js';
import { jsonResponse, NOT_MODIFIED, objectSchema, pascalCase } from './parts.js';
import { fieldsSchema } from './value-schemas.js';

type LedgerRoute = 'list' | 'csv' | 'playlist' | 'get' | 'forget' | 'apply' | 'restore';

const DRY_RUN = {
  name: 'dryRun',
  in: 'query',
  description: 'Only say which rows are `new`, `known` or `differs`. Nothing is sent or stored.',
  schema: { type: 'boolean' },
};

/** The ledger's own route, which takes the labels too. */
export function describeRecorded({ operation, labels, path }: LedgerSpec, config: UpstreamConfig): Description {
  const described = describeDeclared(operation, config, [...labels.values()]);
  const success: { headers?: object } = described.responses[operation.status]!;
  const headers = { ...success.headers, 'Ledger-Recorded': { $ref: '#/components/headers/recorded' } };
  return {
    ...described,
    description: `${described.description} It is recorded in \`${path}\`.`,
    responses: { [operation.status]: { ...success, headers } },
  };
}

export function describeLedger(spec: LedgerSpec, words: LedgerWords): Record<LedgerRoute, Description> {
  const { path, operation } = spec;
  const named = (verb: string, noun = ''): Pick<Description, 'operationId' | 'tag'> => ({
    operationId: camelCase(`${verb} ${path} ${noun}`),
    tag: segmentsOf(path)[0]!,
  });
  const reading = (description: string, content: object, parameters: object[] = []): Omit<Description, 'operationId' | 'tag' | 'summary'> => ({
    parameters: [...parameters, IF_NONE_MATCH],
    responses: { 200: { description, headers: ETAG_HEADER, content }, ...NOT_MODIFIED },
    problems: ['store-unavailable', ...(parameters.length > 0 ? (['not-found', 'validation-failed'] as const) : [])],
  });
  const text = { schema: { type: 'string' } };
  const entry = entrySchema(spec, words);
  const results = { 200: jsonResponse('A result for each, in order.', resultsSchema(spec, words)) };
  const key = spec.key.map((field) => describeParameter({ ...field, place: 'path' }));
  const example = fieldsExample(spec.columns.filter(({ fallback }) => fallback === undefined));

  return {
    list: {
      ...named('list'),
      summary: 'List the entries',
      description: `What \`POST ${operation.path}\` was asked to create. It is the gateway's record, not the upstream's state. With \`Accept: text/event-stream\`, each change follows as an event.`,
      ...reading('The entries, by number and then key.', jsonContent(objectSchema({ entries: { type: 'array', items: entry } }))),
    },
    csv: { ...named('export', 'csv'), summary: 'Get the entries as CSV', ...reading('A file that can be applied as it is.', { 'text/csv': text }) },
    playlist: { ...named('get', 'playlist'), summary: 'Get the playlist', ...reading('M3U, with every entry that is not `failed`.', { 'audio/x-mpegurl': text }) },
    get: { ...named('get', 'entry'), summary: 'Show one entry', ...reading('The entry.', jsonContent(entry), key) },
    forget: {
      ...named('forget', 'entry'),
      summary: 'Forget one entry',
      description: 'This stops nothing on the upstream. The entry leaves the list, and no restore will send it.',
      parameters: [...key, IDEMPOTENCY_KEY],
      responses: { 200: jsonResponse('It is forgotten.', objectSchema({ entry, detail: { type: 'string' } })) },
      problems: ['not-found', 'validation-failed'],
    },
    apply: {
      ...named('apply'),
      summary: 'Create many entries, from JSON or CSV',
      description: 'Every row is validated before the first is sent. It never removes an entry, and is safe to repeat.',
      parameters: [DRY_RUN, IDEMPOTENCY_KEY],
      requestBody: {
        required: true,
        content: {
          ...jsonContent({ type: 'array', items: fieldsSchema(pascalCase(`${path} row`), spec.columns) }, [example]),
          'text/csv': { ...text, example: toCsv(example) },
        },
      },
      responses: results,
      problems: ['validation-failed'],
    },
    restore: {
      ...named('restore'),
      summary: 'Send every entry again',
      description: 'For after a reboot. It also brings back what someone stopped on the upstream itself.',
      parameters: [IDEMPOTENCY_KEY],
      responses: results,
    },
  };
}

function toCsv(row: JsonObject): string {
  const cells = Object.values(row).map((value) => (typeof value === 'string' ? value : JSON.stringify(value)));
  const quoted = cells.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell));
  return `${Object.keys(row).join()}\n${quoted.join()}\n`;
}
