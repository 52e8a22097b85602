import { toProblem } from '../problems/problem.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { type Call, encodeFor, type Send } from './call.js';
import type { Reply } from './reply.js';

// A UTF-8 character has at most three bytes after its first.
const MAX_STEPS = 3;

/** Repeats a read with one number lowered, for a server that fails where that number cuts a character in two. */
export function withLowering(send: Send): Send {
  async function sendLowering(call: Call, at: number): Promise<Reply> {
    for (let steps = 0; ; steps++) {
      try {
        return await send(call);
      } catch (thrown) {
        const count = call.rpc.params[at];
        const mayLower = steps < MAX_STEPS && typeof count === 'number' && count > 0;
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
    call.options.lowerAt === undefined ? send(call) : sendLowering(call, call.options.lowerAt);
}
