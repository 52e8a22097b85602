import { type Json, ownMember } from '../support/json.js';
import { fitsInt, type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';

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
  /** Of a struct's member: what the upstream calls it. */
  wireName?: string;
  /** Of a scalar: its type on the wire, where callers see another. */
  wireType?: TypeName;
  /** Of a scalar: maps each value that callers see to the value on the wire. */
  values?: Record<string, Json>;
  /** Of a parameter or its member: the gateway fills it in, as it does a `const`. */
  from?: 'session' | 'user' | 'password' | 'caller';
  /** Points at the part of a result's value that the other keywords describe. */
  pick?: string;
  /** The value in a result that means none. */
  nullIf?: Json;
  /** Leaves a struct's undeclared members out of a result. */
  others?: 'drop';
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

export function typesBesideNil(schema: ValueSchema): RpcType[] {
  return typesOf(schema).filter((type) => type !== 'nil');
}

export function allowsNil(schema: ValueSchema): boolean {
  const types = typesOf(schema);
  return types.length === 0 || types.includes('nil');
}

/** A boolean that cannot also be a number. */
export function isFlag(schema: ValueSchema): boolean {
  const types = typesOf(schema);
  return types.includes('boolean') && !types.some((type) => ['int', 'i8', 'double'].includes(type));
}

/** Servers pick the narrowest number type that fits, and the JSON is the same either way. */
export function isOfType(value: RpcValue, type: RpcType): boolean {
  if (typeof value === 'number') return type === 'int' || type === 'i8' || type === 'double';
  return typeOf(value) === type || (type === 'int' && typeof value === 'bigint' && fitsInt(value));
}

export const UNTYPED: ValueSchema = {};

export function memberSchema({ properties, additionalProperties }: ValueSchema, name: string): ValueSchema {
  return (
    ownMember(properties, name) ?? (typeof additionalProperties === 'object' ? additionalProperties : UNTYPED)
  );
}

/** Whether the gateway supplies the value, so that no caller gives it or sees it. */
export function isPreset(schema: ValueSchema): boolean {
  return schema.const !== undefined || schema.from !== undefined;
}

/** Whether the schema says all of a value: it is preset, or is a struct of nothing else. */
export function isFixed(schema: ValueSchema): boolean {
  const members = Object.values(schema.properties ?? {});
  return isPreset(schema) || (members.length > 0 && members.every(isFixed));
}

export function isSecret({ secretKeywords }: ValueSchema, keyword: string): boolean {
  return secretKeywords?.includes(keyword) ?? false;
}

export function withoutSecrets({ secretKeywords = [], ...schema }: ValueSchema): ValueSchema {
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !secretKeywords.includes(keyword)));
}
