import { presetValue, taggedType } from '../json/json-to-value.js';
import { adviseOnTag, findNearTag } from '../json/tags.js';
import { UNTYPED } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { isObject, type Json, type JsonObject, mapValues } from '../support/json.js';
import { didYouMean, suggestName } from '../support/suggest.js';
import { findForbiddenCharacter } from '../xmlrpc/text.js';
import { type Layout, layoutOf } from './layout.js';
import type { Parameter } from './parameter.js';
import { below, type ReportMistake } from './schema/route.js';

const MARKS = ['$param', '$ifGiven'];

interface SendContext {
  /** Parameters, and the members of flattened ones. */
  named: ReadonlyMap<string, Parameter>;
  /** Collects the parameters that the template uses. Each `$ifGiven` starts a list of its own. */
  found: Parameter[];
  report: ReportMistake;
}

/** Parses a route's `send`, the template of its method's parameters, and reports any mistakes in it. */
export function readSend(send: Json[], params: Parameter[], report: ReportMistake): Layout[] {
  // Where names clash, the later one wins. So a field takes precedence over a flattened struct or a preset member.
  const all = [
    ...params.filter(({ members }) => members),
    ...params.flatMap(({ members }) => members ?? []),
    ...params.flatMap((param) => param.members?.filter(({ place }) => place !== 'const') ?? param),
  ];
  return readList(send, { named: new Map(all.map((param) => [param.name, param])), found: [], report });
}

function at(context: SendContext, step: string | number): SendContext {
  return { ...context, report: below(context.report, step) };
}

function readList(list: Json[], context: SendContext): Layout[] {
  return list.map((item, index) => read(item, at(context, index)));
}

function read(json: Json, context: SendContext): Layout {
  if (Array.isArray(json)) return { kind: 'array', items: readList(json, context) };
  const tag = taggedType(json);
  if (!isObject(json) || (tag && !(tag === 'struct' && isObject(json.$struct))))
    return readLiteral(json, context);
  if (tag) return readStruct(json.$struct as JsonObject, at(context, '$struct'));

  const names = Object.keys(json);
  if (names.join() === '$param') return readHole(json.$param!, at(context, '$param'));
  if (names.join() === '$ifGiven') return readIfGiven(json.$ifGiven!, at(context, '$ifGiven'));
  const [meant = findNearTag(names)] = names.flatMap(
    (name) => (name.startsWith('$') && suggestName(name, MARKS)) || [],
  );
  const advice = meant ? `Write {"${meant}": …} alone.` : adviseOnTag(names).trim();
  if (advice) context.report([], `${advice} To send such a struct, wrap it in {"$struct": …}.`);
  return readStruct(json, context);
}

function readLiteral(json: Json, { report }: SendContext): Layout {
  const errors: FieldError[] = [];
  const value = presetValue(json, UNTYPED, errors);
  for (const { detail } of errors) report([], detail);
  return { kind: 'literal', value };
}

function readStruct(json: JsonObject, context: SendContext): Layout {
  if (Object.keys(json).some(findForbiddenCharacter))
    context.report([], "A member's name holds a character that XML cannot carry.");
  const members = mapValues(json, (member, name) => read(member, at(context, name)));
  return { kind: 'struct', members: Object.entries(members) };
}

function readHole(name: Json, { named, found, report }: SendContext): Layout {
  const param = typeof name === 'string' ? named.get(name) : undefined;
  if (param) found.push(param);
  else if (typeof name !== 'string') report([], 'Must be the name of a parameter.');
  else report([], `"${name}" is not one of the route's "params".${didYouMean(name, named.keys())}`);
  return param ? layoutOf(param) : { kind: 'literal', value: null };
}

function readIfGiven(json: Json, context: SendContext): Layout {
  const needs: Parameter[] = [];
  const inner = read(json, { ...context, found: needs });
  if (!JSON.stringify(json).includes('"$param"')) context.report([], 'Holds no {"$param": …} to depend on.');
  return { kind: 'ifGiven', needs, inner };
}

/** Copies a `send` template for display, with its strings and numbers replaced by `mark`, since they may be secrets. */
export function withoutLiterals(json: Json, mark: string): Json {
  if (Array.isArray(json)) return json.map((item) => withoutLiterals(item, mark));
  if (!isObject(json)) return typeof json === 'boolean' || json === null ? json : mark;
  return mapValues(json, (member, name) => (name === '$param' ? member : withoutLiterals(member, mark)));
}
