import { presetValue, taggedType } from '../json/json-to-value.js';
import { adviseOnTag, findNearTag } from '../json/tags.js';
import { UNTYPED } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { isObject, type Json, type JsonObject, mapValues } from '../support/json.js';
import { didYouMean, suggestName } from '../support/suggest.js';
import { findForbiddenCharacter } from '../xmlrpc/text.js';
import { type Layout, layoutOf } from './layout.js';
import type { Parameter } from './parameter.js';
import { below, type Complain } from './schema/route.js';

const MARKS = ['$param', '$ifGiven'];

interface Reading {
  /** Parameters, and the members of flattened ones. */
  named: ReadonlyMap<string, Parameter>;
  /** Gathers those that have a hole, up to the next `$ifGiven`. */
  found: Parameter[];
  complain: Complain;
}

/** Reads a route's `send`. */
export function readSend(send: Json[], params: Parameter[], complain: Complain): Layout[] {
  // The name of a flattened struct, or of a preset member of one, is no field, and yields to one.
  const all = [
    ...params.filter(({ members }) => members),
    ...params.flatMap(({ members }) => members ?? []),
    ...params.flatMap((param) => param.members?.filter(({ place }) => place !== 'const') ?? param),
  ];
  return readList(send, { named: new Map(all.map((param) => [param.name, param])), found: [], complain });
}

function at(reading: Reading, step: string | number): Reading {
  return { ...reading, complain: below(reading.complain, step) };
}

function readList(list: Json[], reading: Reading): Layout[] {
  return list.map((item, index) => read(item, at(reading, index)));
}

function read(json: Json, reading: Reading): Layout {
  if (Array.isArray(json)) return { kind: 'array', items: readList(json, reading) };
  const tag = taggedType(json);
  if (!isObject(json) || (tag && !(tag === 'struct' && isObject(json.$struct))))
    return readLiteral(json, reading);
  if (tag) return readStruct(json.$struct as JsonObject, at(reading, '$struct'));

  const names = Object.keys(json);
  if (names.join() === '$param') return readHole(json.$param!, at(reading, '$param'));
  if (names.join() === '$ifGiven') return readIfGiven(json.$ifGiven!, at(reading, '$ifGiven'));
  const [meant = findNearTag(names)] = names.flatMap(
    (name) => (name.startsWith('$') && suggestName(name, MARKS)) || [],
  );
  const advice = meant ? `Write {"${meant}": …} alone.` : adviseOnTag(names).trim();
  if (advice) reading.complain([], `${advice} To send such a struct, wrap it in {"$struct": …}.`);
  return readStruct(json, reading);
}

function readLiteral(json: Json, { complain }: Reading): Layout {
  const errors: FieldError[] = [];
  const value = presetValue(json, UNTYPED, errors);
  for (const { detail } of errors) complain([], detail);
  return { kind: 'literal', value };
}

function readStruct(json: JsonObject, reading: Reading): Layout {
  if (Object.keys(json).some(findForbiddenCharacter))
    reading.complain([], "A member's name holds a character that XML cannot carry.");
  const members = mapValues(json, (member, name) => read(member, at(reading, name)));
  return { kind: 'struct', members: Object.entries(members) };
}

function readHole(name: Json, { named, found, complain }: Reading): Layout {
  const param = typeof name === 'string' ? named.get(name) : undefined;
  if (param) found.push(param);
  else if (typeof name !== 'string') complain([], 'Must be the name of a parameter.');
  else complain([], `"${name}" is not one of the route's "params".${didYouMean(name, named.keys())}`);
  return param ? layoutOf(param) : { kind: 'literal', value: null };
}

function readIfGiven(json: Json, reading: Reading): Layout {
  const needs: Parameter[] = [];
  const inner = read(json, { ...reading, found: needs });
  if (!JSON.stringify(json).includes('"$param"'))
    reading.complain([], 'Holds no {"$param": …} to depend on.');
  return { kind: 'ifGiven', needs, inner };
}

/** A copy of `send` for show: its holes stay, and its literals are hidden like a `const`. */
export function withoutLiterals(json: Json, mark: string): Json {
  if (Array.isArray(json)) return json.map((item) => withoutLiterals(item, mark));
  if (!isObject(json)) return typeof json === 'boolean' || json === null ? json : mark;
  return mapValues(json, (member, name) => (name === '$param' ? member : withoutLiterals(member, mark)));
}
