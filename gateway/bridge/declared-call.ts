import type { Operation } from '../operations/operation.js';
import { shapeResult } from '../operations/result-shape.js';
import { Problem } from '../problems/problem.js';
import type { CallOptions } from '../upstream/client.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { resultOf } from './result.js';
import type { Upstream } from './upstream.js';

/**
 * Makes the call of a route that the configuration declares. Returns the result in the shape that the route declares,
 * or throws a Problem.
 */
export async function runDeclaredCall(
  upstream: Upstream,
  operation: Operation,
  call: RpcCall,
  options: CallOptions,
): Promise<RpcValue> {
  const { method, result, timeoutMs, lowerAt } = operation;
  const hasRouteOptions = timeoutMs !== undefined || lowerAt !== undefined;
  const reply = upstream.client.call(call, hasRouteOptions ? { ...options, timeoutMs, lowerAt } : options);
  try {
    return shapeResult(method, result, await resultOf(upstream, call, reply, operation));
  } catch (thrown) {
    if (!(thrown instanceof Problem) || thrown.code !== 'unexpected-result') throw thrown;
    // The problem may quote a value or a member's name from the reply.
    throw new Problem(thrown.code, (await reply).origin.redact(thrown.message), thrown.extras);
  }
}
