import { columnsOf, type LedgerSpec } from '../../operations/ledger-spec.js';
import type { Parameter } from '../../operations/parameter.js';
import type { JsonObject } from '../../support/json.js';
import { INTEGER, listOf, objectSchema, stringEnum, pascalCase, schemaRef, TEXT } from '../parts.js';
import { fieldsSchema, responseValueSchema, withFields } from '../value-schemas.js';

/**
 * What is needed to describe the ledger of one upstream, or of a site (all the upstreams that have this ledger). The
 * enum values are passed in because this folder may not import gateway/ledger.
 */
export interface DescribedLedger {
  specs: LedgerSpec[];
  /** The names of a site's upstreams. Undefined for the ledger of one upstream. */
  upstreams: string[] | undefined;
  states: readonly string[];
  results: readonly string[];
  actions: readonly string[];
  attentionKinds: readonly string[];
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
const KEY = { type: 'object', additionalProperties: true, description: 'The fields that identify an entry.' };
const WARNING = { title: 'Warning', ...objectSchema({ detail: TEXT }) };

const titled = ({ specs, upstreams }: DescribedLedger, noun: string): string =>
  pascalCase(`${upstreams ? 'site' : ''} ${specs[0]!.path} ${noun}`);
const upstreamOf = ({ upstreams }: DescribedLedger): Record<string, JsonObject> =>
  upstreams ? { upstream: stringEnum(upstreams) } : {};

/** Lists the columns. In a site, a column that some of its ledgers lack is optional. */
function shownColumns({ specs }: DescribedLedger): Parameter[] {
  const isInAll = (column: Parameter): boolean =>
    specs.every(({ columns }) => columns.some(({ name }) => name === column.name));
  return columnsOf(specs).map((column) => (isInAll(column) ? column : { ...column, isOptional: true }));
}

/**
 * Builds the JSON Schema of a ledger entry. A `result entry` may be a row that was never stored, so its state and times
 * are optional.
 */
export function entrySchema(
  ledger: DescribedLedger,
  kind: 'entry' | 'result entry' | 'entry to stop' = 'entry',
): JsonObject {
  const { idName, operation } = ledger.specs[0]!;
  const columns = shownColumns(ledger);
  const waiting = columns
    .filter(({ isEchoed }) => isEchoed)
    .map(({ name, schema }) => [name, { anyOf: [responseValueSchema(schema), { type: 'null' }] }] as const);
  const members = {
    ...upstreamOf(ledger),
    ...(idName !== undefined && {
      [idName]: responseValueSchema({ ...operation.result.schema, title: undefined }),
    }),
    state: {
      ...stringEnum(ledger.states),
      description: 'What the gateway last learnt. The upstream may have changed since.',
    },
    createdAt: TIME,
    checkedAt: { ...TIME, description: 'When it was last sent.' },
    wanted: {
      title: titled(ledger, 'wanted'),
      description:
        'The desired values of fields and labels, which are pending until the upstream accepts them.',
      type: 'object',
      properties: Object.fromEntries(waiting),
    },
    problem: { title: 'LastProblem', ...LAST_PROBLEM },
    ...(kind === 'entry to stop' && {
      removedAt: { ...TIME, description: 'When it was forgotten, pruned or moved.' },
      removedBy: TEXT,
    }),
  };
  const optional = [
    idName ?? [],
    'wanted',
    'problem',
    kind === 'result entry' ? ['state', 'createdAt', 'checkedAt'] : [],
  ];
  const title = titled(ledger, kind);
  return { title, ...withFields(members, columns, optional.flat()) };
}

/** Builds the JSON Schema of a ledger's listing: its entries, the removed ones to stop, and what needs attention. */
export function listingSchema(ledger: DescribedLedger): JsonObject {
  const item = objectSchema({
    kind: stringEnum(ledger.attentionKinds),
    upstream: TEXT,
    keys: { ...listOf(KEY), description: 'The entries that it concerns. Empty if it concerns the upstream.' },
    detail: { ...TEXT, description: 'What is wrong, and what to do next.' },
  });
  const members = {
    entries: listOf(entrySchema(ledger)),
    toStop: {
      ...listOf(entrySchema(ledger, 'entry to stop')),
      description: 'Removed entries that may still be running.',
    },
    attention: {
      ...listOf({ title: 'AttentionItem', ...item }),
      description: 'Empty if the gateway knows of nothing wrong.',
    },
    confirmedAt: {
      ...TIME,
      description: 'The upstream has confirmed every `created` entry at this time or later.',
    },
    warnings: listOf(WARNING),
  };
  return objectSchema(members, ['confirmedAt', 'warnings']);
}

/** Builds the JSON Schema of one row in the body of an apply. */
export function rowSchema(ledger: DescribedLedger): JsonObject {
  const row = fieldsSchema(titled(ledger, 'row'), shownColumns(ledger));
  const replaces = {
    ...KEY,
    description: `The key of the entry that this row moves${ledger.upstreams ? ', and its `upstream` if that is another' : ''}.`,
  };
  const properties = { ...upstreamOf(ledger), replaces, ...(row.properties as JsonObject) };
  if (!ledger.upstreams) return { ...row, properties };
  return { ...row, properties, required: ['upstream', ...((row.required ?? []) as string[])] };
}

/** Builds the JSON Schema of the response to an apply or a restore. Only an apply has the optional members. */
export function resultsSchema(ledger: DescribedLedger): JsonObject {
  const result = {
    result: stringEnum(ledger.results),
    entry: entrySchema(ledger, 'result entry'),
    changes: CHANGES,
    replaces: entrySchema(ledger),
    putBack: { type: 'boolean', description: 'In a dry run: the row brings an entry back from `toStop`.' },
    problem: schemaRef('Problem'),
  };
  const members = {
    results: listOf({
      title: titled(ledger, 'result'),
      ...objectSchema(result, ['replaces', 'putBack', 'problem']),
    }),
    absent: {
      ...listOf(entrySchema(ledger)),
      description: 'In an apply: the entries that the file lacks. Empty without the `read` scope.',
    },
    pruned: {
      type: 'boolean',
      description: 'In an apply: whether the `absent` entries have been forgotten.',
    },
    planId: {
      ...TEXT,
      description:
        'Returned by a dry run. Pass it to the apply, which is then refused if the plan has changed.',
    },
    warnings: {
      ...listOf({ anyOf: [WARNING, TEXT] }),
      description: 'Each is an object, except the warning about a guessed file encoding, which is a string.',
    },
  };
  return { title: titled(ledger, 'results'), ...objectSchema(members, ['absent', 'pruned', 'planId']) };
}

/** Builds the JSON Schema of the response that lists a ledger's history. */
export function historySchema(ledger: DescribedLedger): JsonObject {
  const event = {
    at: TIME,
    by: { ...TEXT, description: 'The caller, the user of the command, or `timer`.' },
    ...upstreamOf(ledger),
    action: stringEnum(ledger.actions),
    key: KEY,
    changes: CHANGES,
    detail: { ...TEXT, description: 'Why it failed.' },
    count: { ...INTEGER, description: 'With `grouped`: how many events this stands for.' },
    keys: { ...listOf(KEY), description: 'With `grouped`: the keys of those events, newest first.' },
  };
  return objectSchema({
    events: listOf({ title: titled(ledger, 'event'), ...objectSchema(event, ['detail', 'count', 'keys']) }),
  });
}
