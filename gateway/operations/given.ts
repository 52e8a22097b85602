import type { ParsedJson } from '../json/json-text.js';
import { allowsNil, typesOf } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { type Json, type JsonObject, ownMember } from '../support/json.js';
import type { Parameter } from './parameter.js';

/** The parts of a request that parameter values are read from. `query` excludes the gateway's own `typed`. */
export interface Input {
  pathValues: ReadonlyMap<string, string>;
  query: ReadonlyMap<string, string[]>;
  body: (ParsedJson & { content?: Buffer }) | undefined;
  /** Undefined if authentication is off. */
  caller?: { name: string } | undefined;
}

/**
 * Returns the raw value that a request supplies for a parameter, from its path, query or body, or undefined if it
 * supplies none. Conflicting values are added to `errors`.
 */
export function findGiven(
  param: Parameter,
  { input, body, errors }: { input: Input; body: JsonObject; errors: FieldError[] },
): Json | Buffer | undefined {
  const { name, pointer, place } = param;
  if (place === 'const') return param.from === 'caller' ? (input.caller?.name ?? 'anonymous') : undefined;
  if (place === 'content') return input.body?.content;
  const inPath = input.pathValues.get(name);
  const inQuery = input.query.get(name);
  let inBody = ownMember(body, name);
  if (inBody === null && isNullUnset(param)) inBody = undefined;
  let given = inBody;
  if (inPath !== undefined || inQuery) {
    const fromUrl = textsToJson(inPath === undefined ? inQuery! : [inPath], param, errors);
    // A client may send a whole resource, including its id, to the path with that id. Equal values are no conflict.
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

/** Whether null means "not given", as many clients intend. It does if the field may be omitted and cannot be nil. */
function isNullUnset({ schema, fallback, isOptional }: Parameter): boolean {
  return (isOptional || fallback !== undefined) && !allowsNil(schema);
}

/** Whether "" means "not given", as in a blank form field. It does if "" is not a possible value. */
function isBlankUnset({ schema }: Parameter): boolean {
  const types = typesOf(schema);
  if (types.includes('string')) return schema.format !== undefined;
  return types.length > 0 && !types.includes('base64');
}
