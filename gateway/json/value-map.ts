import type { FieldError } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import { isNested, type RpcValue } from '../xmlrpc/values.js';
import { presetValue } from './json-to-value.js';
import { typesBesideNil, typesOf, type ValueSchema } from './value-schema.js';
import { PLAIN, valueToJson } from './value-to-json.js';

/** One entry of a schema's `values`. */
export interface ValuePair {
  /** The key as it was written. */
  name: string;
  /** The value that callers see. */
  own: RpcValue;
  wire: RpcValue;
  /** Why either side is not of its declared type. They are reported when the route is loaded. */
  ownErrors: FieldError[];
  wireErrors: FieldError[];
}

/** A key in YAML is always text, so each is converted to the schema's type, which is string unless it says otherwise. */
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

/** Gives a function that finds the other side of a pair. A number matches whichever of the number types it has. */
export function createValueLookup(
  schema: ValueSchema,
  from: 'own' | 'wire',
): (value: RpcValue) => RpcValue | undefined {
  const to = from === 'own' ? 'wire' : 'own';
  const table = new Map(valuePairsOf(schema).map((pair) => [valueToJson(pair[from], PLAIN), pair[to]]));
  return (value) => (isNested(value) ? undefined : table.get(valueToJson(value, PLAIN)));
}

/** To callers, a schema with `values` is an ordinary `enum`, which validation, the document and the page all know. */
export function withEnumOfValues(schema: ValueSchema): ValueSchema {
  if (!schema.values) return schema;
  const choices: Json[] = valuePairsOf(schema).map(({ own }) => valueToJson(own, PLAIN));
  const types = typesOf(schema);
  if (types.includes('nil')) choices.push(null);
  return { ...schema, type: types.length > 0 ? schema.type : 'string', enum: choices };
}
