import { isIPv6 } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { jsonToValue } from '../json/json-to-value.js';
import { type JsonForm, PLAIN, TAGGED, valueToJson } from '../json/value-to-json.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Parameter } from '../operations/parameter.js';
import { type Json, type JsonObject, ownMember } from '../support/json.js';
import type { EntryValues } from './record.js';

/**
 * The JSON form in which a ledger stores values. A value has a type tag wherever plain JSON would lose its XML-RPC
 * type, so that a restore sends exactly what was sent before. An int needs no tag.
 */
export const STORED_FORM: JsonForm = {
  ...TAGGED,
  scalar: (value) => (typeof value === 'number' ? value : TAGGED.scalar(value)),
};

/** Converts a stored value to the plain JSON that callers see, without type tags. */
export function storedToPlain(json: Json): Json {
  if (typeof json !== 'object' || json === null) return json;
  return valueToJson(jsonToValue(json, {}, '', { errors: [], nestingLeft: Infinity }), PLAIN);
}

/** Returns the entry key for these fields. It is the same for all spellings of one destination. */
export function keyOf({ key }: LedgerSpec, fields: JsonObject): string {
  return canonicalKey(key, fields);
}

/** Serializes the values of these columns, with host names and IPv6 addresses normalized so that spellings match. */
export function canonicalKey(columns: Parameter[], values: JsonObject): string {
  return JSON.stringify(
    columns.map((column) => canonical(column, storedToPlain(ownMember(values, column.name) ?? null))),
  );
}

/** Picks the fields that make up the entry key, without normalizing their spelling. */
export function keyFields({ key }: LedgerSpec, fields: JsonObject): JsonObject {
  const found: JsonObject = {};
  for (const { name } of key) if (Object.hasOwn(fields, name)) found[name] = fields[name]!;
  return found;
}

/**
 * Whether the fields that were sent equal the desired ones, so that nothing has to change on the upstream. Labels are
 * ignored, and so are fields that `wanted` omits in favour of a computed default.
 */
export function fieldsMatch({ operation }: LedgerSpec, sent: EntryValues, wanted: EntryValues): boolean {
  for (const field of operation.fields.values()) {
    if (!wanted.leftOut.includes(field.name) && !hasSameValue(field, sent.fields, wanted.fields))
      return false;
  }
  return true;
}

/** The change of one field or label, in plain JSON. Null means that there is no value. */
export interface Change extends JsonObject {
  field: string;
  from: Json;
  to: Json;
}

/** Lists the fields and labels that differ between two sets of values, in the order of the ledger's columns. */
export function findChanges(
  { columns, labels }: LedgerSpec,
  before: EntryValues,
  after: EntryValues,
): Change[] {
  const changes: Change[] = [];
  // This is a fast path, since most writes repeat the values that the entry already has.
  if (isShallowEqual(before.fields, after.fields) && isShallowEqual(before.labels, after.labels))
    return changes;
  for (const column of columns) {
    const { name } = column;
    const part = labels.has(name) ? 'labels' : 'fields';
    const isOmitted = after.leftOut.includes(name);
    if (hasSameValue(column, before[part], after[part]) || (isOmitted && before.leftOut.includes(name)))
      continue;
    const valueIn = (values: EntryValues): Json => storedToPlain(ownMember(values[part], name) ?? null);
    changes.push({ field: name, from: valueIn(before), to: isOmitted ? null : valueIn(after) });
  }
  return changes;
}

/**
 * Merges given labels into stored ones. A null in `given` removes the label, and a label that is not given keeps its
 * value. A label that then has no value gets its default, if it has one.
 */
export function mergeLabels({ labels }: LedgerSpec, stored: JsonObject, given: JsonObject): JsonObject {
  const merged = { ...stored, ...given };
  for (const name in given) if (given[name] === null) delete merged[name];
  for (const { name, fallback } of labels.values()) {
    if (fallback !== undefined && !Object.hasOwn(merged, name))
      merged[name] = valueToJson(fallback, STORED_FORM);
  }
  return merged;
}

/** Returns the fields that the caller supplied, without those that were filled in with a computed default. */
export function givenFields({ fields, leftOut }: EntryValues): JsonObject {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !leftOut.includes(name)));
}

function isShallowEqual(a: JsonObject, b: JsonObject): boolean {
  for (const name in a) if (a[name] !== b[name]) return false;
  return Object.keys(a).length === Object.keys(b).length;
}

function hasSameValue(column: Parameter, a: JsonObject, b: JsonObject): boolean {
  const [first, second] = [ownMember(a, column.name), ownMember(b, column.name)];
  return first === second || isDeepStrictEqual(canonical(column, first), canonical(column, second));
}

const HOST_FORMATS = new Set<string | undefined>(['host', 'hostname', 'ipv6']);

/** Normalizes the spelling of a host name or an IPv6 address. Other values are returned unchanged. */
function canonical({ schema }: Parameter, value: Json | undefined): Json | undefined {
  if (typeof value !== 'string' || !HOST_FORMATS.has(schema.format)) return value;
  if (!value.includes(':') || !isIPv6(value)) return value.toLowerCase().replace(/\.$/, '');
  return value.replace(/^[^%]+/, (address) => new URL(`http://[${address}]`).hostname.slice(1, -1));
}
