import { type BoundCall, withSession } from '../operations/bind.js';
import type { Operation } from '../operations/operation.js';
import { shapeResult } from '../operations/result-shape.js';
import type { CallOptions } from '../upstream/upstream.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { withTagAdvice } from './faults.js';
import { settleReply } from './settle.js';
import type { Target } from './target.js';

/** Gives the result in its declared shape, or throws a Problem. */
export async function runDeclaredCall(
  target: Target,
  operation: Operation,
  call: BoundCall,
  options: CallOptions,
): Promise<RpcValue> {
  const { method, result, hasSession, timeoutMs, lowerAt } = operation;
  const sessionAt = operation.layout.flatMap((part, index) =>
    part.kind === 'hole' && part.param.from === 'session' ? index : [],
  );
  const own = hasSession || timeoutMs || lowerAt !== undefined;
  const session = hasSession
    ? { sessionAt, withSession: (value: RpcValue) => withSession(operation, call, value) }
    : {};
  const all = own ? { ...options, timeoutMs, lowerAt, ...session } : options;
  try {
    const reply = await target.upstream.call(call, all);
    return shapeResult(method, result, settleReply(target, call, reply, operation));
  } catch (thrown) {
    throw withTagAdvice(thrown, call);
  }
}
