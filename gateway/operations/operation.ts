import { type Conversion, jsonToValue } from '../json/json-to-value.js';
import type { ValueSchema } from '../json/value-schema.js';
import type { FieldError } from '../problems/problem.js';
import { type Json, pointerTo } from '../support/json.js';
import type { RpcValue } from '../xmlrpc/values.js';
import type { FaultRule } from './fault-rules.js';
import { placeholdersOf, RESERVED_SEGMENTS, segmentsOf, type Verb } from './route-path.js';
import type { ParamSettings, RouteSettings } from './route-schema.js';
import { compileCheck, type SchemaCheck } from './schema-check.js';

/** A REST route bound to an XML-RPC method. Routing, validation and OpenAPI all derive from it. */
export interface Operation {
  verb: Verb;
  path: string;
  method: string;
  /** In wire order. */
  params: Parameter[];
  /** The parameters that a caller may give, by name. */
  fields: Map<string, Parameter>;
  result: { name: string | undefined; schema: ValueSchema; check: SchemaCheck };
  status: number;
  faults: FaultRule[];
  cacheMs: number;
  watchMs: number;
  docs: Pick<RouteSettings, 'operationId' | 'summary' | 'description'>;
}

export interface Parameter {
  name: string;
  pointer: string;
  /** Where the documentation puts it. */
  place: 'path' | 'query' | 'body' | 'const';
  schema: ValueSchema;
  check: SchemaCheck;
  /** What is sent when the caller gives nothing. */
  fallback: RpcValue | undefined;
  isOptional: boolean;
  isEchoed: boolean;
}

/** Reports a mistake at a key below the route. */
export type Complain = (path: (string | number)[], message: string) => void;

export interface OperationContext {
  upstreamHost: string;
  /** The upstream's own login. */
  credentials: { user?: string | undefined; password?: string | undefined };
  maxNesting: number;
  complain: Complain;
}

export function createOperation(route: RouteSettings, context: OperationContext): Operation {
  const { complain } = context;
  const [verb, path] = route.route.split(/\s+/) as [Verb, string];
  const params = route.params.map((param, index) =>
    createParameter(param, verb, path, {
      ...context,
      complain: (at, message) => complain(['params', index, ...at], message),
    }),
  );
  const { name, ...schema } =
    typeof route.result === 'string' ? { name: undefined, type: route.result } : route.result;
  const operation: Operation = {
    verb,
    path,
    method: route.call,
    params,
    fields: new Map(params.filter(({ place }) => place !== 'const').map((param) => [param.name, param])),
    result: { name, schema, check: tryCompile(schema, (_at, message) => complain(['result'], message)) },
    status: route.status,
    faults: route.faults,
    cacheMs: route.cacheMs ?? 0,
    watchMs: route.watchMs ?? 1000,
    docs: { operationId: route.operationId, summary: route.summary, description: route.description },
  };
  checkRoute(route, operation, complain);
  return operation;
}

/** Converts and validates one field. Limits are not held against a part that failed to convert. */
export function convertField(json: Json, param: Parameter, conversion: Conversion): RpcValue {
  const { errors } = conversion;
  const value = jsonToValue(json, param.schema, param.pointer, conversion);
  for (const error of param.check(value, param.pointer)) {
    if (!errors.some(({ pointer }) => pointer === error.pointer)) errors.push(error);
  }
  return value;
}

export function createParameter(
  settings: ParamSettings,
  verb: Verb,
  path: string,
  context: OperationContext,
): Parameter {
  const { name, in: stated, const: constant, defaultFrom, optional = false, writeOnly, ...schema } = settings;
  const { complain } = context;
  const usual = verb === 'GET' || verb === 'DELETE' ? 'query' : 'body';
  const isInPath = placeholdersOf(path).includes(name);
  const place = constant !== undefined ? 'const' : isInPath ? 'path' : (stated ?? usual);
  if (stated && (stated === 'path') !== isInPath) complain(['in'], `Disagrees with the path ${path}.`);
  if (place === 'body' && verb === 'GET') complain(['in'], 'A GET request has no body.');
  if (place === 'query' && name === 'typed')
    complain(['name'], 'The gateway uses "typed" in the query itself.');

  const param: Parameter = {
    name,
    pointer: pointerTo('', name),
    place,
    schema,
    check: tryCompile(schema, complain),
    fallback: undefined,
    isOptional: optional,
    isEchoed: place !== 'const' && !writeOnly,
  };
  const presets = {
    const: constant,
    default: schema.default,
    defaultFrom: defaultFrom && context.upstreamHost,
  };
  const [preset, rival] = Object.entries(presets).filter(([, json]) => json !== undefined);
  if (preset) {
    if (rival || optional) complain([preset[0]], 'Use only one of const, default, defaultFrom and optional.');
    const errors: FieldError[] = [];
    param.fallback = convertField(preset[1]!, param, { errors, nestingLeft: context.maxNesting });
    for (const { detail } of errors) complain([preset[0]], detail);
  }
  return param;
}

function tryCompile(schema: ValueSchema, complain: Complain): SchemaCheck {
  try {
    return compileCheck(schema);
  } catch (error) {
    complain([], `The schema is invalid: ${(error as Error).message.replace(/ ignored in schema.*/, '')}.`);
    return () => [];
  }
}

function checkRoute(
  route: RouteSettings,
  { verb, path, params, fields, result }: Operation,
  complain: Complain,
): void {
  const first = segmentsOf(path)[0] ?? '';
  if (RESERVED_SEGMENTS.has(first) || first.startsWith('{')) {
    complain(['route'], `Clashes with the gateway's own routes: a path cannot begin with /${first}.`);
  }
  placeholdersOf(path).forEach((name, index, names) => {
    if (!fields.has(name)) complain(['route'], `{${name}} needs a parameter of that name, without const.`);
    if (names.indexOf(name) < index) complain(['route'], `{${name}} is in the path twice.`);
  });
  params.forEach(({ name, isOptional }, index) => {
    if (params.findIndex((other) => other.name === name) < index) {
      complain(['params', index, 'name'], `"${name}" is declared twice.`);
    }
    if (!isOptional && params[index - 1]?.isOptional) {
      complain(['params', index], 'Parameters go by position, so only the last ones can be optional.');
    }
  });
  if (result.name && fields.has(result.name))
    complain(['result', 'name'], 'A parameter has this name already.');
  for (const key of ['cacheMs', 'watchMs'] as const) {
    if (verb !== 'GET' && route[key] !== undefined) complain([key], 'Is for GET routes only.');
  }
}
