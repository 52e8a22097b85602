import type { Conversion } from '../json/json-to-value.js';
import { type FieldError, MAX_FIELD_ERRORS, validationProblem } from '../problems/problem.js';
import { isObject, type Json, type JsonObject } from '../support/json.js';
import { RpcBase64, type RpcCall, type RpcStruct, type RpcValue } from '../xmlrpc/values.js';
import { findGiven, type Input } from './given.js';
import { fillList, type Values, wireValueOf } from './layout.js';
import type { Operation } from './operation.js';
import { checkField, convertField, type Parameter } from './parameter.js';
import { unknownField } from './schema-check.js';

export type { Input };

/** A call, with the fields that it was made from. */
export interface BoundCall extends RpcCall {
  values: Values;
}

interface Binding extends Conversion {
  input: Input;
  body: JsonObject;
  values: Map<Parameter, RpcValue>;
  hidden: RpcValue[];
}

/** Turns a request into the operation's call, or throws with every bad field. */
export function bindCall(operation: Operation, input: Input, maxNesting: number): BoundCall {
  const errors = [...(input.body?.losses ?? [])];
  const body = operation.content ? {} : objectBody(input);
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

function fillWithSession({ params, layout }: Operation, given: Values, session: RpcValue): RpcValue[] {
  const values = new Map(given);
  for (const param of params.flatMap((each) => each.members ?? each))
    if (param.from === 'session') values.set(param, session);
  return fillList(layout, values, []);
}

function bindField(param: Parameter, given: Json | Buffer | undefined, binding: Binding): void {
  const value = given === undefined ? param.fallback : convertGiven(given, param, binding);
  if (value === undefined && param.isOptional) return;
  if (value === undefined) binding.errors.push({ pointer: param.pointer, detail: 'Is required.' });
  // A field that failed keeps its place, or those after it would be blamed too.
  binding.values.set(param, value ?? null);
  if (param.isWriteOnly) binding.hidden = [...binding.hidden, wireValueOf(param, value ?? null)];
}

function convertGiven(given: Json | Buffer, param: Parameter, binding: Binding): RpcValue {
  if (!(given instanceof Buffer)) return convertField(given as Json, param, binding);
  const value = new RpcBase64(given.toString('base64'));
  checkField(value, param, binding.errors);
  return value;
}

/** An optional struct is there if any of its members is given. Its own limits are held against them together. */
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

export function objectBody({ body }: Input, shape = '{"name": value, …}'): JsonObject {
  if (!body) return {};
  if (isObject(body.value)) return body.value;
  throw validationProblem([{ pointer: '', detail: `Must be a JSON object: ${shape}.` }]);
}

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
