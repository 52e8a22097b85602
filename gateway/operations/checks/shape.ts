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
import { below, type ReportMistake, type ParamSettings } from '../schema/route.js';

const RESULT_KEYWORDS = ['columns', 'pick', 'nullIf', 'others'] as const;

/**
 * Reports misuse of the keywords that convert a value, such as `wireName`, `values` or a nested `const`, in a schema.
 */
export function checkShape(
  root: ValueSchema,
  use: 'parameter' | 'result',
  reportAtRoot: ReportMistake,
): void {
  const members = new Set<ValueSchema>();
  const alternatives = new Set<ValueSchema>();
  for (const [schema, path] of walkSchema(root)) {
    const report = below(reportAtRoot, ...path);
    for (const member of Object.values(schema.properties ?? {})) members.add(member);
    for (const alternative of [schema.anyOf ?? [], schema.oneOf ?? []].flat()) {
      for (const [inner] of walkSchema(alternative)) alternatives.add(inner);
    }
    if (alternatives.has(schema)) {
      for (const keyword of ['wireName', 'wireType', 'values', ...RESULT_KEYWORDS] as const) {
        if (schema[keyword] !== undefined)
          report([keyword], 'Has no effect under anyOf or oneOf, which only validate.');
      }
      continue;
    }
    if (schema.wireName && !members.has(schema))
      report(['wireName'], 'Is for the members of a struct, under "properties".');
    if (use === 'result') {
      checkOthers(schema, report);
      checkPreset(schema, 'nullIf', report);
    } else {
      refuseResultKeywords(schema, report);
      if (members.has(schema)) checkPreset(schema, 'const', report);
      if (members.has(schema) && (schema.wireType ?? schema.values)) checkPreset(schema, 'default', report);
    }
    if (schema.values) checkValues(schema, use, report);
    else if (schema.wireType && !typePairOf(schema))
      report(
        ['wireType'],
        'Needs one scalar "type" beside it. Either one of the two types is string, or both are numbers or boolean, or a dateTime is sent as a number.',
      );
    checkColumns(schema, report);
    checkWireNames(schema, use, report);
    checkRequiredSpelling(schema, report);
  }
}

function refuseResultKeywords(schema: ValueSchema, report: ReportMistake): void {
  for (const keyword of RESULT_KEYWORDS.filter((each) => schema[each] !== undefined)) {
    const advice =
      keyword === 'others' ? ' To refuse other members, write "additionalProperties: false".' : '';
    report([keyword], `Is for results only.${advice}`);
  }
}

function checkPreset(
  holder: ValueSchema,
  keyword: 'const' | 'default' | 'nullIf',
  report: ReportMistake,
): void {
  const json = holder[keyword];
  const schema = keyword === 'nullIf' ? UNTYPED : holder;
  if (json === undefined) return;
  const errors: FieldError[] = [];
  toWire(presetValue(json, schema, errors), schema, '', errors);
  for (const { detail } of errors) report([keyword], detail);
}

function checkValues(schema: ValueSchema, use: 'parameter' | 'result', report: ReportMistake): void {
  const [type = 'string', another] = typesBesideNil(schema);
  if (another || !['string', 'int', 'i8', 'double', 'boolean'].includes(type))
    return report(['values'], 'Is for a value of one type: a string, a number or a boolean.');
  if (schema.enum) report(['enum'], '"values" lists what is allowed already. Use only one of them.');
  const pairs = valuePairsOf(schema);
  if (pairs.length === 0) report(['values'], 'Must have at least one entry.');
  const owners = new Map<unknown, string>();
  for (const { name, wire, ownErrors, wireErrors } of pairs) {
    const at = ['values', name];
    const key = valueToJson(wire, PLAIN);
    if (ownErrors[0])
      report(
        at,
        `Is not of type ${type}. "type" and the keys are what callers see, as in { type: string, values: { idle: 0 } }.`,
      );
    else if (wireErrors[0]) report(at, wireErrors[0].detail);
    else if (isNested(wire)) report(at, 'Must be a scalar.');
    else if (use === 'result' && owners.has(key))
      report(at, `Has the same value on the wire as "${owners.get(key)}", so a reply could mean either.`);
    owners.set(key, name);
  }
}

