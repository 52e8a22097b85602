import { type FieldError, MAX_FIELD_ERRORS } from '../problems/problem.js';
import { isObject, type Json, type JsonObject, ownMember, pointerTo } from '../support/json.js';
import { findForbiddenCharacter } from '../xmlrpc/text.js';
import { fitsInt, type RpcStruct, type RpcType, type RpcValue } from '../xmlrpc/values.js';
import { jsonToScalar, Refusal } from './json-to-scalar.js';
import { typesOf, type ValueSchema } from './value-schema.js';

/** Gathers what is wrong, so that every bad field can be reported at once. */
export interface Conversion {
  errors: FieldError[];
  /** How many more levels of arrays and structs are allowed. */
  nestingLeft: number;
}

const TAGS = new Map<string, RpcType>([
  ['$int', 'int'],
  ['$i8', 'i8'],
  ['$double', 'double'],
  ['$dateTime', 'dateTime'],
  ['$base64', 'base64'],
  ['$struct', 'struct'],
]);

const UNTYPED: ValueSchema = {};

/** The type that a tagged value forces, such as "double" for `{"$double": 2}`. */
export function taggedType(json: Json): RpcType | undefined {
  const names = isObject(json) ? Object.keys(json) : [];
  return names.length === 1 ? TAGS.get(names[0]!) : undefined;
}

/** The type of a value when no signature says otherwise. */
export function naturalType(json: Json): RpcType {
  if (typeof json === 'string') return 'string';
  if (typeof json === 'boolean') return 'boolean';
  if (typeof json === 'number') {
    if (!Number.isInteger(json) || Math.abs(json) > 2 ** 63) return 'double';
    return fitsInt(json) ? 'int' : 'i8';
  }
  if (json === null) return 'nil';
  return Array.isArray(json) ? 'array' : (taggedType(json) ?? 'struct');
}

/** Gives the exact value. Where there is none, it records an error and puts null in its place. */
export function jsonToValue(
  json: Json,
  schema: ValueSchema,
  pointer: string,
  conversion: Conversion,
): RpcValue {
  const value = convert(json, schema, pointer, conversion);
  if (!(value instanceof Refusal)) return value;
  if (conversion.errors.length < MAX_FIELD_ERRORS) conversion.errors.push({ pointer, detail: value.detail });
  return null;
}

function convert(
  json: Json,
  schema: ValueSchema,
  pointer: string,
  conversion: Conversion,
): RpcValue | Refusal {
  const allowed = typesOf(schema);
  const natural = naturalType(json);
  const isAllowed = allowed.length === 0 || allowed.includes(natural);
  const type = isAllowed ? natural : (allowed.find((candidate) => candidate !== 'nil') ?? 'nil');

  let content = json;
  if (taggedType(json)) {
    if (!isAllowed) return new Refusal(`Must be of type ${allowed.join(' or ')}, not ${natural}.`);
    content = Object.values(json as JsonObject)[0]!;
  } else if (isObject(json)) {
    const nearTag = findNearTag(json);
    if (nearTag)
      return new Refusal(`Write the tag as {"${nearTag}": …} alone, or wrap data in {"$struct": …}.`);
  }

  if (type !== 'array' && type !== 'struct') return jsonToScalar[type](content);
  if (conversion.nestingLeft === 0) return new Refusal('Is nested too deeply (limits.nesting).');
  const inner = { errors: conversion.errors, nestingLeft: conversion.nestingLeft - 1 };
  if (type === 'struct') {
    return isObject(content)
      ? convertMembers(content, schema, pointer, inner)
      : new Refusal('Must be an object.');
  }
  if (!Array.isArray(content)) return new Refusal('Must be an array.');
  return content.map((item, index) =>
    jsonToValue(item, schema.items ?? UNTYPED, pointerTo(pointer, index), inner),
  );
}

/** A tag in the wrong case, or with company, would otherwise go out silently as a struct. */
function findNearTag(json: JsonObject): string | undefined {
  const names = Object.keys(json).filter((name) => name.startsWith('$'));
  if (names.length === 0) return undefined;
  return [...TAGS.keys()].find((tag) => names.some((name) => name.toLowerCase() === tag.toLowerCase()));
}

function convertMembers(
  json: JsonObject,
  { properties = {}, additionalProperties }: ValueSchema,
  pointer: string,
  conversion: Conversion,
): RpcStruct | Refusal {
  const others = typeof additionalProperties === 'object' ? additionalProperties : UNTYPED;
  const members = Object.entries(json);
  for (const [name, schema] of Object.entries(properties)) {
    if (schema.default !== undefined && !Object.hasOwn(json, name)) members.push([name, schema.default]);
  }
  const struct: RpcStruct = new Map();
  for (const [name, member] of members) {
    const forbidden = findForbiddenCharacter(name);
    if (forbidden)
      return new Refusal(`A member's name holds the character ${forbidden}, which XML cannot carry.`);
    struct.set(
      name,
      jsonToValue(member, ownMember(properties, name) ?? others, pointerTo(pointer, name), conversion),
    );
  }
  return struct;
}
