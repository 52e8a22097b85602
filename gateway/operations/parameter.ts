import { type Conversion, jsonToValue } from '../json/json-to-value.js';
import { toWire } from '../json/to-wire.js';
import type { ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import type { Place } from './place.js';
import type { SchemaCheck } from './schema-check.js';
import type { ParamSettings } from './schema/route.js';

export interface Parameter {
  name: string;
  pointer: string;
  /** Where the documentation puts it. */
  place: Place;
  from: ParamSettings['from'];
  /** The value as callers see it. */
  schema: ValueSchema;
  check: SchemaCheck;
  /** The schema as it was declared, if the value has another form on the wire. */
  wireSchema: ValueSchema | undefined;
  /** Of a flattened struct: its members, which callers give in its place. */
  members: Parameter[] | undefined;
  /** What is sent when the caller gives nothing. */
  fallback: RpcValue | undefined;
  /** The fallback is the upstream's own, so it differs from one upstream to the next. */
  isDefaultFrom: boolean;
  isOptional: boolean;
  isEchoed: boolean;
  isWriteOnly: boolean;
}

export function isRequired({ place, fallback, isOptional }: Parameter): boolean {
  return place === 'path' || (fallback === undefined && !isOptional);
}

/** Converts and validates one field. Limits are not held against a part that failed to convert. */
export function convertField(json: Json, param: Parameter, conversion: Conversion): RpcValue {
  const { errors } = conversion;
  const value = jsonToValue(json, param.wireSchema ?? param.schema, param.pointer, conversion);
  checkField(value, param, errors);
  return value;
}

export function checkField(value: RpcValue, param: Parameter, errors: FieldError[]): void {
  const { check, pointer, wireSchema } = param;
  const found = wireSchema ? [...check(value, pointer)] : check(value, pointer);
  if (wireSchema) toWire(value, wireSchema, pointer, found);
  for (const error of found) {
    if (!errors.some((earlier) => earlier.pointer === error.pointer)) errors.push(error);
  }
}
