import type { RpcValue } from '../xmlrpc/values.js';
import { createParameter, type OperationContext } from './create-parameter.js';
import type { FaultRule } from './fault-rules.js';
import { listHiddenValues } from './hidden-values.js';
import { type Layout, layoutOf, parameterAt } from './layout.js';
import type { Parameter } from './parameter.js';
import { createResult, type DeclaredResult } from './result-shape.js';
import type { Verb } from './route-path.js';
import { below, type RouteSettings } from './schema/route.js';
import { readSend } from './send.js';

/** A REST route bound to an XML-RPC method. Routing, validation and OpenAPI all derive from it. */
export interface Operation {
  verb: Verb;
  path: string;
  method: string;
  /** The parameters, in the order of their declaration. */
  params: Parameter[];
  /** What a caller may give, by name: parameters, and the members of flattened ones. */
  fields: Map<string, Parameter>;
  /** The parameter that is the request's whole body. */
  content: Parameter | undefined;
  /** The templates of the method's parameters, in the order in which they are sent. */
  layout: Layout[];
  /** Constants in its calls that callers must not see. They are redacted if a fault quotes them. */
  hidden: RpcValue[];
  /** The `from` values, such as `session`, that its parameters and their members use. */
  sources: ReadonlySet<NonNullable<Parameter['from']>>;
  /** The position on the wire of the parameter that `lowerOnError` names. */
  lowerAt: number | undefined;
  result: DeclaredResult;
  status: number;
  faults: FaultRule[];
  /** The scope that a caller needs in place of `read` or `write`. */
  scope: string | undefined;
  /** Overrides the upstream's timeout. */
  timeoutMs: number | undefined;
  /** Overrides `limits.requestBytes`. */
  requestBytes: number | undefined;
  cacheMs: number;
  watchMs: number;
  docs: Pick<RouteSettings, 'operationId' | 'summary' | 'description' | 'tags' | 'deprecated'>;
  /** Warnings about the route's settings, each with its location in the configuration. */
  warnings: string[];
}

/** Builds an operation from a route's settings. Mistakes are reported through the context and not thrown. */
export function createOperation(route: RouteSettings, context: OperationContext): Operation {
  const { reportMistake } = context;
  const { operationId, summary, description, tags, deprecated } = route;
  const [verb, path] = route.route.split(/\s+/) as [Verb, string];
  const form = { verb, path, hasContent: route.params.some((param) => param.in === 'content') };
  const params = route.params.map((param, index) =>
    createParameter(param, { ...context, ...form, reportMistake: below(reportMistake, 'params', index) }),
  );
  const fields = params
    .flatMap((param) => param.members ?? param)
    .filter(({ place }) => place !== 'const' && place !== 'content');
  const layout = route.send
    ? readSend(route.send, params, below(reportMistake, 'send'))
    : params.map(layoutOf);
  return {
    verb,
    path,
    method: route.call,
    params,
    fields: new Map(fields.map((field) => [field.name, field])),
    content: params.find(({ place }) => place === 'content'),
    layout,
    hidden: listHiddenValues(route, layout),
    sources: new Set(params.flatMap((param) => param.members ?? param).flatMap(({ from }) => from ?? [])),
    lowerAt: route.lowerOnError
      ? layout.findIndex((part) => parameterAt(part)?.name === route.lowerOnError)
      : undefined,
    result: createResult(route.result, below(reportMistake, 'result')),
    status: route.status,
    faults: route.faults,
    scope: route.scope,
    timeoutMs: route.timeoutMs,
    requestBytes: route.requestBytes,
    cacheMs: route.cacheMs ?? 0,
    watchMs: route.watchMs ?? 1000,
    docs: { operationId, summary, description, tags, deprecated },
    warnings: [],
  };
}
