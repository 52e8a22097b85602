import { type Conversion, jsonToValue } from '../json/json-to-value.js';
import { toWire } from '../json/to-wire.js';
import type { ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import type { Place } from './place.js';
import type { SchemaCheck } from './schema-check.js';
import type { ParamSettings } from './schema/route.js';

/** A parameter of a declared route: where its value comes from, and how it is validated and converted. */
export interface Parameter {
  name: string;
  /** The JSON Pointer that its validation errors carry. */
  pointer: string;
  /** Where the OpenAPI document shows it. */
  place: Place;
  from: ParamSettings['from'];
  /** The value as callers see it. */
  schema: ValueSchema;
  check: SchemaCheck;
  /** The schema as it was declared, if the value has another form on the wire. */
  wireSchema: ValueSchema | undefined;
  /** For a flattened struct: its members, which callers supply as separate fields. */
  members: Parameter[] | undefined;
  /** What is sent when the caller gives nothing. */
  fallback: RpcValue | undefined;
  /** The fallback comes from `defaultFrom`, so it differs from one upstream to the next. */
  isDefaultFrom: boolean;
  isOptional: boolean;
  /** Its value may appear in responses and be stored in a ledger. */
  isEchoed: boolean;
  isWriteOnly: boolean;
}

/** Whether the caller must supply the parameter: it is in the path, or is neither optional nor has a default. */
export function isRequired({ place, fallback, isOptional }: Parameter): boolean {
  return place === 'path' || (fallback === undefined && !isOptional);
}

/** Converts one field from JSON and validates it, adding any errors to `conversion.errors`. */
export function convertField(json: Json, param: Parameter, conversion: Conversion): RpcValue {
  const { errors } = conversion;
  const value = jsonToValue(json, param.wireSchema ?? param.schema, param.pointer, conversion);
  checkField(value, param, errors);
  return value;
}

/** Validates a converted value, and adds to `errors`. A part that already has an error does not get a second one. */
export function checkField(value: RpcValue, param: Parameter, errors: FieldError[]): void {
  const { check, pointer, wireSchema } = param;
  const found = wireSchema ? [...check(value, pointer)] : check(value, pointer);
  if (wireSchema) toWire(value, wireSchema, pointer, found);
  for (const error of found) {
    if (!errors.some((earlier) => earlier.pointer === error.pointer)) errors.push(error);
  }
}
