import { typesOf } from '../json/value-schema.js';
import { type JsonForm, valueToJson } from '../json/value-to-json.js';
import { Problem } from '../problems/problem.js';
import { type Json, type JsonObject, setMember } from '../support/json.js';
import { fitsInt, type RpcCall, type RpcType, type RpcValue, typeOf } from '../xmlrpc/values.js';
import type { Operation } from './operation.js';
import { shapeOf } from './route-path.js';

export function assertDeclaredResult({ method, result }: Operation, value: RpcValue): void {
  const types = typesOf(result.schema);
  let cause: string | undefined;
  if (types.length > 0 && !types.some((type) => isOfType(value, type))) {
    cause = `a result of type ${typeOf(value)}, and the route declares ${types.join(' or ')}.`;
  } else {
    const [error] = result.check(value, 'result');
    cause = error && `a result that breaks the route's schema. ${error.pointer}: ${error.detail}`;
  }
  if (!cause) return;
  const detail = `${method} returned ${cause} The call has run; correct the route's "result" if the reply is right.`;
  throw new Problem('unexpected-result', detail, { outcome: 'unknown' });
}

/** Servers pick the narrowest number type that fits, and the JSON is the same either way. */
function isOfType(value: RpcValue, type: RpcType): boolean {
  if (typeof value === 'number') return type === 'int' || type === 'i8' || type === 'double';
  return typeOf(value) === type || (type === 'int' && typeof value === 'bigint' && fitsInt(value));
}

/** The result itself or, where the route names it, that name beside the fields as they were sent. */
export function resultToJson(operation: Operation, call: RpcCall, value: RpcValue, form: JsonForm): Json {
  const { result } = operation;
  if (result.name === undefined) return valueToJson(value, form);
  const resource: JsonObject = {};
  setMember(resource, result.name, valueToJson(value, form));
  return { ...resource, ...sentFields(operation, call, form) };
}

/** The fields of a call as its caller may see them, by name, with their defaults in place. */
export function sentFields({ params }: Operation, call: RpcCall, form: JsonForm): JsonObject {
  const fields: JsonObject = {};
  call.params.forEach((sent, index) => {
    const { name, isEchoed } = params[index]!;
    if (isEchoed) setMember(fields, name, valueToJson(sent, form));
  });
  return fields;
}

/** Whether a route creates something whose id another route takes, as POST /streams and GET /streams/{id}. */
export function hasLocation({ verb, path, result }: Operation, operations: Operation[]): boolean {
  if (verb !== 'POST' || result.name === undefined) return false;
  return operations.some((other) => other.verb === 'GET' && shapeOf(other.path) === `${shapeOf(path)}/{}`);
}
