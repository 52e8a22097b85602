import { type Json, type JsonObject, setMember } from '../support/json.js';
import { RpcDateTime, RpcDouble, type RpcScalar, type RpcValue } from '../xmlrpc/values.js';

/**
 * A way to represent XML-RPC values in JSON. `scalar` converts those other than strings, booleans and null, and
 * `struct` can wrap an object.
 */
export interface JsonForm {
  scalar(value: Exclude<RpcScalar, string | boolean | null>): Json;
  struct?(members: JsonObject): Json;
}

/** The default form, which has no type tags. Numbers that JSON cannot hold exactly become strings. */
export const PLAIN: JsonForm = {
  scalar(value) {
    if (typeof value === 'number') return value;
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (value instanceof RpcDouble) return Number.isFinite(value.value) ? value.value : String(value.value);
    return value.text;
  },
};

/** The form that tags every type which JSON cannot distinguish, so that `jsonToValue` restores the same value. */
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

/**
 * The form for validation with Ajv only. Every number is a JavaScript number, so that a long integer or a NaN cannot
 * bypass a limit by being a string.
 */
export const NUMERIC: JsonForm = {
  scalar(value) {
    if (typeof value !== 'object') return Number(value);
    return value instanceof RpcDouble ? value.value : value.text;
  },
};

/** Converts an XML-RPC value to JSON in the given form. */
export function valueToJson(value: RpcValue, form: JsonForm): Json {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => valueToJson(item, form));
  if (!(value instanceof Map)) return form.scalar(value);
  const members: JsonObject = {};
  // `for…of` would allocate a pair for each member, which is more garbage than the objects themselves.
  value.forEach((member, name) => setMember(members, name, valueToJson(member, form)));
  return form.struct?.(members) ?? members;
}
