import type { ParsedJson } from '../json/json-text.js';
import { allowsNil, typesOf } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { type Json, type JsonObject, ownMember } from '../support/json.js';
import type { Parameter } from './parameter.js';

/** Everything that a request says, less the gateway's own `typed`. */
export interface Input {
  pathValues: ReadonlyMap<string, string>;
  query: ReadonlyMap<string, string[]>;
  body: (ParsedJson & { content?: Buffer }) | undefined;
  /** Absent where everyone is let in. */
  caller?: { name: string } | undefined;
}

/** What a request gives for a parameter, wherever it gives it. */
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
