import { type Json, type JsonObject, ownMember } from '../support/json.js';
import type { RpcType } from '../xmlrpc/values.js';

/** The type names of XML-RPC and of JSON Schema, either of which a route may use. */
export const TYPE_NAMES = {
  int: 'int',
  i4: 'int',
  integer: 'int',
  i8: 'i8',
  double: 'double',
  number: 'double',
  boolean: 'boolean',
  bool: 'boolean',
  string: 'string',
  dateTime: 'dateTime',
  'dateTime.iso8601': 'dateTime',
  base64: 'base64',
  nil: 'nil',
  null: 'nil',
  void: 'nil',
  array: 'array',
  struct: 'struct',
  object: 'struct',
  any: undefined,
} as const satisfies Record<string, RpcType | undefined>;

export type TypeName = keyof typeof TYPE_NAMES;

/** A JSON Schema whose `type`s also decide the types on the wire. Other keywords only validate. */
export interface ValueSchema {
  type?: TypeName | TypeName[];
  description?: string;
  default?: Json;
  example?: Json;
  const?: Json;
  enum?: Json[];
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;
  format?: string;
  items?: ValueSchema;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;
  properties?: Record<string, ValueSchema>;
  additionalProperties?: boolean | ValueSchema;
  required?: string[];
  minProperties?: number;
  maxProperties?: number;
  anyOf?: ValueSchema[];
  oneOf?: ValueSchema[];
  /** Of a struct's member: what the upstream calls it. */
  wireName?: string;
  /** Names the items of a row, which callers see as an object. */
  columns?: (ValueSchema & { name: string })[];
  /** The keywords whose values came from a variable. They apply, but no output shows them. */
  secretKeywords?: string[];
}

/** The wire types that a schema allows. None means any. */
export function typesOf({ type }: ValueSchema): RpcType[] {
  const types = (Array.isArray(type) ? type : [type ?? 'any']).map((name) => TYPE_NAMES[name]);
  return types.includes(undefined) ? [] : (types as RpcType[]);
}

export function allowsNil(schema: ValueSchema): boolean {
  const types = typesOf(schema);
  return types.length === 0 || types.includes('nil');
}

export const UNTYPED: ValueSchema = {};

export function memberSchema({ properties, additionalProperties }: ValueSchema, name: string): ValueSchema {
  return (
    ownMember(properties, name) ?? (typeof additionalProperties === 'object' ? additionalProperties : UNTYPED)
  );
}

/** Whether the schema says all of a value: a `const`, or a struct of nothing else. */
export function isFixed(schema: ValueSchema): boolean {
  const members = Object.values(schema.properties ?? {});
  return schema.const !== undefined || (members.length > 0 && members.every(isFixed));
}

export function isSecret({ secretKeywords }: ValueSchema, keyword: string): boolean {
  return secretKeywords?.includes(keyword) ?? false;
}

/** "check" is for Ajv, which is shown every number as a number. The others are for the OpenAPI document. */
export type SchemaView = 'check' | 'request' | 'reply';

const JSON_TYPES: Record<RpcType, string> = {
  int: 'integer',
  i8: 'integer',
  double: 'number',
  boolean: 'boolean',
  string: 'string',
  dateTime: 'string',
  base64: 'string',
  nil: 'null',
  array: 'array',
  struct: 'object',
};

const ANNOTATIONS: Partial<Record<RpcType, JsonObject>> = {
  int: { format: 'int32' },
  i8: { format: 'int64' },
  double: { format: 'double' },
  base64: { contentEncoding: 'base64', examples: ['aGVsbG8='] },
  // Not `format: date-time`, which would demand a zone.
  dateTime: { examples: ['2010-05-07T17:05:55'] },
};

export function withoutSecrets({ secretKeywords = [], ...schema }: ValueSchema): ValueSchema {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !secretKeywords.includes(keyword)));
}

export function toJsonSchema(schema: ValueSchema, view: SchemaView): JsonObject {
  const {
    example,
    items,
    properties,
    additionalProperties,
    anyOf,
    oneOf,
    ...keywords
  }: Omit<ValueSchema, 'columns'> = view === 'check' ? schema : withoutSecrets(schema);
  delete keywords.wireName;
  const convert = (inner: ValueSchema): JsonObject => toJsonSchema(inner, view);
  const types = typesOf(schema);
  const jsonTypes = new Set(types.map((type) => JSON_TYPES[type]));
  // Long integers are written as text, and so are NaN and the infinities.
  if (view !== 'check' && types.includes('i8')) jsonTypes.add('string');
  if (view === 'reply' && types.includes('double')) jsonTypes.add('string');

  const result: JsonObject = {
    ...(view !== 'check' && types.length === 1 && ANNOTATIONS[types[0]!]),
    ...keywords,
    type: jsonTypes.size === 1 ? [...jsonTypes][0]! : [...jsonTypes],
  };
  if (jsonTypes.size === 0) delete result.type;
  if (example !== undefined) result.examples = [example];
  if (items || types.includes('array')) result.items = convert(items ?? {});
  if (anyOf) result.anyOf = anyOf.map(convert);
  if (oneOf) result.oneOf = oneOf.map(convert);
  if (properties) {
    result.properties = Object.fromEntries(
      Object.entries(properties).map(([name, inner]) => [name, convert(inner)]),
    );
  }
  if (typeof additionalProperties === 'object') result.additionalProperties = convert(additionalProperties);
  else if (additionalProperties !== undefined) result.additionalProperties = additionalProperties;
  else if (types.includes('struct') && !properties) result.additionalProperties = true;
  return result;
}
