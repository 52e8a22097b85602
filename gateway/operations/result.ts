import { type JsonForm, valueToJson } from '../json/value-to-json.js';
import { echoOf } from '../json/to-wire.js';
import { type Json, type JsonObject, setMember } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import type { BoundCall } from './bind.js';
import type { Operation } from './operation.js';
import { shapeOf } from './route-path.js';

/** The result itself or, where the route names it, that name beside the fields as they were sent. */
export function resultToJson(operation: Operation, call: BoundCall, value: RpcValue, form: JsonForm): Json {
  const { result } = operation;
  if (result.name === undefined) return valueToJson(value, form);
  const resource: JsonObject = {};
  setMember(resource, result.name, valueToJson(value, form));
  return sentFields(operation, call, form, resource);
}

/** The fields of a call as its caller may see them, by name, with their defaults in place. */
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

/** Whether a route creates something whose id another route takes, as POST /streams and GET /streams/{id}. */
export function hasLocation({ verb, path, result }: Operation, operations: Operation[]): boolean {
  if (verb !== 'POST' || result.name === undefined) return false;
  return operations.some((other) => other.verb === 'GET' && shapeOf(other.path) === `${shapeOf(path)}/{}`);
}
