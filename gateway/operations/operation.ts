import { secretTextsOf } from '../json/schema-tree.js';
import type { FaultRule } from './fault-rules.js';
import { createParameter, type OperationContext, type Parameter } from './parameter.js';
import { createResult, type DeclaredResult } from './result-shape.js';
import { placeholdersOf, RESERVED_SEGMENTS, segmentsOf, type Verb } from './route-path.js';
import { below, type Complain, type RouteSettings } from './route-schema.js';

export { convertField, createParameter, type OperationContext, type Parameter } from './parameter.js';

/** A REST route bound to an XML-RPC method. Routing, validation and OpenAPI all derive from it. */
export interface Operation {
  verb: Verb;
  path: string;
  method: string;
  /** In wire order. */
  params: Parameter[];
  /** What a caller may give, by name: parameters, and the members of flattened ones. */
  fields: Map<string, Parameter>;
  /** The positions of the parameters with `from: session`, if there are any. */
  sessionAt: number[] | undefined;
  /** What the parameters hold from variables, which a server may quote in a fault. */
  secrets: string[];
  result: DeclaredResult;
  status: number;
  faults: FaultRule[];
  /** What a caller needs in place of `read` or `write`. */
  scope: string | undefined;
  /** In place of the upstream's. */
  timeoutMs: number | undefined;
  /** In place of `limits.requestBytes`. */
  requestBytes: number | undefined;
  cacheMs: number;
  watchMs: number;
  docs: Pick<RouteSettings, 'operationId' | 'summary' | 'description'>;
}

export function createOperation(route: RouteSettings, context: OperationContext): Operation {
  const { complain } = context;
  const [verb, path] = route.route.split(/\s+/) as [Verb, string];
  const params = route.params.map((param, index) =>
    createParameter(param, verb, path, { ...context, complain: below(complain, 'params', index) }),
  );
  const fields = params.flatMap((param) => param.members ?? param).filter(({ place }) => place !== 'const');
  const sessionAt = route.params.flatMap(({ from }, index) => (from === 'session' ? index : []));
  const operation: Operation = {
    verb,
    path,
    method: route.call,
    params,
    fields: new Map(fields.map((field) => [field.name, field])),
    sessionAt: sessionAt.length > 0 ? sessionAt : undefined,
    secrets: route.params.flatMap(secretTextsOf),
    result: createResult(route.result, below(complain, 'result')),
    status: route.status,
    faults: route.faults,
    scope: route.scope,
    timeoutMs: route.timeoutMs,
    requestBytes: route.requestBytes,
    cacheMs: route.cacheMs ?? 0,
    watchMs: route.watchMs ?? 1000,
    docs: { operationId: route.operationId, summary: route.summary, description: route.description },
  };
  checkRoute(route, operation, complain);
  return operation;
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
  placeholdersOf(path).forEach((name, index, all) => {
    if (!fields.has(name)) complain(['route'], `{${name}} needs a parameter of that name, without const.`);
    if (all.indexOf(name) < index) complain(['route'], `{${name}} is in the path twice.`);
  });
  const names = new Set<string>();
  const claim = (name: string, at: (string | number)[]): void => {
    if (names.has(name)) complain(at, `"${name}" is declared twice.`);
    names.add(name);
  };
  params.forEach(({ name, members, isOptional }, index) => {
    for (const member of members ?? []) claim(member.name, ['params', index, 'properties', member.name]);
    if (!members) claim(name, ['params', index, 'name']);
    if (!isOptional && params[index - 1]?.isOptional) {
      complain(['params', index], 'Parameters go by position, so only the last ones can be optional.');
    }
  });
  if (result.name && fields.has(result.name))
    complain(['result', 'name'], 'A parameter has this name already.');
  if (verb === 'GET' && route.requestBytes) complain(['requestBytes'], 'A GET request has no body.');
  for (const key of ['cacheMs', 'watchMs'] as const) {
    if (verb !== 'GET' && route[key] !== undefined) complain([key], 'Is for GET routes only.');
  }
}
