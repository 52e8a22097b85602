import { type Conversion, jsonToValue } from '../json/json-to-value.js';
import { withoutConstants } from '../json/schema-tree.js';
import { differsWhenSent, toWire } from '../json/to-wire.js';
import { isFixed, type ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { type Json, pointerTo } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { checkFlattened } from './checks/flatten.js';
import { checkShape } from './checks/shape.js';
import { findPlace, findUrlObstacle, type Place } from './place.js';
import { placeholdersOf, type Verb } from './route-path.js';
import { createCheck, type SchemaCheck } from './schema-check.js';
import { below, type Complain, type ParamSettings } from './schema/route.js';

export interface Parameter {
  name: string;
  pointer: string;
  /** Where the documentation puts it. */
  place: Place;
  from: ParamSettings['from'];
  /** The value as callers see it. */
  schema: ValueSchema;
  check: SchemaCheck;
  /** The schema as it was declared, if the value has another form on the wire. */
  wireSchema: ValueSchema | undefined;
  /** Of a flattened struct: its members, which callers give in its place. */
  members: Parameter[] | undefined;
  /** What is sent when the caller gives nothing. */
  fallback: RpcValue | undefined;
  /** The fallback is the upstream's own, so it differs from one upstream to the next. */
  isDefaultFrom: boolean;
  isOptional: boolean;
  isEchoed: boolean;
  isWriteOnly: boolean;
}

export interface OperationContext {
  upstreamHost: string;
  /** The upstream's own login. */
  credentials: { user?: string | undefined; password?: string | undefined };
  maxNesting: number;
  /** The route's body is a file. */
  hasContent?: boolean;
  complain: Complain;
}

export function isRequired({ place, fallback, isOptional }: Parameter): boolean {
  return place === 'path' || (fallback === undefined && !isOptional);
}

/** Converts and validates one field. Limits are not held against a part that failed to convert. */
export function convertField(json: Json, param: Parameter, conversion: Conversion): RpcValue {
  const { errors } = conversion;
  const value = jsonToValue(json, param.wireSchema ?? param.schema, param.pointer, conversion);
  checkField(value, param, errors);
  return value;
}

export function checkField(
  value: RpcValue,
  { check, pointer, wireSchema }: Parameter,
  errors: FieldError[],
): void {
  const found = wireSchema ? [...check(value, pointer)] : check(value, pointer);
  if (wireSchema) toWire(value, wireSchema, pointer, found);
  for (const error of found) {
    if (!errors.some((earlier) => earlier.pointer === error.pointer)) errors.push(error);
  }
}

export function createParameter(
  settings: ParamSettings,
  verb: Verb,
  path: string,
  context: OperationContext,
): Parameter {
  checkShape(settings, 'parameter', context.complain);
  if (!settings.flatten) return createField(settings, verb, path, context);

  const { properties = {}, required = [], writeOnly } = settings;
  checkFlattened(settings, context.complain);
  const members = Object.entries(properties).map(([name, member]) => {
    const optional =
      (settings.optional || !required.includes(name)) && member.default === undefined && !isFixed(member);
    const stated = placeholdersOf(path).includes(name) ? undefined : settings.in;
    const complain = below(context.complain, 'properties', name);
    return createField({ ...member, name, in: stated, optional, writeOnly }, verb, path, {
      ...context,
      complain,
    });
  });
  // Its name is no field, so it has no place in the path, and errors point straight at its members.
  return { ...createField({ ...settings, type: 'struct' }, verb, '', context), pointer: '', members };
}

function createField(
  settings: ParamSettings,
  verb: Verb,
  path: string,
  context: OperationContext,
): Parameter {
  const { name, const: constant, from, defaultFrom, optional = false, writeOnly, ...declared } = settings;
  const { complain, hasContent = false } = context;
  const place = findPlace(settings, { verb, path, hasContent }, complain);
  delete declared.in;
  delete declared.flatten;

  const schema = withoutConstants(declared);
  const param: Parameter = {
    name,
    pointer: pointerTo('', name),
    place,
    from,
    schema,
    check: createCheck(schema, complain),
    wireSchema: differsWhenSent(declared) ? declared : undefined,
    members: undefined,
    fallback: undefined,
    isDefaultFrom: defaultFrom !== undefined,
    isOptional: optional,
    isEchoed: place !== 'const' && place !== 'content' && !writeOnly,
    isWriteOnly: writeOnly ?? false,
  };
  const presets = { const: constant, from, default: declared.default, defaultFrom };
  param.fallback = findFallback(param, presets, context);
  return param;
}

type Presets = Pick<ParamSettings, 'const' | 'from' | 'default' | 'defaultFrom'>;

function findFallback(param: Parameter, presets: Presets, context: OperationContext): RpcValue | undefined {
  const { complain, credentials } = context;
  const { from, defaultFrom } = presets;
  const [key, rival] = (Object.keys(presets) as (keyof Presets)[]).filter(
    (each) => presets[each] !== undefined,
  );
  const conversion = { errors: [] as FieldError[], nestingLeft: context.maxNesting };
  if (!key)
    return !param.isOptional && isFixed(param.wireSchema ?? {})
      ? convertField({}, param, conversion)
      : undefined;
  if (rival || param.isOptional)
    complain([key], 'Use only one of const, from, default, defaultFrom and optional.');
  // The upstream puts the session in its place when the call is sent.
  if (from === 'session' && param.wireSchema)
    complain([key], 'The session is sent as the login gave it, so it takes no other form.');
  if (from === 'session') return '';
  if (from === 'caller' && findUrlObstacle(param.schema, true))
    complain([key], "The caller's name is text, which this parameter cannot hold.");
  if (from === 'caller') return undefined;

  const json = from ? credentials[from] : defaultFrom ? context.upstreamHost : presets[key];
  if (json === undefined) {
    complain(
      [key],
      `This route sends the upstream's ${from}, and it has none. Set its "user" and "password".`,
    );
    return undefined;
  }
  const value = convertField(json, param, conversion);
  for (const { detail } of conversion.errors) complain([key], detail);
  return value;
}