function checkOthers(schema: ValueSchema, report: ReportMistake): void {
  const { others, properties, additionalProperties } = schema;
  if (!others) return;
  const types = typesOf(schema);
  if (!properties || (types.length > 0 && !types.includes('struct')))
    report(['others'], 'Is for a struct with "properties". For a list of them, put it under "items".');
  if (additionalProperties)
    report(['others'], 'Leaves nothing for "additionalProperties". Use only one of them.');
  checkRequired(schema, 'Is not one of the "properties", so it is dropped.', report);
}

/** Reports the settings that conflict with `flatten`, which turns a struct's members into separate request fields. */
export function checkFlattened(settings: ParamSettings, report: ReportMistake): void {
  if (!settings.properties || typesOf(settings).some((type) => type !== 'struct'))
    report(['flatten'], 'Is for a struct with "properties".');
  for (const key of ['const', 'from', 'default', 'defaultFrom'] as const) {
    if (settings[key] !== undefined) report([key], 'Cannot go with "flatten". Give it to a member.');
  }
  if (settings.additionalProperties)
    report(['additionalProperties'], 'A flattened struct has only its "properties".');
  checkRequired(settings, 'Is not one of the "properties".', report);
}

function checkRequired(schema: ValueSchema, message: string, report: ReportMistake): void {
  for (const { at, ownName } of undeclaredInRequired(schema)) if (ownName === undefined) report(at, message);
}

function checkRequiredSpelling(schema: ValueSchema & { flatten?: boolean }, report: ReportMistake): void {
  // Earlier releases loaded such a route, although it could never succeed, so the mistake is tolerated. A flattened
  // struct is the exception, because its call would succeed without the member.
  const isTolerated = !schema.flatten;
  for (const { at, ownName } of undeclaredInRequired(schema)) {
    if (ownName !== undefined)
      report(at, `Is the server's spelling. Write the member's own name, "${ownName}".`, isTolerated);
  }
}

/**
 * Lists the names in `required` that are not members. `ownName` is the member with that `wireName`, if there is one.
 */
function undeclaredInRequired(schema: ValueSchema): { at: (string | number)[]; ownName?: string }[] {
  const { properties = {}, required = [] } = schema;
  return required.flatMap((name, index) => {
    if (Object.hasOwn(properties, name)) return [];
    const ownName = Object.keys(properties).find((own) => properties[own]!.wireName === name);
    return { at: ['required', index], ownName };
  });
}

function checkColumns(schema: ValueSchema, report: ReportMistake): void {
  const { columns, items, properties } = schema;
  if (!columns) return;
  if (items || properties || typesOf(schema).some((type) => type !== 'array' && type !== 'struct'))
    report(
      ['columns'],
      'Describes a whole row, so it goes with no other type, items or properties. For a list of rows, put it under "items".',
    );
  columns.forEach(({ name }, index) => {
    if (columns.findIndex((other) => other.name === name) < index)
      report(['columns', index, 'name'], `"${name}" is declared twice.`);
  });
}

function checkWireNames(
  { properties = {} }: ValueSchema,
  use: 'parameter' | 'result',
  report: ReportMistake,
): void {
  const owners = new Map<string, string>();
  for (const [name, { wireName }] of Object.entries(properties)) {
    const at = ['properties', name, 'wireName'];
    const owner = owners.get(wireName ?? name);
    // A result may show one value in several forms, but a request can send only one under a name.
    if (owner !== undefined && use === 'parameter')
      report(wireName ? at : ['properties', name], `Has the same name on the wire as "${owner}".`);
    if (wireName && findForbiddenCharacter(wireName)) report(at, 'Holds a character that XML cannot carry.');
    owners.set(wireName ?? name, name);
  }
}
