import { type Json, ownMember } from '../support/json.js';
import { fitsInt, type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';

/** Maps each type name that a route may use, from XML-RPC or from JSON Schema, to its XML-RPC type. */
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

/** A name that a schema's `type` accepts: an XML-RPC type, a JSON Schema type, or `any`. */
export type TypeName = keyof typeof TYPE_NAMES;

/**
 * The schema of a parameter or a result in a route. It is a JSON Schema whose `type` also decides the XML-RPC type,
 * extended with keywords that map between what callers see and what is on the wire, that is, in the XML-RPC message.
 */
export interface ValueSchema {
  type?: TypeName | TypeName[];
  /** Its name in the OpenAPI document, and so in a generated client. */
  title?: string;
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
  /** For a struct's member: the name that the upstream uses for it. */
  wireName?: string;
  /** For a scalar: its type on the wire, if callers see a different one. */
  wireType?: TypeName;
  /** For a scalar: maps each value that callers see to the value on the wire. */
  values?: Record<string, Json>;
  /** For a parameter or its member: the source from which the gateway fills it in. Callers cannot set it. */
  from?: 'session' | 'user' | 'password' | 'caller';
  /** For a result: a JSON Pointer to the part that callers receive, which the other keywords describe. */
  pick?: string;
  /** For a result: the value that means "none", which callers receive as null. */
  nullIf?: Json;
  /** For a result: omits the members of a struct that the schema does not declare. */
  others?: 'drop';
  /** For a result: names the items of an array, which callers receive as an object. */
  columns?: (ValueSchema & { name: string })[];
  /** The keywords whose values came from a variable, and so may be secrets. They apply, but no output shows them. */
  secretKeywords?: string[];
}

/** Returns the XML-RPC types that a schema's `type` allows. An empty array means that any type is allowed. */
export function typesOf({ type }: ValueSchema): RpcType[] {
  const types = (Array.isArray(type) ? type : [type ?? 'any']).map((name) => TYPE_NAMES[name]);
  return types.includes(undefined) ? [] : (types as RpcType[]);
}

/** Returns the types of `typesOf` other than nil. */
export function typesBesideNil(schema: ValueSchema): RpcType[] {
  return typesOf(schema).filter((type) => type !== 'nil');
}

/** Whether a schema's `type` allows null, as it does when there is no `type`. */
export function allowsNil(schema: ValueSchema): boolean {
  const types = typesOf(schema);
  return types.length === 0 || types.includes('nil');
}

/** Whether a schema allows a boolean but no number, so that 0 and 1 in a result can be read as booleans. */
export function isFlag(schema: ValueSchema): boolean {
  const types = typesOf(schema);
  return types.includes('boolean') && !types.some((type) => ['int', 'i8', 'double'].includes(type));
}

/**
 * Whether a value from an upstream is acceptable as the given type. An int also counts as an i8 or a double, and a
 * small i8 as an int, because servers differ in the number type that they pick and the JSON is the same.
 */
export function isOfType(value: RpcValue, type: RpcType): boolean {
  if (typeof value === 'number') return type === 'int' || type === 'i8' || type === 'double';
  return typeOf(value) === type || (type === 'int' && typeof value === 'bigint' && fitsInt(value));
}

/** The schema that allows any value. */
export const UNTYPED: ValueSchema = {};

/** Returns the schema of a struct's member: from `properties`, or else `additionalProperties`, or else `UNTYPED`. */
export function memberSchema({ properties, additionalProperties }: ValueSchema, name: string): ValueSchema {
  return (
    ownMember(properties, name) ?? (typeof additionalProperties === 'object' ? additionalProperties : UNTYPED)
  );
}

/** Whether the gateway supplies the value (`const` or `from`), so that callers neither send nor see it. */
export function isPreset(schema: ValueSchema): boolean {
  return schema.const !== undefined || schema.from !== undefined;
}

/** Whether a caller has nothing to supply for a value: it is preset, or is a struct whose members are all fixed. */
export function isFixed(schema: ValueSchema): boolean {
  const members = Object.values(schema.properties ?? {});
  return isPreset(schema) || (members.length > 0 && members.every(isFixed));
}

/** Whether the value of a schema's keyword came from a variable, and so must not be shown. */
export function isSecret({ secretKeywords }: ValueSchema, keyword: string): boolean {
  return secretKeywords?.includes(keyword) ?? false;
}

/** Returns a copy of a schema without its secret keywords. Nested schemas are not changed. */
export function withoutSecrets({ secretKeywords = [], ...schema }: ValueSchema): ValueSchema {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !secretKeywords.includes(keyword)));
}
