import { isDeepStrictEqual } from 'node:util';
import type { FieldError } from '../problems/problem.js';
import { ownMember, pointerTo } from '../support/json.js';
import { type RpcStruct, type RpcValue, typeOf } from '../xmlrpc/values.js';
import { presetValue } from './json-to-value.js';
import { someSchema } from './schema-tree.js';
import { isSecret, memberSchema, typesOf, UNTYPED, type ValueSchema } from './value-schema.js';

// A value has one form for callers and one on the wire. These convert between the two.

/** Whether `toWire` or `echoOf` would change anything. */
export function differsWhenSent(schema: ValueSchema): boolean {
  return someSchema(
    schema,
    (inner) => inner.wireName !== undefined || inner.const !== undefined || isSecret(inner, 'default'),
  );
}

/** Whether `fromWire` would change anything. */
export function differsWhenReceived(schema: ValueSchema): boolean {
  return someSchema(
    schema,
    (inner) => inner.wireName !== undefined || inner.columns !== undefined || isFlag(inner),
  );
}

/** Gives members their wire names, and adds those that are `const`. */
export function toWire(value: RpcValue, schema: ValueSchema): RpcValue {
  if (Array.isArray(value)) return value.map((item) => toWire(item, schema.items ?? UNTYPED));
  if (!(value instanceof Map)) return value;
  const struct: RpcStruct = new Map();
  const add = (name: string, member: RpcValue, inner: ValueSchema): unknown =>
    struct.set(inner.wireName ?? name, toWire(member, inner));
  for (const [name, member] of value) add(name, member, memberSchema(schema, name));
  for (const [name, inner] of Object.entries(schema.properties ?? {})) {
    if (inner.const !== undefined) add(name, presetValue(inner.const, inner), inner);
  }
  return struct;
}

/** What a caller may see of a value that was sent: no `const`, and no default that is a secret. */
export function echoOf(sent: RpcValue, schema: ValueSchema): RpcValue | undefined {
  if (
    isSecret(schema, 'default') &&
    isDeepStrictEqual(sent, toWire(presetValue(schema.default!, schema), schema))
  )
    return undefined;
  if (Array.isArray(sent)) return sent.map((item) => echoOf(item, schema.items ?? UNTYPED) ?? item);
  if (!(sent instanceof Map)) return sent;
  const struct: RpcStruct = new Map();
  for (const [name, member] of byOwnNames(sent, schema)) {
    const isConstant = ownMember(schema.properties, name)?.const !== undefined;
    const echo = isConstant ? undefined : echoOf(member, memberSchema(schema, name));
    if (echo !== undefined) struct.set(name, echo);
  }
  return struct;
}

/** Gives members their own names, rows their columns, and a 0 or 1 its declared boolean. */
export function fromWire(
  value: RpcValue,
  schema: ValueSchema,
  pointer: string,
  errors: FieldError[],
): RpcValue {
  const { columns, items } = schema;
  const inner = (member: RpcValue, its: ValueSchema, step: string | number): RpcValue =>
    its === UNTYPED ? member : fromWire(member, its, pointerTo(pointer, step), errors);
  if (columns) {
    if (Array.isArray(value) && value.length === columns.length)
      return new Map(
        columns.map((column, index) => [column.name, inner(value[index]!, column, column.name)]),
      );
    const found = Array.isArray(value) ? `has ${value.length}` : `is of type ${typeOf(value)}`;
    errors.push({ pointer, detail: `Must be a row of ${columns.length} columns, and ${found}.` });
    return value;
  }
  if (Array.isArray(value)) return items ? value.map((item, index) => inner(item, items, index)) : value;
  if (value instanceof Map) {
    const members = byOwnNames(value, schema);
    return new Map(members.map(([name, member]) => [name, inner(member, memberSchema(schema, name), name)]));
  }
  const isBit = value === 0 || value === 1 || value === 0n || value === 1n;
  return isBit && isFlag(schema) ? Boolean(value) : value;
}

/** A boolean that cannot also be a number. */
export function isFlag(schema: ValueSchema): boolean {
  const types = typesOf(schema);
  return types.includes('boolean') && !types.some((type) => ['int', 'i8', 'double'].includes(type));
}

/** A member is left out if its name on the wire is the one that the schema gives to another. */
function byOwnNames(struct: RpcStruct, { properties = {} }: ValueSchema): [string, RpcValue][] {
  const names = new Map(Object.entries(properties).map(([name, { wireName }]) => [wireName ?? name, name]));
  return [...struct]
    .filter(([wireName]) => names.has(wireName) || !Object.hasOwn(properties, wireName))
    .map(([wireName, member]) => [names.get(wireName) ?? wireName, member]);
}
