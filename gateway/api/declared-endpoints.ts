import { runDeclaredCall } from '../bridge/declared-call.js';
import type { Target } from '../bridge/target.js';
import { PLAIN, TAGGED, valueToJson } from '../json/value-to-json.js';
import { describeDeclared } from '../openapi/declared-operations.js';
import { bindCall } from '../operations/bind.js';
import type { Operation } from '../operations/operation.js';
import { hasLocation, resultToJson } from '../operations/result.js';
import type { Read } from '../reads/reads.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { type Answer, type ApiRequest, type Endpoint, formOf, JSON_TYPE, jsonAnswer } from './endpoint.js';

export function createDeclaredEndpoints(target: Target): Endpoint[] {
  return target.config.operations.map((operation) =>
    operation.verb === 'GET' ? createReadEndpoint(target, operation) : createWriteEndpoint(target, operation),
  );
}

function createReadEndpoint(target: Target, operation: Operation): Endpoint {
  const { verb, path, status, cacheMs, watchMs } = operation;

  function toRead(request: ApiRequest, span?: ApiRequest['span']): Read {
    const call = bindCall(operation, request, target.config.limits.nesting);
    const form = formOf(request);
    return {
      key: `${path} ${request.isTyped} ${JSON.stringify(valueToJson(call.params, TAGGED))}`,
      cacheMs,
      async load(isAbandoned) {
        const value = await runDeclaredCall(target, operation, call, { isSafe: true, isAbandoned, span });
        return JSON.stringify(resultToJson(operation, call, value, form));
      },
    };
  }

  return {
    verb,
    path,
    scopes: ['read'],
    target,
    describe: () => describeDeclared(operation, target.config),
    async handle(request) {
      const { body, etag } = await target.reads.get(toRead(request, request.span), request.isAbandoned);
      // Browsers must ask each time, or a caller would not see its own write.
      const headers = { ETag: etag, 'Cache-Control': 'private, no-cache', Vary: 'Accept' };
      return { status, type: JSON_TYPE, body, headers };
    },
    watch: (request) => ({ read: toRead(request), everyMs: watchMs }),
  };
}

function createWriteEndpoint(target: Target, operation: Operation): Endpoint {
  const { verb, path, status } = operation;
  const methods = [operation.method];
  const isLocatable = hasLocation(operation, target.config.operations);
  return {
    verb,
    path,
    scopes: ['write'],
    target,
    describe: () => describeDeclared(operation, target.config),
    async handle(request): Promise<Answer> {
      request.methods = methods;
      const call = bindCall(operation, request, target.config.limits.nesting);
      const value = await runDeclaredCall(target, operation, call, request);
      const answer = jsonAnswer(resultToJson(operation, call, value, formOf(request)), status);
      if (isLocatable) answer.headers = locate(value, request);
      return answer;
    },
  };
}

function locate(value: RpcValue, { prefix, path }: ApiRequest): Answer['headers'] {
  const id = valueToJson(value, PLAIN);
  if (typeof id === 'object') return undefined;
  return { Location: `${prefix}${path.replace(/\/$/, '')}/${encodeURIComponent(id)}` };
}
