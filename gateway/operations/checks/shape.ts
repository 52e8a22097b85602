import { presetValue } from '../../json/json-to-value.js';
import { walkSchema } from '../../json/schema-tree.js';
import { toWire } from '../../json/to-wire.js';
import { valuePairsOf } from '../../json/value-map.js';
import { typesBesideNil, typesOf, UNTYPED, type ValueSchema } from '../../json/value-schema.js';
import { PLAIN, valueToJson } from '../../json/value-to-json.js';
import { typePairOf } from '../../json/wire-type.js';
import type { FieldError } from '../../problems/problem.js';
import { findForbiddenCharacter } from '../../xmlrpc/text.js';
import { isNested } from '../../xmlrpc/values.js';
import { below, type Complain, type ParamSettings } from '../schema/route.js';

const OF_RESULTS = ['columns', 'pick', 'nullIf', 'others'] as const;

/** Reports each shaping keyword, and each nested `const`, that cannot do what it says. */
export function checkShape(root: ValueSchema, use: 'parameter' | 'result', complainAtRoot: Complain): void {
  const members = new Set<ValueSchema>();
  const alternatives = new Set<ValueSchema>();
  for (const [schema, path] of walkSchema(root)) {
    const complain = below(complainAtRoot, ...path);
    for (const member of Object.values(schema.properties ?? {})) members.add(member);
    for (const alternative of [schema.anyOf ?? [], schema.oneOf ?? []].flat()) {
      for (const [inner] of walkSchema(alternative)) alternatives.add(inner);
    }
    if (alternatives.has(schema)) {
      for (const keyword of ['wireName', 'wireType', 'values', ...OF_RESULTS] as const) {
        if (schema[keyword] !== undefined)
          complain([keyword], 'Has no effect under anyOf or oneOf, which only validate.');
      }
      continue;
    }
    if (schema.wireName && !members.has(schema))
      complain(['wireName'], 'Is for the members of a struct, under "properties".');
    if (use === 'result') {
      checkOthers(schema, complain);
      checkPreset(schema, 'nullIf', complain);
    } else {
      refuseResultKeywords(schema, complain);
      if (members.has(schema)) checkPreset(schema, 'const', complain);
      if (members.has(schema) && (schema.wireType ?? schema.values)) checkPreset(schema, 'default', complain);
    }
    if (schema.values) checkValues(schema, use, complain);
    else if (schema.wireType && !typePairOf(schema))
      complain(
        ['wireType'],
        'Needs one scalar "type" beside it. One of the two is string, both are numbers or boolean, or a dateTime is a number on the wire.',
      );
    checkColumns(schema, complain);
    checkWireNames(schema, use, complain);
    checkRequiredSpelling(schema, complain);
  }
}

function refuseResultKeywords(schema: ValueSchema, complain: Complain): void {
  for (const keyword of OF_RESULTS.filter((each) => schema[each] !== undefined)) {
    const cure = keyword === 'others' ? ' To refuse other members, write "additionalProperties: false".' : '';
    complain([keyword], `Is for results only.${cure}`);
  }
}

function checkPreset(holder: ValueSchema, keyword: 'const' | 'default' | 'nullIf', complain: Complain): void {
  const json = holder[keyword];
  const schema = keyword === 'nullIf' ? UNTYPED : holder;
  if (json === undefined) return;
  const errors: FieldError[] = [];
  toWire(presetValue(json, schema, errors), schema, '', errors);
  for (const { detail } of errors) complain([keyword], detail);
}

function checkValues(schema: ValueSchema, use: 'parameter' | 'result', complain: Complain): void {
  const [type = 'string', another] = typesBesideNil(schema);
  if (another || !['string', 'int', 'i8', 'double', 'boolean'].includes(type))
    return complain(['values'], 'Is for a value of one type: a string, a number or a boolean.');
  if (schema.enum) complain(['enum'], '"values" lists what is allowed already. Use only one of them.');
  const pairs = valuePairsOf(schema);
  if (pairs.length === 0) complain(['values'], 'Must have at least one entry.');
  const owners = new Map<unknown, string>();
  for (const { name, wire, ownErrors, wireErrors } of pairs) {
    const at = ['values', name];
    const key = valueToJson(wire, PLAIN);
    if (ownErrors[0])
      complain(
        at,
        `Is not of type ${type}. "type" and the keys are what callers see, as in { type: string, values: { idle: 0 } }.`,
      );
    else if (wireErrors[0]) complain(at, wireErrors[0].detail);
    else if (isNested(wire)) complain(at, 'Must be a scalar.');
    else if (use === 'result' && owners.has(key))
      complain(at, `Has the same value on the wire as "${owners.get(key)}", so a reply could mean either.`);
    owners.set(key, name);
  }
}

