import { type ConvertInner, toJsonSchema } from '../json/json-schema.js';
import {
  allowsNil,
  isSecret,
  typesBesideNil,
  typesOf,
  type ValueSchema,
  withoutSecrets,
} from '../json/value-schema.js';
import { isEpoch, typePairOf } from '../json/wire-type.js';
import { isRequired, type Parameter } from '../operations/parameter.js';
import { type JsonObject, ownMember } from '../support/json.js';
import type { RpcType } from '../xmlrpc/values.js';
import { objectSchema } from './parts.js';

// Converts the schemas of declared values to JSON Schema for the OpenAPI document. A value has different valid forms in
// a response, a URL and a request body, so each has its own conversion.

const ANNOTATIONS: Partial<Record<RpcType, JsonObject>> = {
  int: { format: 'int32' },
  i8: { format: 'int64' },
  double: { format: 'double' },
  base64: { contentEncoding: 'base64', examples: ['aGVsbG8='] },
  // Not `format: date-time`, which would demand a zone.
  dateTime: { examples: ['2010-05-07T17:05:55'] },
};

/** The example of a dateTime that the upstream represents as seconds since 1970. */
export const EPOCH_EXAMPLE = '2023-11-14T22:13:20Z';
const EPOCH_ANNOTATION = { format: 'date-time', examples: [EPOCH_EXAMPLE] };

const DIGITS = '^-?\\d+$';

function tagged(title: string, tag: string, schema: JsonObject): JsonObject {
  return { title, ...objectSchema({ [tag]: schema }), additionalProperties: false };
}

const TAGGED_SCHEMAS: Partial<Record<RpcType, JsonObject>> = {
  int: tagged('TaggedInt', '$int', { type: 'integer' }),
  i8: tagged('TaggedI8', '$i8', { type: ['integer', 'string'], pattern: DIGITS }),
  double: tagged('TaggedDouble', '$double', {
    anyOf: [{ type: 'number' }, { type: 'string', enum: ['NaN', 'Infinity', '-Infinity', '-0'] }],
  }),
  dateTime: tagged('TaggedDateTime', '$dateTime', { type: 'string' }),
  base64: tagged('TaggedBase64', '$base64', { type: 'string' }),
};

/** The schema of any value in the tagged form, such as `{"$double": 2}`. */
export const ANY_TAGGED: JsonObject = {
  title: 'Tagged',
  anyOf: [
    ...Object.values(TAGGED_SCHEMAS),
    tagged('TaggedStruct', '$struct', { type: 'object', additionalProperties: true }),
  ],
};

/** Builds the JSON Schema of a declared value as it appears in a response. */
export function responseValueSchema(declared: ValueSchema): JsonObject {
  const schema = withoutSecrets(declared);
  return either(annotate(schema, responseValueSchema), numbersAsText(schema));
}

/** Builds the JSON Schema of a declared value in a path or a query. */
export function urlSchema(declared: ValueSchema): JsonObject {
  const schema = withoutSecrets(declared);
  const digits = typesOf(schema).includes('i8') ? numbersAsText(schema) : [];
  return either(annotate({ ...schema, title: undefined }, urlSchema), digits);
}

/**
 * Builds the JSON Schema of a declared value in a request body. Tagged forms are listed only where they choose between
 * types. A value that may be omitted may also be null.
 */
function bodySchema(declared: ValueSchema, mayBeOmitted = false): JsonObject {
  const schema = withoutSecrets(declared);
  const { title, properties = {}, required = [] } = schema;
  const isOptional = (name: string): boolean =>
    !required.includes(name) || ownMember(properties, name)?.default !== undefined;
  const own = annotate({ ...schema, title: title && `${title}Input` }, (inner, name) =>
    bodySchema(inner, name !== undefined && isOptional(name)),
  );
  if (schema.required) own.required = required.filter((name) => !isOptional(name));
  const types = typesBesideNil(schema);
  const tags = types.length > 1 ? types.flatMap<JsonObject>((type) => TAGGED_SCHEMAS[type] ?? []) : [];
  const nothing = mayBeOmitted && !allowsNil(schema) ? [{ type: 'null' }] : [];
  return either(own, [...numbersAsText(schema), ...tags, ...nothing]);
}

/**
 * Returns a parameter's schema as it may be published: without the values that came from variables, and without its
 * default if it is `writeOnly`.
 */
export function shownSchema({ schema, isEchoed }: Parameter): ValueSchema {
  return withoutSecrets(isEchoed ? schema : { ...schema, default: undefined });
}

/** Builds the JSON Schema of a request body that has these fields and no others. */
export function fieldsSchema(title: string, fields: Parameter[]): JsonObject {
  const properties = fields.map(
    (field) => [field.name, bodySchema(shownSchema(field), !isRequired(field))] as const,
  );
  const optional = fields.filter((field) => !isRequired(field)).map(({ name }) => name);
  return { title, ...objectSchema(Object.fromEntries(properties), optional), additionalProperties: false };
}

/** Builds the JSON Schema of a response object that has `members`, and also echoes the request's fields. */
export function withFields(
  members: Record<string, object>,
  fields: Parameter[],
  optionalMembers: string[] = [],
): JsonObject {
  const echoed = fields.filter(({ isEchoed }) => isEchoed);
  const sent = Object.fromEntries(echoed.map(({ name, schema }) => [name, responseValueSchema(schema)]));
  const optional = echoed
    .filter(({ isOptional, schema }) => isOptional || isSecret(schema, 'default'))
    .map(({ name }) => name);
  return objectSchema({ ...members, ...sent }, [...optionalMembers, ...optional]);
}

function annotate(schema: ValueSchema, convert: ConvertInner): JsonObject {
  const [type, other] = typesBesideNil(schema);
  const pair = typePairOf(schema);
  const spelling = pair?.own === 'string' &&
    (pair.wire === 'int' || pair.wire === 'i8') && { pattern: DIGITS };
  const annotation = isEpoch(pair) ? EPOCH_ANNOTATION : type && !other && ANNOTATIONS[type];
  return { ...annotation, ...spelling, ...toJsonSchema(schema, convert) };
}

/**
 * Lists the schemas of numbers that JSON carries as strings: long integers, NaN and the infinities, if limits allow.
 */
function numbersAsText(schema: ValueSchema): JsonObject[] {
  const types = typesOf(schema);
  const lowest = schema.minimum ?? schema.exclusiveMinimum ?? -Infinity;
  const highest = schema.maximum ?? schema.exclusiveMaximum ?? Infinity;
  const words = [
    lowest === -Infinity && highest === Infinity && 'NaN',
    highest === Infinity && 'Infinity',
    lowest === -Infinity && '-Infinity',
  ].filter((word) => word !== false);
  if (schema.enum) return [];
  return [
    ...(types.includes('i8') && Math.max(-lowest, highest) > Number.MAX_SAFE_INTEGER
      ? [{ type: 'string', pattern: DIGITS }]
      : []),
    ...(types.includes('double') && words.length > 0 ? [{ type: 'string', enum: words }] : []),
  ];
}

/**
 * Combines schemas with `anyOf`. A default stays in the first: beside `anyOf`, a generator would read it as "required".
 */
function either(own: JsonObject, others: JsonObject[]): JsonObject {
  if (others.length === 0 && (own.type !== undefined || own.default === undefined)) return own;
  const { description, ...first } = own;
  return { ...(description !== undefined && { description }), anyOf: [first, ...others] };
}
