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

// A declared value as the document shows it. Each view allows all that is true of it there, and no more.

const ANNOTATIONS: Partial<Record<RpcType, JsonObject>> = {
  int: { format: 'int32' },
  i8: { format: 'int64' },
  double: { format: 'double' },
  base64: { contentEncoding: 'base64', examples: ['aGVsbG8='] },
  // Not `format: date-time`, which would demand a zone.
  dateTime: { examples: ['2010-05-07T17:05:55'] },
};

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

export const ANY_TAGGED: JsonObject = {
  title: 'Tagged',
  anyOf: [
    ...Object.values(TAGGED_SCHEMAS),
    tagged('TaggedStruct', '$struct', { type: 'object', additionalProperties: true }),
  ],
};

export function replySchema(declared: ValueSchema): JsonObject {
  const schema = withoutSecrets(declared);
  return either(annotate(schema, replySchema), numbersAsText(schema));
}

/** A value in a path or a query. */
export function urlSchema(declared: ValueSchema): JsonObject {
  const schema = withoutSecrets(declared);
  const digits = typesOf(schema).includes('i8') ? numbersAsText(schema) : [];
  return either(annotate({ ...schema, title: undefined }, urlSchema), digits);
}

/** A value in a body. Tags show only where they choose between types. A null stands for one that may be left out. */
function bodySchema(declared: ValueSchema, mayBeLeftOut = false): JsonObject {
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
  const nothing = mayBeLeftOut && !allowsNil(schema) ? [{ type: 'null' }] : [];
  return either(own, [...numbersAsText(schema), ...tags, ...nothing]);
}

/** The document is public, so what came from a variable stays out of it, and the default of a `writeOnly`. */
export function shownSchema({ schema, isEchoed }: Parameter): ValueSchema {
  return withoutSecrets(isEchoed ? schema : { ...schema, default: undefined });
}

export function fieldsSchema(title: string, fields: Parameter[]): JsonObject {
  const properties = fields.map(
    (field) => [field.name, bodySchema(shownSchema(field), !isRequired(field))] as const,
  );
  const optional = fields.filter((field) => !isRequired(field)).map(({ name }) => name);
  return { title, ...objectSchema(Object.fromEntries(properties), optional), additionalProperties: false };
}

/** An object of some members and of the fields as they were sent. */
export function withFields(
  members: Record<string, object>,
  fields: Parameter[],
  optionalMembers: string[] = [],
): JsonObject {
  const echoed = fields.filter(({ isEchoed }) => isEchoed);
  const sent = Object.fromEntries(echoed.map(({ name, schema }) => [name, replySchema(schema)]));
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

/** Long integers are written as text, and so are NaN and the infinities, unless the limits rule them out. */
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

/** The default stays with the first choice: a generator would take one beside them to mean "required". */
function either(own: JsonObject, others: JsonObject[]): JsonObject {
  if (others.length === 0 && (own.type !== undefined || own.default === undefined)) return own;
  const { description, ...first } = own;
  return { ...(description !== undefined && { description }), anyOf: [first, ...others] };
}
