import type { ParsedJson } from '../json/json-text.js';
import { allowsNil, typesOf } from '../json/value-schema.js';
import { toWire } from '../json/wire-form.js';
import { type FieldError, MAX_FIELD_ERRORS, validationProblem } from '../problems/problem.js';
import { isObject, type Json, type JsonObject, ownMember, setMember } from '../support/json.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import type { Operation } from './operation.js';
import { convertField, type Parameter } from './parameter.js';
import { unknownField } from './schema-check.js';

/** Everything that a request says, less the gateway's own `typed`. */
export interface Input {
  pathValues: ReadonlyMap<string, string>;
  query: ReadonlyMap<string, string[]>;
  body: ParsedJson | undefined;
}

/** Turns a request into the operation's call, or throws with every bad field. */
export function bindCall(operation: Operation, input: Input, maxNesting: number): RpcCall {
  const errors = [...(input.body?.losses ?? [])];
  const body = objectBody(input);
  const conversion = { errors, nestingLeft: maxNesting };
  const params: RpcValue[] = [];
  let omitted: Parameter | undefined;

  for (const param of operation.params) {
    const json = findGiven(param, input, body, errors);
    const value = json === undefined ? param.fallback : convertField(json, param, conversion);
    if (value === undefined && param.isOptional) omitted ??= param;
    else if (value === undefined) errors.push({ pointer: param.pointer, detail: 'Is required.' });
    else if (omitted)
      errors.push({ pointer: param.pointer, detail: `Needs "${omitted.name}" to be given too.` });
    else params.push(param.wireSchema ? toWire(value, param.wireSchema) : value);
  }
  reportUnknown(Object.keys(body), operation.fields, '', errors);
  reportUnknown(input.query.keys(), operation.fields, '', errors);

  if (errors.length > 0) throw validationProblem(errors);
  return { method: operation.method, params };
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

function findGiven(param: Parameter, input: Input, body: JsonObject, errors: FieldError[]): Json | undefined {
  const { name, pointer, place, members } = param;
  if (place === 'const') return undefined;
  if (members) {
    const struct: JsonObject = {};
    for (const member of members) {
      const json = findGiven(member, input, body, errors);
      if (json !== undefined) setMember(struct, member.name, json);
    }
    return param.isOptional && Object.keys(struct).length === 0 ? undefined : struct;
  }
  const inPath = input.pathValues.get(name);
  const inQuery = input.query.get(name);
  let inBody = ownMember(body, name);
  if (inBody === null && isNullUnset(param)) inBody = undefined;
  let given = inBody;
  if (inPath !== undefined || inQuery) {
    const fromUrl = textsToJson(inPath === undefined ? inQuery! : [inPath], param, errors);
    // A client may well send back a whole resource, id and all, to the path with that id.
    const agrees = inBody === undefined || (typeof inBody !== 'object' && String(inBody) === fromUrl);
    if (!agrees || (inPath !== undefined && inQuery)) {
      errors.push({ pointer, detail: 'Is given in more than one of the path, the query and the body.' });
    }
    given = fromUrl;
  }
  return given === '' && isBlankUnset(param) ? undefined : given;
}

function textsToJson(texts: string[], { schema, pointer }: Parameter, errors: FieldError[]): Json {
  if (typesOf(schema).includes('array')) return texts;
  if (texts.length > 1) errors.push({ pointer, detail: 'Is given twice.' });
  return texts[0]!;
}

/** Many clients write null for a field that has no value. Where it can be left out and cannot be nil, it is. */
function isNullUnset({ schema, fallback, isOptional }: Parameter): boolean {
  return (isOptional || fallback !== undefined) && !allowsNil(schema);
}

/** A form sends "" for a field left blank. Where "" is no possible value, that means "not given". */
function isBlankUnset({ schema }: Parameter): boolean {
  const types = typesOf(schema);
  if (types.includes('string')) return schema.format !== undefined;
  return types.length > 0 && !types.includes('base64');
}
