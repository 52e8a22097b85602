import { type JsonObject, mapValues } from '../support/json.js';
import type { RpcType } from '../xmlrpc/values.js';
import { typesOf, type ValueSchema } from './value-schema.js';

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

/** Converts a nested schema to JSON Schema. `name` is given for a member under `properties`. */
export type ConvertInner = (inner: ValueSchema, name?: string) => JsonObject;

/**
 * Converts a route's value schema to standard JSON Schema, for Ajv to validate values in the `NUMERIC` form. `convert`
 * overrides how nested schemas are converted.
 */
export function toJsonSchema(
  schema: ValueSchema,
  convert: ConvertInner = (inner) => toJsonSchema(inner),
): JsonObject {
  const { example, items, properties, additionalProperties, anyOf, oneOf, ...keywords } = schema;
  const types = typesOf(schema);
  const jsonTypes = [...new Set(types.map((type) => JSON_TYPES[type]))];
  const result: JsonObject = {
    ...(keywords as object),
    type: jsonTypes.length === 1 ? jsonTypes[0]! : jsonTypes,
  };
  for (const keyword of ['wireName', 'wireType', 'values', 'pick', 'nullIf', 'others'])
    delete result[keyword];
  if (jsonTypes.length === 0) delete result.type;
  if (example !== undefined) result.examples = [example];
  if (items || types.includes('array')) result.items = convert(items ?? {});
  if (anyOf) result.anyOf = anyOf.map((inner) => convert(inner));
  if (oneOf) result.oneOf = oneOf.map((inner) => convert(inner));
  if (properties) result.properties = mapValues(properties, convert);
  if (typeof additionalProperties === 'object') result.additionalProperties = convert(additionalProperties);
  else if (additionalProperties !== undefined) result.additionalProperties = additionalProperties;
  else if (types.includes('struct') && !properties) result.additionalProperties = true;
  return result;
}
