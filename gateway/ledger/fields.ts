import { isIPv6 } from 'node:net';
import { isDeepStrictEqual } from 'node:util';
import { jsonToValue } from '../json/json-to-value.js';
import { type JsonForm, PLAIN, TAGGED, valueToJson } from '../json/value-to-json.js';
import type { LedgerSpec } from '../operations/ledger-spec.js';
import type { Parameter } from '../operations/operation.js';
import { type Json, type JsonObject, setMember } from '../support/json.js';
import type { Entry, Wish } from './record.js';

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
  return JSON.stringify(key.map((field) => canonical(field, storedToPlain(fields[field.name] ?? null))));
}

/** The names of the fields that differ by more than the spelling of a host. */
export function findDifferences({ operation }: LedgerSpec, a: JsonObject, b: JsonObject): string[] {
  return [...operation.fields.values()]
    .filter((field) => !isDeepStrictEqual(canonical(field, a[field.name]), canonical(field, b[field.name])))
    .map(({ name }) => name);
}

const HOST_FORMATS = new Set<string | undefined>(['host', 'hostname', 'ipv6']);

function canonical({ schema }: Parameter, value: Json | undefined): Json | undefined {
  if (typeof value !== 'string' || !HOST_FORMATS.has(schema.format)) return value;
  if (!value.includes(':') || !isIPv6(value)) return value.toLowerCase().replace(/\.$/, '');
  return value.replace(/^[^%]+/, (address) => new URL(`http://[${address}]`).hostname.slice(1, -1));
}

/** The flat form that callers see. */
export function entryToJson({ idName }: LedgerSpec, entry: Wish & Partial<Entry>): JsonObject {
  const { id, fields, labels, state, createdAt, checkedAt, problem } = entry;
  const json: JsonObject = idName === undefined || id === undefined ? {} : { [idName]: id };
  for (const [name, value] of Object.entries({ ...labels, ...fields }))
    setMember(json, name, storedToPlain(value));
  return Object.assign(
    json,
    state && { state, createdAt: isoTime(createdAt!), checkedAt: isoTime(checkedAt!) },
    problem && { problem },
  );
}

function isoTime(ms: number): string {
  return new Date(ms).toISOString();
}
