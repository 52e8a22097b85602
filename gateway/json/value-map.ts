import type { FieldError } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import { isNested, type RpcValue } from '../xmlrpc/values.js';
import { presetValue } from './json-to-value.js';
import { typesBesideNil, typesOf, type ValueSchema } from './value-schema.js';
import { PLAIN, valueToJson } from './value-to-json.js';

/** One entry of a schema's `values` keyword, which maps a value that callers see to a value on the wire. */
export interface ValuePair {
  /** The key as it was written. */
  name: string;
  /** The value that callers see. */
  own: RpcValue;
  wire: RpcValue;
  /**
   * The errors from converting `own` and `wire` to their declared types. They are reported when the route is
   * loaded.
   */
  ownErrors: FieldError[];
  wireErrors: FieldError[];
}

/**
 * Returns the entries of a schema's `values`. A YAML key is always text, so each key is converted to the schema's type,
 * which defaults to string.
 */
export function valuePairsOf(schema: ValueSchema): ValuePair[] {
  const [type = 'string'] = typesBesideNil(schema);
  return Object.entries(schema.values ?? {}).map(([name, json]) => {
    const ownErrors: FieldError[] = [];
    const wireErrors: FieldError[] = [];
    const own = presetValue(name, { type }, ownErrors);
    const wire = presetValue(json, { type: schema.wireType }, wireErrors);
    return { name, own, wire, ownErrors, wireErrors };
  });
}

/**
 * Creates a function that maps a value through the schema's `values`, starting from the side `from`. It returns
 * undefined for a value that is not listed. Numbers match by value, whatever their XML-RPC type.
 */
export function createValueLookup(
  schema: ValueSchema,
  from: 'own' | 'wire',
): (value: RpcValue) => RpcValue | undefined {
  const to = from === 'own' ? 'wire' : 'own';
  const table = new Map(valuePairsOf(schema).map((pair) => [valueToJson(pair[from], PLAIN), pair[to]]));
  return (value) => (isNested(value) ? undefined : table.get(valueToJson(value, PLAIN)));
}

/**
 * Adds an `enum` of the callers' values to a schema that has `values`. Validation, the OpenAPI document and the web
 * page then need to understand only `enum`.
 */
export function withEnumOfValues(schema: ValueSchema): ValueSchema {
  if (!schema.values) return schema;
  const choices: Json[] = valuePairsOf(schema).map(({ own }) => valueToJson(own, PLAIN));
  const types = typesOf(schema);
  if (types.includes('nil')) choices.push(null);
  return { ...schema, type: types.length > 0 ? schema.type : 'string', enum: choices };
}
