import { toProblem } from '../problems/problem.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { type Call, encodeFor, type Send } from './call.js';
import type { Reply } from './reply.js';

// A UTF-8 character has at most three bytes after its first.
const MAX_RETRIES = 3;

/**
 * Wraps `send` to implement a route's `lowerAt`. Some servers fail with HTTP 500 when a requested byte range splits a
 * UTF-8 character. The read is then retried with the parameter at `lowerAt` decremented, up to three times.
 */
export function retryWithSmallerRange(send: Send): Send {
  async function sendWithRetries(call: Call, at: number): Promise<Reply> {
    for (let retries = 0; ; retries++) {
      try {
        return await send(call);
      } catch (thrown) {
        const count = call.rpc.params[at];
        const mayLower = retries < MAX_RETRIES && typeof count === 'number' && count > 0;
        if (!mayLower || toProblem(thrown).extras.upstreamStatus !== 500) throw thrown;
        const { params, withSession } = call.rpc;
        const lower = (values: RpcValue[]): RpcValue[] => values.with(at, count - 1);
        const rpc = { ...call.rpc, params: lower(params) };
        if (withSession) rpc.withSession = (session) => lower(withSession(session));
        call = { ...call, rpc, request: encodeFor(call.settings, rpc) };
      }
    }
  }
  return (call) =>
    call.options.lowerAt === undefined ? send(call) : sendWithRetries(call, call.options.lowerAt);
}
