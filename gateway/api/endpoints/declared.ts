import { runDeclaredCall } from '../../bridge/declared-call.js';
import type { Upstream } from '../../bridge/upstream.js';
import { toJsonBody } from '../../json/json-body.js';
import { PLAIN, TAGGED, valueToJson } from '../../json/value-to-json.js';
import {
  createRecorded,
  type Recorded,
  removeRecorded,
  removesFrom,
} from '../../ledger/calls/single-writes.js';
import { describeDeclared } from '../../openapi/operations/declared.js';
import type { OperationDescription } from '../../openapi/parts.js';
import { bindCall } from '../../operations/bind.js';
import type { Operation } from '../../operations/operation.js';
import { hasLocation, resultToJson } from '../../operations/result.js';
import { Problem } from '../../problems/problem.js';
import type { Read } from '../../reads/reads.js';
import type { CallOptions } from '../../upstream/client.js';
import type { RpcValue } from '../../xmlrpc/values.js';
import {
  type ApiResponse,
  type ApiRequest,
  type ApiServices,
  type Endpoint,
  formOf,
  respondWithJson,
  respondWithProblem,
} from '../endpoint.js';
import { asAttachment, fileBytesOf } from '../file-response.js';
import { respondWithRead } from '../read-response.js';

/** Creates an endpoint for each route that the upstream's configuration or profile declares. */
export function createDeclaredEndpoints(upstream: Upstream): Endpoint[] {
  return upstream.config.operations.map((operation) => {
    const { verb, path, scope, content, requestBytes, timeoutMs } = operation;
    const describe = (): OperationDescription => describeDeclared(operation, upstream.config);
    const common = { verb, path, upstream, isDeclared: true, describe };
    if (verb === 'GET') return { ...common, scopes: [scope ?? 'read'], ...serveRead(upstream, operation) };
    const limits = { takesContent: content !== undefined, requestBytes, timeoutMs };
    return { ...common, scopes: [scope ?? 'write'], ...limits, handle: serveWrite(upstream, operation) };
  });
}

function serveRead(upstream: Upstream, operation: Operation): Pick<Endpoint, 'handle' | 'watch'> {
  const { path, status, cacheMs, watchMs } = operation;
  const isFile = operation.result.contentType !== undefined;

  function toRead(request: ApiRequest, options: Pick<CallOptions, 'span' | 'isPoll' | 'memory'>): Read {
    const call = bindCall(operation, request, upstream.config.limits.nesting);
    const form = formOf(request);
    // The cache key uses the request's fields, because the response may echo one that is not in the call's parameters.
    const values = [...call.values].map(([{ name }, value]) => [name, value]);
    return {
      key: `${path} ${request.isTyped} ${JSON.stringify(valueToJson(values, TAGGED))}`,
      cacheMs,
      async load(isAbandoned) {
        const safely = { isSafe: true, isAbandoned, ...options };
        const value = await runDeclaredCall(upstream, operation, call, safely);
        if (isFile) return fileBytesOf(operation, value);
        return toJsonBody(resultToJson(operation, call, value, form));
      },
    };
  }

  return {
    async handle(request) {
      const response = await respondWithRead(
        upstream,
        toRead(request, { span: request.span, memory: request.memory }),
        request,
        status,
      );
      return isFile ? asAttachment(response, operation) : response;
    },
    watch: isFile ? undefined : (request) => ({ read: toRead(request, { isPoll: true }), everyMs: watchMs }),
  };
}

function serveWrite(upstream: Upstream, operation: Operation): Endpoint['handle'] {
  const { status } = operation;
  const { operations, ledgers, limits } = upstream.config;
  const methods = [operation.method];
  const isLocatable = hasLocation(operation, operations);
  const recordedIn = ledgers.find((spec) => spec.operation === operation);
  const removedFrom = ledgers.find((spec) => removesFrom(spec, operation));

  async function run(request: ApiRequest, services: ApiServices): Promise<Recorded> {
    if (recordedIn) return createRecorded(services.ledgers, upstream, recordedIn, request);
    if (removedFrom) return removeRecorded(services.ledgers, upstream, removedFrom, operation, request);
    const call = bindCall(operation, request, limits.nesting);
    return { call, reply: await runDeclaredCall(upstream, operation, call, request), isRecorded: true };
  }

  function toResponse({ call, reply }: Recorded, request: ApiRequest): ApiResponse {
    if (reply instanceof Problem) return respondWithProblem(reply, request);
    if (operation.result.contentType)
      return asAttachment({ status, body: fileBytesOf(operation, reply) }, operation);
    const response = respondWithJson(resultToJson(operation, call, reply, formOf(request)), status);
    if (isLocatable) response.headers = locationOf(reply, request);
    return response;
  }

  return async (request, services) => {
    request.methods = methods;
    const recorded = await run(request, services);
    const response = toResponse(recorded, request);
    if (!recorded.isRecorded) response.headers = { ...response.headers, 'Ledger-Recorded': 'false' };
    return response;
  };
}

function locationOf(value: RpcValue, { prefix, path }: ApiRequest): ApiResponse['headers'] {
  const id = valueToJson(value, PLAIN);
  if (typeof id === 'object') return undefined;
  return { Location: `${prefix}${path.replace(/\/$/, '')}/${encodeURIComponent(id)}` };
}
