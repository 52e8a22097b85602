import type { RpcValue } from '../xmlrpc/values.js';
import { createParameter, type OperationContext } from './create-parameter.js';
import type { FaultRule } from './fault-rules.js';
import { listHiddenValues } from './hidden-values.js';
import { type Layout, layoutOf, placeHolderOf } from './layout.js';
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
  /** As they were declared. */
  params: Parameter[];
  /** What a caller may give, by name: parameters, and the members of flattened ones. */
  fields: Map<string, Parameter>;
  /** The parameter that is the request's whole body. */
  content: Parameter | undefined;
  /** The method's parameters, in wire order. */
  layout: Layout[];
  /** What its calls hold that no caller may read, though a server may quote it in a fault. */
  hidden: RpcValue[];
  /** What its parameters and their members take with `from`. */
  sources: ReadonlySet<NonNullable<Parameter['from']>>;
  /** The position on the wire of the parameter that `lowerOnError` names. */
  lowerAt: number | undefined;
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
  docs: Pick<RouteSettings, 'operationId' | 'summary' | 'description' | 'tags' | 'deprecated'>;
  /** Each with the place where it was written. */
  warnings: string[];
}

export function createOperation(route: RouteSettings, context: OperationContext): Operation {
  const { complain } = context;
  const { operationId, summary, description, tags, deprecated } = route;
  const [verb, path] = route.route.split(/\s+/) as [Verb, string];
  const form = { verb, path, hasContent: route.params.some((param) => param.in === 'content') };
  const params = route.params.map((param, index) =>
    createParameter(param, { ...context, ...form, complain: below(complain, 'params', index) }),
  );
  const fields = params
    .flatMap((param) => param.members ?? param)
    .filter(({ place }) => place !== 'const' && place !== 'content');
  const layout = route.send ? readSend(route.send, params, below(complain, 'send')) : params.map(layoutOf);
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
      ? layout.findIndex((part) => placeHolderOf(part)?.name === route.lowerOnError)
      : undefined,
    result: createResult(route.result, below(complain, 'result')),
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
