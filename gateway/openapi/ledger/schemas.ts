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
const KEY = { type: 'object', additionalProperties: true, description: 'The fields that name an entry.' };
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

/** The entry of a result may be a row that the ledger does not hold, and so lack a state. */
export function entrySchema(
  ledger: DescribedLedger,
  kind: 'entry' | 'result entry' | 'entry to stop' = 'entry',
): JsonObject {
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

export function listingSchema(ledger: DescribedLedger): JsonObject {
  const item = objectSchema({
    kind: oneOfWords(ledger.attentionKinds),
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

/** An apply adds the optional members. */
export function resultsSchema(ledger: DescribedLedger): JsonObject {
  const result = {
    result: oneOfWords(ledger.results),
    entry: entrySchema(ledger, 'result entry'),
    changes: CHANGES,
    replaces: entrySchema(ledger),
    putBack: { type: 'boolean', description: 'Of a dry run: the row brings an entry back from `toStop`.' },
    problem: schemaRef('Problem'),
  };
  const members = {
    results: listOf({
      title: titled(ledger, 'result'),
      ...objectSchema(result, ['replaces', 'putBack', 'problem']),
    }),
    absent: {
      ...listOf(entrySchema(ledger)),
      description: 'Of an apply: the entries that the file lacks. Empty without the `read` scope.',
    },
    pruned: { type: 'boolean', description: 'Of an apply: whether those have been forgotten.' },
    planId: {
      ...TEXT,
      description: 'Of a dry run. Pass it to the apply, so that this plan is followed or nothing is.',
    },
    warnings: {
      ...listOf({ anyOf: [WARNING, TEXT] }),
      description: 'Only the guess at a file’s encoding is a plain text.',
    },
  };
  return { title: titled(ledger, 'results'), ...objectSchema(members, ['absent', 'pruned', 'planId']) };
}

export function historySchema(ledger: DescribedLedger): JsonObject {
  const event = {
    at: TIME,
    by: { ...TEXT, description: 'The caller, the user of the command, or `timer`.' },
    ...upstreamOf(ledger),
    action: oneOfWords(ledger.actions),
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
