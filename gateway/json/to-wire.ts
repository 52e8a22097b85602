import { isDeepStrictEqual } from 'node:util';
import type { FieldError } from '../problems/problem.js';
import { pointerTo } from '../support/json.js';
import type { RpcStruct, RpcValue } from '../xmlrpc/values.js';
import { Refusal } from './json-to-scalar.js';
import { presetValue } from './json-to-value.js';
import { someSchema, walkSchema } from './schema-tree.js';
import { isSecret, memberSchema, UNTYPED, type ValueSchema } from './value-schema.js';
import { toWireType, typePairOf } from './wire-type.js';

/** Whether `toWire` or `echoOf` would change anything. */
export function differsWhenSent(schema: ValueSchema): boolean {
  return someSchema(
    schema,
    (inner) =>
      (inner.wireName ?? inner.wireType) !== undefined ||
      inner.const !== undefined ||
      isSecret(inner, 'default'),
  );
}

/** Gives scalars their wire types and members their wire names, and adds those that are `const`. */
export function toWire(
  value: RpcValue,
  schema: ValueSchema,
  pointer = '',
  errors: FieldError[] = [],
): RpcValue {
  if (schema === UNTYPED || value === null) return value;
  if (Array.isArray(value))
    return value.map((item, index) =>
      toWire(item, schema.items ?? UNTYPED, pointerTo(pointer, index), errors),
    );
  if (value instanceof Map) {
    const struct: RpcStruct = new Map();
    const add = (name: string, member: RpcValue, inner: ValueSchema): unknown =>
      struct.set(inner.wireName ?? name, toWire(member, inner, pointerTo(pointer, name), errors));
    for (const [name, member] of value) add(name, member, memberSchema(schema, name));
    for (const [name, inner] of Object.entries(schema.properties ?? {})) {
      if (inner.const !== undefined) add(name, presetValue(inner.const, inner), inner);
    }
    return struct;
  }
  const pair = schema.wireType && typePairOf(schema);
  const sent = pair ? toWireType(value, pair) : value;
  if (!(sent instanceof Refusal)) return sent;
  errors.push({ pointer, detail: sent.detail });
  return null;
}

/** What a caller may see of a value that was sent: no default that is a secret. */
export function echoOf(value: RpcValue, schema: ValueSchema): RpcValue | undefined {
  if (isSecret(schema, 'default') && isDeepStrictEqual(value, presetValue(schema.default!, schema)))
    return undefined;
  if (Array.isArray(value)) return value.map((item) => echoOf(item, schema.items ?? UNTYPED) ?? item);
  if (!(value instanceof Map)) return value;
  const struct: RpcStruct = new Map();
  for (const [name, member] of value) {
    const echo = echoOf(member, memberSchema(schema, name));
    if (echo !== undefined) struct.set(name, echo);
  }
  return struct;
}

/** Each `const` in a schema, and each default that is a secret, as it goes on the wire. */
export function hiddenPresetsOf(root: ValueSchema): RpcValue[] {
  return [...walkSchema(root)].flatMap(([schema]) => {
    const preset = isSecret(schema, 'default') ? schema.default : schema.const;
    return preset === undefined ? [] : [toWire(presetValue(preset, schema), schema)];
  });
}
