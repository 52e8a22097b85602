import { type Json, type JsonObject, setMember } from '../support/json.js';
import { RpcDateTime, RpcDouble, type RpcScalar, type RpcValue } from '../xmlrpc/values.js';

export interface JsonForm {
  scalar(value: Exclude<RpcScalar, string | boolean | null>): Json;
  struct?(members: JsonObject): Json;
}

/** What a frontend wants: no tags, and text where a JSON number would be wrong. */
export const PLAIN: JsonForm = {
  scalar(value) {
    if (typeof value === 'number') return value;
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (value instanceof RpcDouble) return Number.isFinite(value.value) ? value.value : String(value.value);
    return value.text;
  },
};

/** Names every type that JSON would blur, so that `jsonToValue` gives the same value back. */
export const TAGGED: JsonForm = {
  scalar(value): Json {
    if (typeof value === 'number') return { $int: value };
    if (typeof value === 'bigint') return { $i8: String(value) };
    if (value instanceof RpcDouble)
      return { $double: Object.is(value.value, -0) ? '-0' : PLAIN.scalar(value) };
    return value instanceof RpcDateTime ? { $dateTime: value.text } : { $base64: value.text };
  },
  struct: (members) =>
    Object.keys(members).some((name) => name.startsWith('$')) ? { $struct: members } : members,
};

/** For Ajv only: with every number a number, a long integer or a NaN cannot slip past a limit as text. */
export const NUMERIC: JsonForm = {
  scalar(value) {
    if (typeof value !== 'object') return Number(value);
    return value instanceof RpcDouble ? value.value : value.text;
  },
};

export function valueToJson(value: RpcValue, form: JsonForm): Json {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => valueToJson(item, form));
  if (!(value instanceof Map)) return form.scalar(value);
  const members: JsonObject = {};
  // Not `for…of`, whose pairs would be more garbage than the objects themselves.
  value.forEach((member, name) => setMember(members, name, valueToJson(member, form)));
  return form.struct?.(members) ?? members;
}
