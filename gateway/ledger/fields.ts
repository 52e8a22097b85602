import { isIPv6 } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { jsonToValue } from '../json/json-to-value.js';
import { type JsonForm, PLAIN, TAGGED, valueToJson } from '../json/value-to-json.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Parameter } from '../operations/parameter.js';
import { type Json, type JsonObject, ownMember } from '../support/json.js';
import type { EntryValues } from './record.js';

/** Tagged wherever JSON would blur a type, so that a restore sends what was sent. An int needs no tag. */
export const STORED: JsonForm = {
  ...TAGGED,
  scalar: (value) => (typeof value === 'number' ? value : TAGGED.scalar(value)),
};

export function storedToPlain(json: Json): Json {
  if (typeof json !== 'object' || json === null) return json;
  return valueToJson(jsonToValue(json, {}, '', { errors: [], nestingLeft: Infinity }), PLAIN);
}

/** Equal for all spellings of one destination. */
export function keyOf({ key }: LedgerSpec, fields: JsonObject): string {
  return identify(key, fields);
}

export function identify(columns: Parameter[], values: JsonObject): string {
  return JSON.stringify(
    columns.map((column) => canonical(column, storedToPlain(ownMember(values, column.name) ?? null))),
  );
}

/** The fields of the key, as they are spelt. */
export function keyFields({ key }: LedgerSpec, fields: JsonObject): JsonObject {
  const found: JsonObject = {};
  for (const { name } of key) if (Object.hasOwn(fields, name)) found[name] = fields[name]!;
  return found;
}

/** Whether what was sent will do for what is wanted. Labels do not count, nor does a field that is left out. */
export function hasFields({ operation }: LedgerSpec, sent: EntryValues, wanted: EntryValues): boolean {
  for (const field of operation.fields.values()) {
    if (!wanted.leftOut.includes(field.name) && !isSame(field, sent.fields, wanted.fields)) return false;
  }
  return true;
}

/** Null stands for no value. */
export interface Change extends JsonObject {
  field: string;
  from: Json;
  to: Json;
}

export function findChanges(
  { columns, labels }: LedgerSpec,
  before: EntryValues,
  after: EntryValues,
): Change[] {
  const changes: Change[] = [];
  // Most writes repeat what the entry has.
  if (isAlike(before.fields, after.fields) && isAlike(before.labels, after.labels)) return changes;
  for (const column of columns) {
    const { name } = column;
    const part = labels.has(name) ? 'labels' : 'fields';
    const isLeftOut = after.leftOut.includes(name);
    if (isSame(column, before[part], after[part]) || (isLeftOut && before.leftOut.includes(name))) continue;
    const valueIn = (values: EntryValues): Json => storedToPlain(ownMember(values[part], name) ?? null);
    changes.push({ field: name, from: valueIn(before), to: isLeftOut ? null : valueIn(after) });
  }
  return changes;
}

/** In `given`, a null takes a label off, and one that is absent stays. A default only fills a gap. */
export function mergeLabels({ labels }: LedgerSpec, kept: JsonObject, given: JsonObject): JsonObject {
  const merged = { ...kept, ...given };
  for (const name in given) if (given[name] === null) delete merged[name];
  for (const { name, fallback } of labels.values()) {
    if (fallback !== undefined && !Object.hasOwn(merged, name)) merged[name] = valueToJson(fallback, STORED);
  }
  return merged;
}

/** The fields less those that are worked out, as a row would give them. */
export function givenFields({ fields, leftOut }: EntryValues): JsonObject {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !leftOut.includes(name)));
}

function isAlike(a: JsonObject, b: JsonObject): boolean {
  for (const name in a) if (a[name] !== b[name]) return false;
  return Object.keys(a).length === Object.keys(b).length;
}

function isSame(column: Parameter, a: JsonObject, b: JsonObject): boolean {
  const [first, second] = [ownMember(a, column.name), ownMember(b, column.name)];
  return first === second || isDeepStrictEqual(canonical(column, first), canonical(column, second));
}

const HOST_FORMATS = new Set<string | undefined>(['host', 'hostname', 'ipv6']);

function canonical({ schema }: Parameter, value: Json | undefined): Json | undefined {
  if (typeof value !== 'string' || !HOST_FORMATS.has(schema.format)) return value;
  if (!value.includes(':') || !isIPv6(value)) return value.toLowerCase().replace(/\.$/, '');
  return value.replace(/^[^%]+/, (address) => new URL(`http://[${address}]`).hostname.slice(1, -1));
}
