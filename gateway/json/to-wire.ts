import { isDeepStrictEqual } from 'node:util';
import type { FieldError } from '../problems/problem.js';
import { pointerTo } from '../support/json.js';
import type { RpcScalar, RpcStruct, RpcValue } from '../xmlrpc/values.js';
import { ConversionFailure } from './json-to-scalar.js';
import { presetValue } from './json-to-value.js';
import { someSchema, walkSchema } from './schema-tree.js';
import { createValueLookup, valuePairsOf } from './value-map.js';
import { isSecret, memberSchema, UNTYPED, type ValueSchema } from './value-schema.js';
import { toWireType, typePairOf } from './wire-type.js';

/** Whether `toWire` or `echoOf` can change a value of this schema. If not, both can be skipped. */
export function differsWhenSent(schema: ValueSchema): boolean {
  return someSchema(
    schema,
    (inner) =>
      (inner.wireName ?? inner.wireType ?? inner.values) !== undefined ||
      inner.const !== undefined ||
      isSecret(inner, 'default'),
  );
}

/**
 * Converts a value from the form that callers use to the form that the upstream expects. It applies `wireType`,
 * `values` and `wireName`, and adds the members that have a `const`. A scalar that cannot be converted becomes null,
 * and is reported in `errors`.
 */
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
  if (!(sent instanceof ConversionFailure)) return sent;
  errors.push({ pointer, detail: sent.detail });
  return null;
}

const lookups = new WeakMap<ValueSchema, (value: RpcValue) => RpcValue | undefined>();

function scalarToWire(value: Exclude<RpcScalar, null>, schema: ValueSchema): RpcValue | ConversionFailure {
  if (schema.values) {
    if (!lookups.has(schema)) lookups.set(schema, createValueLookup(schema, 'own'));
    const mapped = lookups.get(schema)!(value);
    if (mapped !== undefined) return mapped;
    return new ConversionFailure(`Must be one of ${JSON.stringify(Object.keys(schema.values))}.`);
  }
  const pair = schema.wireType && typePairOf(schema);
  return pair ? toWireType(value, pair) : value;
}

/**
 * Returns a parameter's value as it may be echoed in a response, with secret defaults removed from its members. Returns
 * undefined if the whole value is a secret default.
 */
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

/**
 * Returns the configured values in a schema that must be redacted, in their wire form: every `const`, and every default
 * or entry of `values` that is a secret.
 */
export function hiddenPresetsOf(root: ValueSchema): RpcValue[] {
  return [...walkSchema(root)].flatMap(([schema]) => {
    if (isSecret(schema, 'values')) return valuePairsOf(schema).map(({ wire }) => wire);
    const preset = isSecret(schema, 'default') ? schema.default : schema.const;
    return preset === undefined ? [] : [toWire(presetValue(preset, schema), schema)];
  });
}
