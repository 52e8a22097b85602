import { isDeepStrictEqual } from 'node:util';
import { type FieldError, MAX_FIELD_ERRORS } from '../problems/problem.js';
import { isObject, type Json, type JsonObject, ownMember, pointerTo } from '../support/json.js';
import { findForbiddenCharacter } from '../xmlrpc/text.js';
import { fitsInt, RpcDateTime, type RpcStruct, type RpcType, type RpcValue } from '../xmlrpc/values.js';
import { toUtc } from './epoch.js';
import { TOO_DEEP } from './json-text.js';
import { jsonToScalar, ConversionFailure } from './json-to-scalar.js';
import { adviseOnTag, findNearTag, TAGS } from './tags.js';
import { allowsNil, isFixed, memberSchema, typesOf, UNTYPED, type ValueSchema } from './value-schema.js';
import { isEpoch, typePairOf } from './wire-type.js';

/** The state of a conversion from JSON. It collects the errors, so that every invalid field can be reported at once. */
export interface Conversion {
  errors: FieldError[];
  /** How many more levels of arrays and structs are allowed. */
  nestingLeft: number;
}

/**
 * Returns the type that a tagged value forces, such as "double" for `{"$double": 2}`, or undefined if it has no tag.
 */
export function taggedType(json: Json): RpcType | undefined {
  const names = isObject(json) ? Object.keys(json) : [];
  return names.length === 1 ? TAGS.get(names[0]!) : undefined;
}

/** Returns the XML-RPC type that a JSON value is sent as when no schema or signature specifies one. */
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

/**
 * Converts JSON to an XML-RPC value of the schema's type, without loss. For each part that cannot be converted, it adds
 * an error to `conversion` and substitutes null. `pointer` locates `json` in the request, for those errors.
 */
export function jsonToValue(
  json: Json,
  schema: ValueSchema,
  pointer: string,
  conversion: Conversion,
): RpcValue {
  const value = convert(json, schema, pointer, conversion);
  if (value instanceof RpcDateTime && isEpoch(typePairOf(schema))) return toUtc(value);
  if (!(value instanceof ConversionFailure)) return value;
  report(conversion, pointer, value.detail + (isObject(json) ? adviseOnTag(Object.keys(json)) : ''));
  return null;
}

/**
 * Converts a value that is written in the configuration, such as a `const` or a `default`. Most callers omit `errors`,
 * because they were reported when the route was loaded.
 */
export function presetValue(json: Json, schema: ValueSchema, errors: FieldError[] = []): RpcValue {
  return jsonToValue(json, schema, '', { errors, nestingLeft: Infinity });
}

function report({ errors }: Conversion, pointer: string, detail: string): void {
  if (errors.length < MAX_FIELD_ERRORS) errors.push({ pointer, detail });
}

function convert(
  json: Json,
  schema: ValueSchema,
  pointer: string,
  conversion: Conversion,
): RpcValue | ConversionFailure {
  const allowed = typesOf(schema);
  const natural = naturalType(json);
  const isAllowed = allowed.length === 0 || allowed.includes(natural);
  const type = isAllowed ? natural : (allowed.find((candidate) => candidate !== 'nil') ?? 'nil');

  let content = json;
  if (taggedType(json)) {
    if (!isAllowed) return new ConversionFailure(`Must be of type ${allowed.join(' or ')}, not ${natural}.`);
    content = Object.values(json as JsonObject)[0]!;
  } else if (isObject(json)) {
    const nearTag = findNearTag(Object.keys(json));
    if (nearTag)
      return new ConversionFailure(
        `Write the tag as {"${nearTag}": …} alone, or wrap data in {"$struct": …}.`,
      );
  }

  if (type !== 'array' && type !== 'struct') return jsonToScalar[type](content);
  if (conversion.nestingLeft === 0) return new ConversionFailure(TOO_DEEP);
  const inner = { errors: conversion.errors, nestingLeft: conversion.nestingLeft - 1 };
  if (type === 'struct' && !isObject(content)) return new ConversionFailure('Must be an object.');
  if (type === 'struct') return convertMembers(content as JsonObject, schema, pointer, inner);
  if (!Array.isArray(content)) return new ConversionFailure('Must be an array.');
  return content.map((item, index) =>
    jsonToValue(item, schema.items ?? UNTYPED, pointerTo(pointer, index), inner),
  );
}

/** Converts an object to a struct. Members with a `const` are omitted here, and added later by `toWire`. */
function convertMembers(
  json: JsonObject,
  schema: ValueSchema,
  pointer: string,
  conversion: Conversion,
): RpcStruct | ConversionFailure {
  const struct: RpcStruct = new Map();
  for (const [name, member] of withDefaults(json, schema)) {
    const forbidden = findForbiddenCharacter(name);
    if (forbidden)
      return new ConversionFailure(
        `A member's name holds the character ${forbidden}, which XML cannot carry.`,
      );
    const at = pointerTo(pointer, name);
    const value = jsonToValue(member, memberSchema(schema, name), at, conversion);
    const declared = ownMember(schema.properties, name);
    if (declared?.const === undefined) struct.set(name, value);
    else if (!isDeepStrictEqual(value, presetValue(declared.const, declared)))
      report(conversion, at, 'Is set by the gateway: leave it out.');
    // A member that is given under its wire name would bypass validation against its schema.
    if (!declared && isWireName(name, schema)) report(conversion, at, 'Is not a known field.');
  }
  return struct;
}

function isWireName(name: string, { properties }: ValueSchema): boolean {
  return properties !== undefined && Object.values(properties).some(({ wireName }) => wireName === name);
}

/**
 * Returns an object's members with defaults filled in. In an optional member that cannot be nil, null counts as
 * omitted.
 */
function withDefaults(json: JsonObject, { properties, required }: ValueSchema): Iterable<[string, Json]> {
  if (!properties) return Object.entries(json);
  const members = new Map(Object.entries(json));
  for (const [name, schema] of Object.entries(properties)) {
    const isOptional = schema.default !== undefined || isFixed(schema) || !required?.includes(name);
    if (members.get(name) === null && isOptional && !allowsNil(schema)) members.delete(name);
    if (members.has(name) || schema.const !== undefined) continue;
    if (schema.default !== undefined) members.set(name, schema.default);
    else if (isFixed(schema)) members.set(name, {});
  }
  return members;
}
