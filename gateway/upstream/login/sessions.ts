import { type Problem, toProblem } from '../../problems/problem.js';
import { msUntil, waitAtMost } from '../../support/time.js';
import { type Call, encodeFor, type Send, type Session } from '../call.js';
import type { Reply } from '../reply.js';
import type { UpstreamSettings } from '../settings.js';
import { timeoutProblem } from '../wire/problems/connection.js';
import { logIn } from './login.js';

/**
 * Wraps `send` so that it logs in when there is no session. If the session has expired, it logs in again and resends
 * the call once. The login uses the queue slot of the call that needs it, and the other calls wait, so `concurrency` is
 * not exceeded.
 */
export function withLogin(send: Send): Send {
  let current: Session | undefined;
  let pending: Promise<Session> | undefined;
  let refused: { problem: Problem; at: number } | undefined;
  // Probe methods that report an expired session even after a new login, because the server expects the session as a
  // parameter. Logging in again for them would not help.
  const alwaysExpiredProbes = new Set<string>();

  async function renew(settings: UpstreamSettings): Promise<Session> {
    try {
      current = await logIn(send, settings);
      return current;
    } catch (thrown) {
      const problem = toProblem(thrown);
      if (problem.isLoginRefusal) refused = { problem, at: performance.now() };
      throw problem;
    }
  }

  async function awaitLogin(call: Call): Promise<Session> {
    // Calls that were queued during a refused login share its failure, so that each does not try the login again.
    if (refused && refused.at > call.startedAt) throw refused.problem;
    pending ??= renew(call.settings).finally(() => (pending = undefined));
    const session = await waitAtMost(msUntil(call.deadline), pending);
    if (!session) throw timeoutProblem('login', call);
    return session;
  }

  function sendInSession(session: Session, call: Call): Promise<Reply> {
    if (!call.rpc.withSession) return send(call, session);
    // Only the bytes get the real session. `request.xml` is for display, and keeps the placeholder.
    const { body } = encodeFor(call.settings, call.rpc, session.value);
    return send({ ...call, request: { ...call.request, body } }, session);
  }

  return async (call) => {
    const isExpired = ({ origin: { fault } }: Reply): boolean =>
      fault !== undefined && call.settings.login!.isExpiry(fault);
    const session = current ?? (await awaitLogin(call));
    try {
      const reply = await sendInSession(session, call);
      if (!isExpired(reply) || (call.options.isProbe && alwaysExpiredProbes.has(call.rpc.method)))
        return reply;
    } catch (thrown) {
      // Only a 401 is retried: it is the one refusal after which the call is known not to have run.
      const { code, mayHaveActed } = toProblem(thrown);
      if (code !== 'upstream-auth' || mayHaveActed) throw thrown;
    }
    if (current === session) current = undefined;
    const reply = await sendInSession(current ?? (await awaitLogin(call)), call);
    if (call.options.isProbe && isExpired(reply)) alwaysExpiredProbes.add(call.rpc.method);
    return reply;
  };
}
