import { columnsOf, type LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/parameter.js';
import type { JsonObject } from '../../support/json.js';
import { INTEGER, listOf, objectSchema, oneOfWords, pascalCase, schemaRef, TEXT } from '../parts.js';
import { fieldsSchema, replySchema, withFields } from '../value-schemas.js';

/** A ledger or a site's, with the words of a folder that is not below this one. */
export interface DescribedLedger {
  specs: LedgerSpec[];
  /** Of a site. */
  upstreams: string[] | undefined;
  states: readonly string[];
  results: readonly string[];
  actions: readonly string[];
}

const TIME = { type: 'string', format: 'date-time' };

const LAST_PROBLEM = objectSchema(
  {
    code: schemaRef('ProblemCode'),
    status: INTEGER,
    detail: TEXT,
    fault: schemaRef('Fault'),
    outcome: schemaRef('Outcome'),
  },
  ['fault', 'outcome'],
);
const CHANGES = listOf({
  title: 'Change',
  description: 'Null stands for no value.',
  ...objectSchema({ field: TEXT, from: {}, to: {} }),
});
const WARNING = { title: 'Warning', ...objectSchema({ detail: TEXT }) };

const titled = ({ specs, upstreams }: DescribedLedger, noun: string): string =>
  pascalCase(`${upstreams ? 'site' : ''} ${specs[0]!.path} ${noun}`);
const upstreamOf = ({ upstreams }: DescribedLedger): Record<string, JsonObject> =>
  upstreams ? { upstream: oneOfWords(upstreams) } : {};

/** In a site, a column that some ledger lacks is optional. */
function shownColumns({ specs }: DescribedLedger): Parameter[] {
  const isInAll = (column: Parameter): boolean =>
    specs.every(({ columns }) => columns.some(({ name }) => name === column.name));
  return columnsOf(specs).map((column) => (isInAll(column) ? column : { ...column, isOptional: true }));
}

/** `isKept` is false for the entry of a result, which may be a row that the ledger does not hold. */
export function entrySchema(ledger: DescribedLedger, isKept = true): JsonObject {
  const { idName, operation } = ledger.specs[0]!;
  const columns = shownColumns(ledger);
  const waiting = columns
    .filter(({ isEchoed }) => isEchoed)
    .map(({ name, schema }) => [name, { anyOf: [replySchema(schema), { type: 'null' }] }] as const);
  const members = {
    ...upstreamOf(ledger),
    ...(idName !== undefined && { [idName]: replySchema({ ...operation.result.schema, title: undefined }) }),
    state: {
      ...oneOfWords(ledger.states),
      description: 'What the gateway last learnt. The upstream may have changed since.',
    },
    createdAt: TIME,
    checkedAt: { ...TIME, description: 'When it was last sent.' },
    wanted: {
      title: titled(ledger, 'wanted'),
      description: 'The fields and labels that wait until the upstream takes them.',
      type: 'object',
      properties: Object.fromEntries(waiting),
    },
    problem: { title: 'LastProblem', ...LAST_PROBLEM },
  };
  const optional = [idName ?? [], 'wanted', 'problem', isKept ? [] : ['state', 'createdAt', 'checkedAt']];
  const title = titled(ledger, isKept ? 'entry' : 'result entry');
  return { title, ...withFields(members, columns, optional.flat()) };
}

export function listingSchema(ledger: DescribedLedger): JsonObject {
  return objectSchema({ entries: listOf(entrySchema(ledger)), warnings: listOf(WARNING) }, ['warnings']);
}

export function rowSchema(ledger: DescribedLedger): JsonObject {
  const row = fieldsSchema(titled(ledger, 'row'), shownColumns(ledger));
  if (!ledger.upstreams) return row;
  return {
    ...row,
    properties: { ...upstreamOf(ledger), ...(row.properties as JsonObject) },
    required: ['upstream', ...((row.required ?? []) as string[])],
  };
}

/** An apply adds the two optional members. */
export function resultsSchema(ledger: DescribedLedger): JsonObject {
  const result = {
    result: oneOfWords(ledger.results),
    entry: entrySchema(ledger, false),
    changes: CHANGES,
    problem: schemaRef('Problem'),
  };
  const members = {
    results: listOf({ title: titled(ledger, 'result'), ...objectSchema(result, ['problem']) }),
    absent: { ...listOf(entrySchema(ledger)), description: 'Of an apply: the entries that the file lacks.' },
    pruned: { type: 'boolean', description: 'Of an apply: whether those have been forgotten.' },
    warnings: {
      ...listOf({ anyOf: [WARNING, TEXT] }),
      description: 'Only the guess at a file’s encoding is a plain text.',
    },
  };
  return { title: titled(ledger, 'results'), ...objectSchema(members, ['absent', 'pruned']) };
}

export function historySchema(ledger: DescribedLedger): JsonObject {
  const event = {
    at: TIME,
    by: { ...TEXT, description: 'The caller, the user of the command, or `timer`.' },
    ...upstreamOf(ledger),
    action: oneOfWords(ledger.actions),
    key: { type: 'object', additionalProperties: true, description: 'The fields that name the entry.' },
    changes: CHANGES,
    detail: { ...TEXT, description: 'Why it failed.' },
  };
  return objectSchema({
    events: listOf({ title: titled(ledger, 'event'), ...objectSchema(event, ['detail']) }),
  });
}
