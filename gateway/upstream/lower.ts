import { toProblem } from '../problems/problem.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { encodeFor, type SendInSession, type SessionCall } from './login/sessions.js';
import type { Reply } from './reply.js';
import { SERVER_ERROR } from './wire/status-problems.js';

// A UTF-8 character has at most three bytes after its first.
const MAX_STEPS = 3;

/** Repeats a read with one number lowered, for a server that fails where that number cuts a character in two. */
export function withLowering(send: SendInSession): SendInSession {
  async function sendLowering(call: SessionCall, at: number): Promise<Reply> {
    for (let steps = 0; ; steps++) {
      try {
        return await send(call);
      } catch (thrown) {
        const count = call.rpc.params[at];
        const mayLower = steps < MAX_STEPS && typeof count === 'number' && count > 0;
        if (!mayLower || toProblem(thrown).extras.cause !== SERVER_ERROR) throw thrown;
        const { params, withSession } = call.rpc;
        const lower = (values: RpcValue[]): RpcValue[] => values.with(at, count - 1);
        const rpc = { ...call.rpc, params: lower(params) };
        if (withSession) rpc.withSession = (session) => lower(withSession(session));
        call = { ...call, rpc, request: encodeFor(call.settings, rpc) };
      }
    }
  }
  return (call) => (call.lowerAt === undefined ? send(call) : sendLowering(call, call.lowerAt));
}
