import type { Operation } from '../operations/operation.js';
import { shapeResult } from '../operations/result-shape.js';
import type { CallOptions } from '../upstream/upstream.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { resultOf } from './result.js';
import type { Target } from './target.js';

/** Gives the result in its declared shape, or throws a Problem. */
export async function runDeclaredCall(
  target: Target,
  operation: Operation,
  call: RpcCall,
  options: CallOptions,
): Promise<RpcValue> {
  const { method, result, timeoutMs, lowerAt } = operation;
  const hasOwn = timeoutMs !== undefined || lowerAt !== undefined;
  const reply = target.upstream.call(call, hasOwn ? { ...options, timeoutMs, lowerAt } : options);
  return shapeResult(method, result, await resultOf(target, call, reply, operation));
}
