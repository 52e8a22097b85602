import { someSchema } from '../json/schema-tree.js';
import { isSecret, typesOf } from '../json/value-schema.js';
import { didYouMean, simplifyName } from '../support/suggest.js';
import type { RpcType } from '../xmlrpc/values.js';
import { createParameter, type OperationContext } from './create-parameter.js';
import type { Operation } from './operation.js';
import type { Parameter } from './parameter.js';
import { placeholdersOf, RESERVED_SEGMENTS, segmentsOf } from './route-path.js';
import { below, type RouteSettings } from './schema/route.js';

type RouteLedgerSettings = NonNullable<RouteSettings['ledger']>;

/**
 * The definition of a ledger, the gateway's record of what a POST route has created: its columns, entry key and path.
 */
export interface LedgerSpec {
  operation: Operation;
  path: string;
  /** The fields of the entry key. The upstream refuses a second item with the same values for them. */
  key: Parameter[];
  /** Fields that are stored with an entry, and never sent to the upstream. */
  labels: Map<string, Parameter>;
  /** The labels and then the route's fields, in the order of a file's columns. */
  columns: Parameter[];
  /** The fields whose default is filled in for an entry that omits them. Secret defaults are excluded. */
  defaulted: Parameter[];
  /**
   * The names of the `defaultFrom` fields. Unless a value was given, theirs is computed each time the entry is sent.
   */
  computedDefaults: string[];
  /** Sets of columns whose values should not repeat. */
  distinct: Parameter[][];
  /** The name under which an entry stores the call's result as its id. A result without a name is not stored. */
  idName: string | undefined;
  playlist: RouteLedgerSettings['playlist'];
}

/** The names of an entry's built-in JSON members, which no field, label or id may use. */
export const ENTRY_MEMBERS = ['state', 'createdAt', 'checkedAt', 'problem'];

/** Builds a ledger's definition from a route's `ledger` settings, and reports any mistakes in them. */
export function createLedgerSpec(
  settings: RouteLedgerSettings,
  operation: Operation,
  context: OperationContext,
): LedgerSpec {
  const reportMistake = below(context.reportMistake, 'ledger');
  const { path, playlist } = settings;

  function findField(name: string, at: (string | number)[], types: RpcType[]): Parameter[] {
    const field = operation.fields.get(name);
    const declared = field ? typesOf(field.schema) : [];
    if (!field) reportMistake(at, `Is not a field of the route.${didYouMean(name, operation.fields.keys())}`);
    else if (field.isOptional || declared.length !== 1 || !types.includes(declared[0]!)) {
      reportMistake(at, `Must name a field that is always sent, of type ${types.join(' or ')}.`);
    }
    return field ? [field] : [];
  }

  const labels = settings.labels.map((label, index) => {
    const form = {
      verb: 'POST',
      path,
      hasContent: false,
      reportMistake: below(reportMistake, 'labels', index),
    } as const;
    return createParameter({ ...label, optional: label.default === undefined }, { ...context, ...form });
  });
  const labelsByName = new Map(labels.map((label) => [label.name, label]));
  const columns = [...labelsByName.values(), ...operation.fields.values()];
  const stored = new Map(columns.filter(({ isEchoed }) => isEchoed).map((column) => [column.name, column]));
  function findColumn(name: string, at: number[]): Parameter | [] {
    if (!stored.has(name))
      reportMistake(
        ['distinct', ...at],
        `Is not a label or a field that is kept.${didYouMean(name, stored.keys())}`,
      );
    return stored.get(name) ?? [];
  }
  const spec = {
    operation,
    path,
    key: settings.key.flatMap((name, index) =>
      findField(name, ['key', index], ['string', 'int', 'i8', 'boolean']),
    ),
    labels: labelsByName,
    columns,
    defaulted: [...operation.fields.values()].filter(
      ({ fallback, isEchoed, schema }) =>
        fallback !== undefined && isEchoed && !someSchema(schema, (inner) => isSecret(inner, 'default')),
    ),
    computedDefaults: [...stored.values()]
      .filter(({ isDefaultFrom }) => isDefaultFrom)
      .map(({ name }) => name),
    distinct: settings.distinct.map((names, set) => names.flatMap((name, at) => findColumn(name, [set, at]))),
    idName: operation.result.name,
    playlist,
  };
  if (playlist) {
    findField(playlist.host, ['playlist', 'host'], ['string']);
    findField(playlist.port, ['playlist', 'port'], ['int']);
    if (playlist.rtp) findField(playlist.rtp, ['playlist', 'rtp'], ['boolean']);
  }
  for (const mistake of findMistakes(spec, labels)) reportMistake([], mistake);
  return spec;
}

function* findMistakes({ operation, path, idName }: LedgerSpec, labels: Parameter[]): Iterable<string> {
  const fields = [...operation.fields.values()];
  if (operation.verb !== 'POST' || placeholdersOf(operation.path).length > 0)
    yield 'Is for POST routes without placeholders.';
  if (RESERVED_SEGMENTS.has(segmentsOf(path)[0]!))
    yield `The path ${path} clashes with the gateway's own routes.`;
  const hidden = fields.find(({ isEchoed, fallback }) => !isEchoed && fallback === undefined);
  if (hidden)
    yield `"${hidden.name}" is never stored, so a restore could not send it. Give it a default, or make it a const.`;
  // A file's columns are matched loosely, so names must differ by more than case or underscores.
  const names = [...fields, ...labels].map(({ name }) => name).concat(idName ?? [], ENTRY_MEMBERS);
  const duplicate = names.find((name, index) =>
    names.slice(0, index).some((other) => simplifyName(other) === simplifyName(name)),
  );
  if (duplicate)
    yield `An entry would have two members called "${duplicate}". Rename a field, a label or the result.`;
}

/** Merges the columns of several ledgers. Where they share a name, the first column is used. */
export function columnsOf(specs: LedgerSpec[]): Parameter[] {
  const all = specs.flatMap(({ columns }) => columns);
  return all.filter((column, at) => all.findIndex(({ name }) => name === column.name) === at);
}
