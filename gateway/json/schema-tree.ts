import { isObject, type Json, mapValues } from '../support/json.js';
import { withEnumOfValues } from './value-map.js';
import { allowsNil, isFixed, isPreset, isSecret, typesOf, type ValueSchema } from './value-schema.js';

type Step = string | number;

/** A schema and every one within it, each with the keys that lead to it. */
export function* walkSchema(schema: ValueSchema, path: Step[] = []): Generator<[ValueSchema, Step[]]> {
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

export function someSchema(schema: ValueSchema, test: (inner: ValueSchema) => boolean): boolean {
  return [...walkSchema(schema)].some(([inner]) => test(inner));
}

/** Rewrites the schemas that decide a value's form. Those under `anyOf` and `oneOf` only validate, and stay. */
export function rewrite(schema: ValueSchema, change: (inner: ValueSchema) => ValueSchema): ValueSchema {
  const copy = { ...change(schema) };
  const { items, properties, additionalProperties, columns } = copy;
  if (columns) copy.columns = columns.map((column) => ({ ...rewrite(column, change), name: column.name }));
  if (items) copy.items = rewrite(items, change);
  if (typeof additionalProperties === 'object')
    copy.additionalProperties = rewrite(additionalProperties, change);
  if (properties) copy.properties = mapValues(properties, (inner) => rewrite(inner, change));
  return copy;
}

/** A result's schema as callers see it. */
export function asShaped(schema: ValueSchema): ValueSchema {
  return rewrite(schema, (declared) => {
    const { columns, others, nullIf, ...rest } = withEnumOfValues(declared);
    let shown: ValueSchema = rest;
    delete shown.pick;
    // The enum stands for it from here on, and may gain a null that it lacks.
    delete shown.values;
    if (others) shown = { type: 'struct', ...shown, additionalProperties: false };
    if (columns) {
      const properties = Object.fromEntries(columns.map(({ name, ...column }) => [name, column]));
      shown = { ...shown, type: 'struct', properties, required: Object.keys(properties) };
    }
    return nullIf === undefined ? shown : orNil(shown);
  });
}

function orNil({ const: constant, ...schema }: ValueSchema): ValueSchema {
  const values = constant === undefined ? schema.enum : [constant];
  if (values) schema.enum = [...new Set([...values, null])];
  if (isSecret(schema, 'const')) schema.secretKeywords = [...schema.secretKeywords!, 'enum'];
  // A generated client would take the keywords for the whole type, and miss the null.
  if (schema.properties ?? schema.items) schema.type ??= schema.properties ? 'struct' : 'array';
  if (!allowsNil(schema)) schema.type = [...typesOf(schema), 'nil'];
  if (schema.anyOf) schema.anyOf = [...schema.anyOf, { type: 'nil' }];
  if (schema.oneOf && !schema.oneOf.some(allowsNil)) schema.oneOf = [...schema.oneOf, { type: 'nil' }];
  return schema;
}

/** A parameter's schema as callers see it: without the members that are preset. */
export function withoutConstants(schema: ValueSchema): ValueSchema {
  return rewrite(schema, (struct) => {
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
