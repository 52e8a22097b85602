import { isDeepStrictEqual } from 'node:util';
import type { FieldError } from '../problems/problem.js';
import { pointerTo } from '../support/json.js';
import type { RpcScalar, RpcStruct, RpcValue } from '../xmlrpc/values.js';
import { Refusal } from './json-to-scalar.js';
import { presetValue } from './json-to-value.js';
import { someSchema, walkSchema } from './schema-tree.js';
import { createValueLookup, valuePairsOf } from './value-map.js';
import { isSecret, memberSchema, UNTYPED, type ValueSchema } from './value-schema.js';
import { toWireType, typePairOf } from './wire-type.js';

/** Whether `toWire` or `echoOf` would change anything. */
export function differsWhenSent(schema: ValueSchema): boolean {
  return someSchema(
    schema,
    (inner) =>
      (inner.wireName ?? inner.wireType ?? inner.values) !== undefined ||
      inner.const !== undefined ||
      isSecret(inner, 'default'),
  );
}

/** Gives scalars their wire types and values, and members their wire names, and adds those that are `const`. */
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
  const sent = scalarToWire(value, schema);
  if (!(sent instanceof Refusal)) return sent;
  errors.push({ pointer, detail: sent.detail });
  return null;
}

const lookups = new WeakMap<ValueSchema, (value: RpcValue) => RpcValue | undefined>();

function scalarToWire(value: Exclude<RpcScalar, null>, schema: ValueSchema): RpcValue | Refusal {
  if (schema.values) {
    if (!lookups.has(schema)) lookups.set(schema, createValueLookup(schema, 'own'));
    const mapped = lookups.get(schema)!(value);
    if (mapped !== undefined) return mapped;
    return new Refusal(`Must be one of ${JSON.stringify(Object.keys(schema.values))}.`);
  }
  const pair = schema.wireType && typePairOf(schema);
  return pair ? toWireType(value, pair) : value;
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

/** Each `const` in a schema, and each default or entry of `values` that is a secret, as it goes on the wire. */
export function hiddenPresetsOf(root: ValueSchema): RpcValue[] {
  return [...walkSchema(root)].flatMap(([schema]) => {
    if (isSecret(schema, 'values')) return valuePairsOf(schema).map(({ wire }) => wire);
    const preset = isSecret(schema, 'default') ? schema.default : schema.const;
    return preset === undefined ? [] : [toWire(presetValue(preset, schema), schema)];
  });
}
