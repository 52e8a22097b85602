import type { UpstreamConfig } from '../config/config.js';
import { toJsonSchema } from '../json/value-schema.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import { segmentsOf } from '../operations/route-path.js';
import { describeDeclared } from './declared-operations.js';
import { entrySchema, type LedgerWords, rowExample, rowSchema } from './ledger-schemas.js';
import { camelCase, type Description, IDEMPOTENCY_KEY, jsonResponse, objectSchema, pathParameter, schemaRef } from './parts.js';

type LedgerRoute = 'list' | 'csv' | 'playlist' | 'get' | 'forget' | 'apply' | 'restore';

const NOT_MODIFIED = { 304: { description: 'The value still has the ETag in `If-None-Match`.' } };

const DRY_RUN = {
  name: 'dryRun',
  in: 'query',
  description: 'Only say which rows are `new`, `known` or `differs`. Nothing is sent or stored.',
  schema: { type: 'boolean' },
};

/** The ledger's own route, which takes the labels too. */
export function describeRecorded({ operation, labels, path }: LedgerSpec, config: UpstreamConfig): Description {
  const described = describeDeclared({ ...operation, fields: new Map([...operation.fields, ...labels]) }, config);
  const note = `It is recorded in \`${path}\`. If that fails, the answer has the header \`Ledger-Recorded: false\`.`;
  return { ...described, description: `${described.description} ${note}` };
}

export function describeLedger(spec: LedgerSpec, { states, results }: LedgerWords): Record<LedgerRoute, Description> {
  const { path, operation } = spec;
  const named = (verb: string, noun = ''): Pick<Description, 'operationId' | 'tag'> => ({
    operationId: camelCase(`${verb} ${path} ${noun}`),
    tag: segmentsOf(path)[0]!,
  });
  const entry = entrySchema(spec, states, true);
  const report = objectSchema({ result: { type: 'string', enum: results }, entry: entrySchema(spec, states, false), problem: schemaRef('Problem') }, ['problem']);
  const reports = { 200: jsonResponse('A result for each, in order.', objectSchema({ results: { type: 'array', items: report }, warnings: { type: 'array', items: { type: 'string' } } }, ['warnings'])) };
  const key = spec.key.map(({ name, schema }) => {
    const described = toJsonSchema(schema, 'request');
    return pathParameter(name, (described.description as string | undefined) ?? name, described);
  });
  const file = (type: string, description: string): Description['responses'] => ({
    200: { description, content: { [type]: { schema: { type: 'string' } } } },
    ...NOT_MODIFIED,
  });
  const example = rowExample(spec);

  return {
    list: {
      ...named('list'),
      summary: 'List the entries',
      description: `What \`POST ${operation.path}\` was asked to create. It is the gateway's record, not the upstream's state. With \`Accept: text/event-stream\`, each change follows as an event.`,
      responses: { 200: jsonResponse('The entries, by number and then key.', objectSchema({ entries: { type: 'array', items: entry } })), ...NOT_MODIFIED },
    },
    csv: { ...named('export', 'csv'), summary: 'Get the entries as CSV', responses: file('text/csv', 'A file that can be applied as it is.') },
    playlist: { ...named('get', 'playlist'), summary: 'Get the playlist', responses: file('audio/x-mpegurl', 'M3U, with every entry that is not `failed`.') },
    get: {
      ...named('get', 'entry'),
      summary: 'Show one entry',
      parameters: key,
      responses: { 200: jsonResponse('The entry.', entry), ...NOT_MODIFIED },
      errorStatuses: [404, 422],
    },
    forget: {
      ...named('forget', 'entry'),
      summary: 'Forget one entry',
      description: 'This stops nothing on the upstream. The entry leaves the list, and no restore will send it.',
      parameters: [...key, IDEMPOTENCY_KEY],
      responses: { 200: jsonResponse('It is forgotten.', objectSchema({ entry, detail: { type: 'string' } })) },
      errorStatuses: [404, 409, 422],
    },
    apply: {
      ...named('apply'),
      summary: 'Create many entries, from JSON or CSV',
      description: 'Every row is validated before the first is sent. It never removes an entry, and is safe to repeat.',
      parameters: [DRY_RUN, IDEMPOTENCY_KEY],
      requestBody: {
        required: true,
        content: {
          'application/json': { schema: { type: 'array', items: rowSchema(spec) }, example: example && [example] },
          'text/csv': { schema: { type: 'string' }, example: example && toCsvExample(example) },
        },
      },
      responses: reports,
      errorStatuses: [409, 422],
    },
    restore: {
      ...named('restore'),
      summary: 'Send every entry again',
      description: 'For after a reboot. It also brings back what someone stopped on the upstream itself.',
      parameters: [IDEMPOTENCY_KEY],
      responses: reports,
      errorStatuses: [409, 422],
    },
  };
}

function toCsvExample(row: object): string {
  const given = Object.entries(row).filter(([, value]) => value !== undefined);
  const cell = (value: unknown): string => {
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${given.map(([name]) => name).join()}\n${given.map(([, value]) => cell(value)).join()}\n`;
}
