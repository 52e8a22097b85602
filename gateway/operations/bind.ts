import type { Conversion } from '../json/json-to-value.js';
import { type FieldError, MAX_FIELD_ERRORS, validationProblem } from '../problems/problem.js';
import { isObject, type Json, type JsonObject } from '../support/json.js';
import { RpcBase64, type RpcCall, type RpcStruct, type RpcValue } from '../xmlrpc/values.js';
import { findGiven, type Input } from './given.js';
import { fillList, type ParameterValues, wireValueOf } from './layout.js';
import type { Operation } from './operation.js';
import { checkField, convertField, type Parameter } from './parameter.js';
import { unknownField } from './schema-check.js';

export type { Input };

/** An XML-RPC call, with the parameter values that it was built from. */
export interface BoundCall extends RpcCall {
  values: ParameterValues;
}

interface Binding extends Conversion {
  input: Input;
  body: JsonObject;
  values: Map<Parameter, RpcValue>;
  hidden: RpcValue[];
}

/** Validates a request and builds the operation's XML-RPC call from it. Throws a 422 that lists every invalid field. */
export function bindCall(operation: Operation, input: Input, maxNesting: number): BoundCall {
  const errors = [...(input.body?.losses ?? [])];
  const body = operation.content ? {} : readObjectBody(input);
  const values = new Map<Parameter, RpcValue>();
  const binding = { input, body, values, hidden: operation.hidden, errors, nestingLeft: maxNesting };
  for (const param of operation.params) {
    if (param.members) bindFlattened(param, param.members, binding);
    else bindField(param, findGiven(param, binding), binding);
  }
  const params = fillList(operation.layout, values, errors);
  reportUnknown(Object.keys(body), operation.fields, '', errors);
  reportUnknown(input.query.keys(), operation.fields, '', errors);

  if (errors.length > 0) throw validationProblem(errors);
  const withSession = operation.sources.has('session')
    ? (session: RpcValue) => fillWithSession(operation, values, session)
    : undefined;
  return { method: operation.method, params, values, hidden: binding.hidden, withSession };
}

function fillWithSession(
  { params, layout }: Operation,
  given: ParameterValues,
  session: RpcValue,
): RpcValue[] {
  const values = new Map(given);
  for (const param of params.flatMap((each) => each.members ?? each))
    if (param.from === 'session') values.set(param, session);
  return fillList(layout, values, []);
}

function bindField(param: Parameter, given: Json | Buffer | undefined, binding: Binding): void {
  const value = given === undefined ? param.fallback : convertGiven(given, param, binding);
  if (value === undefined && param.isOptional) return;
  if (value === undefined) binding.errors.push({ pointer: param.pointer, detail: 'Is required.' });
  // An invalid field gets a placeholder, or the fields after it would be reported too.
  binding.values.set(param, value ?? null);
  if (param.isWriteOnly) binding.hidden = [...binding.hidden, wireValueOf(param, value ?? null)];
}

function convertGiven(given: Json | Buffer, param: Parameter, binding: Binding): RpcValue {
  if (!(given instanceof Buffer)) return convertField(given as Json, param, binding);
  const value = new RpcBase64(given.toString('base64'));
  checkField(value, param, binding.errors);
  return value;
}

/**
 * Binds a struct whose members are separate request fields. An optional struct is sent if any member is given. The
 * struct's own limits are checked against all its members together.
 */
function bindFlattened(param: Parameter, members: Parameter[], binding: Binding): void {
  const given = members.map((member) => findGiven(member, binding));
  if (param.isOptional && given.every((json) => json === undefined)) return;
  const struct: RpcStruct = new Map();
  members.forEach((member, index) => {
    bindField(member, given[index], binding);
    const value = binding.values.get(member);
    if (value !== undefined && member.place !== 'const') struct.set(member.name, value);
  });
  checkField(struct, param, binding.errors);
  binding.values.set(param, struct);
}

/** Returns the request's JSON object, or `{}` without a body. Other JSON gets a 422 that shows `shape` as a hint. */
export function readObjectBody({ body }: Input, shape = '{"name": value, …}'): JsonObject {
  if (!body) return {};
  if (isObject(body.value)) return body.value;
  throw validationProblem([{ pointer: '', detail: `Must be a JSON object: ${shape}.` }]);
}

/** Adds an error to `errors` for each name that is not in `known`. `parent` is the JSON Pointer of their object. */
export function reportUnknown(
  names: Iterable<string>,
  known: ReadonlySet<string> | ReadonlyMap<string, unknown>,
  parent: string,
  errors: FieldError[],
): void {
  for (const name of names) {
    if (!known.has(name) && errors.length < MAX_FIELD_ERRORS)
      errors.push(unknownField(parent, name, known.keys()));
  }
}
