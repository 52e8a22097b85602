import { someSchema } from '../json/schema-tree.js';
import { isSecret, typesOf } from '../json/value-schema.js';
import { didYouMean, simplifyName } from '../support/suggest.js';
import type { RpcType } from '../xmlrpc/values.js';
import { createParameter, type OperationContext } from './create-parameter.js';
import type { Operation } from './operation.js';
import type { Parameter } from './parameter.js';
import { placeholdersOf, RESERVED_SEGMENTS, segmentsOf } from './route-path.js';
import { below, type RouteSettings } from './schema/route.js';

type Settings = NonNullable<RouteSettings['ledger']>;

/** What a route's ledger remembers, and where it is served. */
export interface LedgerSpec {
  operation: Operation;
  path: string;
  /** The fields that the upstream refuses a second of. */
  key: Parameter[];
  /** Fields that are kept, and never sent. */
  labels: Map<string, Parameter>;
  /** The labels and then the route's fields, as a file has them. */
  columns: Parameter[];
  /** The fields that every entry has even if they were not given. A default that is a secret is never kept. */
  defaulted: Parameter[];
  /** The `defaultFrom` fields, which are worked out at each sending unless they were given. */
  workedOut: string[];
  /** Sets of columns whose values should not repeat. */
  distinct: Parameter[][];
  /** What an entry calls the call's result. A result without a name is no id, and is not kept. */
  idName: string | undefined;
  playlist: Settings['playlist'];
}

/** What an entry holds besides its fields, labels and id. */
export const ENTRY_MEMBERS = ['state', 'createdAt', 'checkedAt', 'problem'];

export function createLedgerSpec(
  settings: Settings,
  operation: Operation,
  context: OperationContext,
): LedgerSpec {
  const complain = below(context.complain, 'ledger');
  const { path, playlist } = settings;

  function findField(name: string, at: (string | number)[], types: RpcType[]): Parameter[] {
    const field = operation.fields.get(name);
    const declared = field ? typesOf(field.schema) : [];
    if (!field) complain(at, `Is not a field of the route.${didYouMean(name, operation.fields.keys())}`);
    else if (field.isOptional || declared.length !== 1 || !types.includes(declared[0]!)) {
      complain(at, `Must name a field that is always sent, of type ${types.join(' or ')}.`);
    }
    return field ? [field] : [];
  }

  const labels = settings.labels.map((label, index) => {
    const form = {
      verb: 'POST',
      path,
      hasContent: false,
      complain: below(complain, 'labels', index),
    } as const;
    return createParameter({ ...label, optional: label.default === undefined }, { ...context, ...form });
  });
  const labelsByName = new Map(labels.map((label) => [label.name, label]));
  const columns = [...labelsByName.values(), ...operation.fields.values()];
  const kept = new Map(columns.filter(({ isEchoed }) => isEchoed).map((column) => [column.name, column]));
  function findColumn(name: string, at: number[]): Parameter | [] {
    if (!kept.has(name))
      complain(
        ['distinct', ...at],
        `Is not a label or a field that is kept.${didYouMean(name, kept.keys())}`,
      );
    return kept.get(name) ?? [];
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
    workedOut: [...kept.values()].filter(({ isDefaultFrom }) => isDefaultFrom).map(({ name }) => name),
    distinct: settings.distinct.map((names, set) => names.flatMap((name, at) => findColumn(name, [set, at]))),
    idName: operation.result.name,
    playlist,
  };
  if (playlist) {
    findField(playlist.host, ['playlist', 'host'], ['string']);
    findField(playlist.port, ['playlist', 'port'], ['int']);
    if (playlist.rtp) findField(playlist.rtp, ['playlist', 'rtp'], ['boolean']);
  }
  for (const mistake of findMistakes(spec, labels)) complain([], mistake);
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
    yield `"${hidden.name}" is never kept, so a restore could not send it. Give it a default, or make it a const.`;
  // A file's columns are matched loosely, so names must differ by more than case or underscores.
  const names = [...fields, ...labels].map(({ name }) => name).concat(idName ?? [], ENTRY_MEMBERS);
  const twin = names.find((name, index) =>
    names.slice(0, index).some((other) => simplifyName(other) === simplifyName(name)),
  );
  if (twin) yield `An entry would have two members called "${twin}". Rename a field, a label or the result.`;
}

/** The columns of all the ledgers of a site, each name once. */
export function columnsOf(specs: LedgerSpec[]): Parameter[] {
  const all = specs.flatMap(({ columns }) => columns);
  return all.filter((column, at) => all.findIndex(({ name }) => name === column.name) === at);
}