function checkOthers(schema: ValueSchema, complain: Complain): void {
  const { others, properties, additionalProperties } = schema;
  if (!others) return;
  const types = typesOf(schema);
  if (!properties || (types.length > 0 && !types.includes('struct')))
    complain(['others'], 'Is for a struct with "properties". For a list of them, put it under "items".');
  if (additionalProperties)
    complain(['others'], 'Leaves nothing for "additionalProperties". Use only one of them.');
  checkRequired(schema, 'Is not one of the "properties", so it is dropped.', complain);
}

export function checkFlattened(settings: ParamSettings, complain: Complain): void {
  if (!settings.properties || typesOf(settings).some((type) => type !== 'struct'))
    complain(['flatten'], 'Is for a struct with "properties".');
  for (const key of ['const', 'from', 'default', 'defaultFrom'] as const) {
    if (settings[key] !== undefined) complain([key], 'Cannot go with "flatten". Give it to a member.');
  }
  if (settings.additionalProperties)
    complain(['additionalProperties'], 'A flattened struct has only its "properties".');
  checkRequired(settings, 'Is not one of the "properties".', complain);
}

function checkRequired(schema: ValueSchema, message: string, complain: Complain): void {
  for (const { at, ownName } of undeclaredInRequired(schema))
    if (ownName === undefined) complain(at, message);
}

function checkRequiredSpelling(schema: ValueSchema & { flatten?: boolean }, complain: Complain): void {
  // Earlier releases loaded such a route, though it could never succeed. Flattened, it would succeed without the member.
  const isTolerated = !schema.flatten;
  for (const { at, ownName } of undeclaredInRequired(schema)) {
    if (ownName !== undefined)
      complain(at, `Is the server's spelling. Write the member's own name, "${ownName}".`, isTolerated);
  }
}

/** The entries of `required` that name no member, each with the member that has it as its `wireName`, if one does. */
function undeclaredInRequired(schema: ValueSchema): { at: (string | number)[]; ownName?: string }[] {
  const { properties = {}, required = [] } = schema;
  return required.flatMap((name, index) => {
    if (Object.hasOwn(properties, name)) return [];
    const ownName = Object.keys(properties).find((own) => properties[own]!.wireName === name);
    return { at: ['required', index], ownName };
  });
}

function checkColumns(schema: ValueSchema, complain: Complain): void {
  const { columns, items, properties } = schema;
  if (!columns) return;
  if (items || properties || typesOf(schema).some((type) => type !== 'array' && type !== 'struct'))
    complain(
      ['columns'],
      'Describes a whole row, so it goes with no other type, items or properties. For a list of rows, put it under "items".',
    );
  columns.forEach(({ name }, index) => {
    if (columns.findIndex((other) => other.name === name) < index)
      complain(['columns', index, 'name'], `"${name}" is declared twice.`);
  });
}

function checkWireNames(
  { properties = {} }: ValueSchema,
  use: 'parameter' | 'result',
  complain: Complain,
): void {
  const owners = new Map<string, string>();
  for (const [name, { wireName }] of Object.entries(properties)) {
    const at = ['properties', name, 'wireName'];
    const owner = owners.get(wireName ?? name);
    // A result may show one value in several forms, but a request can send only one under a name.
    if (owner !== undefined && use === 'parameter')
      complain(wireName ? at : ['properties', name], `Has the same name on the wire as "${owner}".`);
    if (wireName && findForbiddenCharacter(wireName))
      complain(at, 'Holds a character that XML cannot carry.');
    owners.set(wireName ?? name, name);
  }
}
