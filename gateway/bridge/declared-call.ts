import type { Operation } from '../operations/operation.js';
import { assertDeclaredResult } from '../operations/result.js';
import type { CallOptions } from '../upstream/upstream.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { faultToProblem } from './faults.js';
import type { Target } from './target.js';

/** Gives a result of the declared type, or throws a Problem. */
export async function runDeclaredCall(
  target: Target,
  operation: Operation,
  call: RpcCall,
  options: CallOptions,
): Promise<RpcValue> {
  const reply = await target.upstream.call(call, options);
  if (reply.fault) {
    const rules = [...operation.faults, ...target.config.faults];
    const info = target.discovery.inventory.methods.get(call.method);
    throw faultToProblem(reply.fault, { call, rules, isDeclared: true, info });
  }
  assertDeclaredResult(operation, reply.value);
  return reply.value;
}
