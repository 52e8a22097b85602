import { type JsonForm, valueToJson } from '../json/value-to-json.js';
import { echoOf } from '../json/to-wire.js';
import { type Json, type JsonObject, setMember } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import type { BoundCall } from './bind.js';
import type { Operation } from './operation.js';
import { shapeOf } from './route-path.js';

/**
 * Builds a route's JSON response. If the route names its result, this is an object that also echoes the sent fields.
 */
export function resultToJson(operation: Operation, call: BoundCall, value: RpcValue, form: JsonForm): Json {
  const { result } = operation;
  if (result.name === undefined) return valueToJson(value, form);
  const resource: JsonObject = {};
  setMember(resource, result.name, valueToJson(value, form));
  return sentFields(operation, call, form, resource);
}

/**
 * Adds a call's fields to `fields` as JSON, with defaults filled in and hidden values omitted, and returns that object.
 */
export function sentFields(
  operation: Operation,
  call: BoundCall,
  form: JsonForm,
  fields: JsonObject = {},
): JsonObject {
  for (const field of operation.fields.values()) {
    const value = field.isEchoed ? call.values.get(field) : undefined;
    const echo = value !== undefined && field.wireSchema ? echoOf(value, field.wireSchema) : value;
    if (echo !== undefined) setMember(fields, field.name, valueToJson(echo, form));
  }
  return fields;
}

/**
 * Whether a route's response gets a Location header: it returns an id that a GET route takes, as with POST /streams and
 * GET /streams/{id}.
 */
export function hasLocation({ verb, path, result }: Operation, operations: Operation[]): boolean {
  if (verb !== 'POST' || result.name === undefined) return false;
  return operations.some((other) => other.verb === 'GET' && shapeOf(other.path) === `${shapeOf(path)}/{}`);
}
