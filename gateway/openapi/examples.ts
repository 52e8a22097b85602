import { typesOf, type ValueSchema, withoutSecrets } from '../json/value-schema.js';
import { isEpoch, typePairOf } from '../json/wire-type.js';
import type { Operation } from '../operations/operation.js';
import { isRequired, type Parameter } from '../operations/parameter.js';
import type { Json, JsonObject } from '../support/json.js';
import type { RpcType } from '../xmlrpc/values.js';
import { EPOCH_EXAMPLE, shownSchema } from './value-schemas.js';

const SAMPLES: Record<RpcType, Json> = {
  int: 1,
  i8: 1,
  double: 0.5,
  boolean: false,
  string: 'text',
  dateTime: '2010-05-07T17:05:55',
  base64: 'aGVsbG8=',
  nil: null,
  array: [],
  struct: {},
};

const FORMAT_SAMPLES: Record<string, string> = {
  host: 'host.example',
  hostname: 'host.example',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  email: 'name@host.example',
  uri: 'https://host.example/',
};

/**
 * Returns the schema's own example, or else invents a value within its limits. That value may not match a `pattern`.
 */
export function exampleOf(declared: ValueSchema): Json {
  const schema = withoutSecrets(declared);
  const { minimum, exclusiveMinimum, maximum, exclusiveMaximum, properties = {}, required = [] } = schema;
  const [type = 'string'] = typesOf(schema);
  const wire = typePairOf(schema)?.wire;
  const sample = wire && type === 'double' ? 1 : SAMPLES[type];
  const stated = schema.example ?? schema.default ?? schema.enum?.[0];
  if (stated !== undefined) return stated;
  if (isEpoch(typePairOf(schema))) return EPOCH_EXAMPLE;
  if (type === 'struct')
    return Object.fromEntries(required.map((name) => [name, exampleOf(properties[name] ?? {})]));
  if (type === 'array')
    return Array.from({ length: Math.min(schema.minItems ?? 0, 10) }, () => exampleOf(schema.items ?? {}));
  if (type === 'string' && wire && wire !== 'string' && wire !== 'base64')
    return wire === 'dateTime' ? SAMPLES.dateTime : '1';
  if (type === 'string')
    return (
      FORMAT_SAMPLES[schema.format ?? ''] ??
      (sample as string).padEnd(Math.min(schema.minLength ?? 0, 200), 't').slice(0, schema.maxLength)
    );
  if (typeof sample !== 'number') return sample;
  const raised = Math.max(schema.multipleOf ?? sample, minimum ?? (exclusiveMinimum ?? -Infinity) + 1);
  return Math.min(raised, maximum ?? (exclusiveMaximum ?? Infinity) - 1);
}

/**
 * Returns the value that Swagger UI fills in for a field, if any. An optional field with a default shows that default
 * and never its example, which might be wrong for this upstream.
 */
export function fieldExample(field: Parameter): Json | undefined {
  const schema = shownSchema(field);
  if (isRequired(field)) return exampleOf(schema);
  return field.fallback === undefined ? schema.example : schema.default;
}

/** Builds an example object from the fields that have an example value. */
export function fieldsExample(fields: Parameter[]): JsonObject {
  const examples = fields.map((field) => [field.name, fieldExample(field)] as const);
  return Object.fromEntries(examples.filter(([, example]) => example !== undefined)) as JsonObject;
}

/** Returns example XML-RPC parameters for a route's method, or undefined if any of them is hidden or reshaped. */
export function paramsExample({ layout }: Operation): Json[] | undefined {
  const params = layout.flatMap((part) =>
    part.kind === 'hole' && part.param.isEchoed && !part.param.wireSchema ? part.param : [],
  );
  if (params.length < layout.length) return undefined;
  return params.map((param) => fieldExample(param) ?? exampleOf(shownSchema(param)));
}
