import { isObject, type Json, mapValues } from '../support/json.js';
import { withEnumOfValues } from './value-map.js';
import { allowsNil, isFixed, isPreset, isSecret, typesOf, type ValueSchema } from './value-schema.js';

type SchemaPathKey = string | number;

/** Yields a schema and every schema nested in it, each with the path of keys that leads to it. */
export function* walkSchema(
  schema: ValueSchema,
  path: SchemaPathKey[] = [],
): Generator<[ValueSchema, SchemaPathKey[]]> {
  yield [schema, path];
  for (const keyword of ['items', 'additionalProperties'] as const) {
    const inner = schema[keyword];
    if (typeof inner === 'object') yield* walkSchema(inner, [...path, keyword]);
  }
  for (const [name, inner] of Object.entries(schema.properties ?? {}))
    yield* walkSchema(inner, [...path, 'properties', name]);
  for (const keyword of ['columns', 'anyOf', 'oneOf'] as const) {
    for (const [index, inner] of (schema[keyword] ?? []).entries())
      yield* walkSchema(inner, [...path, keyword, index]);
  }
}

/** Whether `test` is true for a schema or for any schema nested in it. */
export function someSchema(schema: ValueSchema, test: (inner: ValueSchema) => boolean): boolean {
  return [...walkSchema(schema)].some(([inner]) => test(inner));
}

/**
 * Returns a copy of a schema with `change` applied to it and to every nested schema. Those under `anyOf` and `oneOf`
 * are left unchanged, because they only validate and do not affect conversion.
 */
export function mapSchema(schema: ValueSchema, change: (inner: ValueSchema) => ValueSchema): ValueSchema {
  const copy = { ...change(schema) };
  const { items, properties, additionalProperties, columns } = copy;
  if (columns) copy.columns = columns.map((column) => ({ ...mapSchema(column, change), name: column.name }));
  if (items) copy.items = mapSchema(items, change);
  if (typeof additionalProperties === 'object')
    copy.additionalProperties = mapSchema(additionalProperties, change);
  if (properties) copy.properties = mapValues(properties, (inner) => mapSchema(inner, change));
  return copy;
}

/**
 * Converts the declared schema of a result to the schema of what callers receive, after `pick`, `columns`, `values`,
 * `others` and `nullIf` have been applied.
 */
export function resultSchemaForCallers(schema: ValueSchema): ValueSchema {
  return mapSchema(schema, (declared) => {
    const { columns, others, nullIf, ...rest } = withEnumOfValues(declared);
    let shown: ValueSchema = rest;
    delete shown.pick;
    // `enum` replaces `values` from here on, because `orNil` may add a null that `values` lacks.
    delete shown.values;
    if (others) shown = { type: 'struct', ...shown, additionalProperties: false };
    if (columns) {
      const properties = Object.fromEntries(columns.map(({ name, ...column }) => [name, column]));
      shown = { ...shown, type: 'struct', properties, required: Object.keys(properties) };
    }
    return nullIf === undefined ? shown : orNil(shown);
  });
}

/** Returns a copy of a schema that also allows null. */
function orNil({ const: constant, ...schema }: ValueSchema): ValueSchema {
  const values = constant === undefined ? schema.enum : [constant];
  if (values) schema.enum = [...new Set([...values, null])];
  if (isSecret(schema, 'const')) schema.secretKeywords = [...schema.secretKeywords!, 'enum'];
  // Without an explicit type, a client generator would infer one from these keywords, and miss the null.
  if (schema.properties ?? schema.items) schema.type ??= schema.properties ? 'struct' : 'array';
  if (!allowsNil(schema)) schema.type = [...typesOf(schema), 'nil'];
  if (schema.anyOf) schema.anyOf = [...schema.anyOf, { type: 'nil' }];
  if (schema.oneOf && !schema.oneOf.some(allowsNil)) schema.oneOf = [...schema.oneOf, { type: 'nil' }];
  return schema;
}

/**
 * Converts the declared schema of a parameter to the schema of what callers send. Members that the gateway supplies are
 * removed, and `values` becomes an `enum`.
 */
export function parameterSchemaForCallers(schema: ValueSchema): ValueSchema {
  return mapSchema(schema, (struct) => {
    const { properties, required } = struct;
    if (!properties) return withEnumOfValues(struct);
    const isShown = ([name]: [string, unknown]): boolean => !isPreset(properties[name] ?? {});
    const isFilledIn = (member: ValueSchema = {}): boolean => isFixed(member) || isSecret(member, 'default');
    const shown = { ...struct, properties: Object.fromEntries(Object.entries(properties).filter(isShown)) };
    if (required) shown.required = required.filter((name) => !isFilledIn(properties[name]));
    for (const keyword of ['default', 'example'] as const) {
      const sample: Json | undefined = struct[keyword];
      if (isObject(sample)) shown[keyword] = Object.fromEntries(Object.entries(sample).filter(isShown));
    }
    return shown;
  });
}
