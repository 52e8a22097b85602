import { type Problem, toProblem } from '../../problems/problem.js';
import { msUntil, waitAtMost } from '../../support/time.js';
import { type Call, encodeFor, type Send, type Session } from '../call.js';
import type { Reply } from '../reply.js';
import type { UpstreamSettings } from '../settings.js';
import { timeoutProblem } from '../wire/problems/connection.js';
import { logIn } from './login.js';

/**
 * Sends a call under a login, and once more under a new one if that has expired.
 * The login goes out in the turn of the call that needs it, and all others wait, so `concurrency` holds.
 */
export function withLogin(send: Send): Send {
  let current: Session | undefined;
  let pending: Promise<Session> | undefined;
  let refused: { problem: Problem; at: number } | undefined;
  // Questions of the gateway's own that no login satisfies, as the server wants the session as a parameter.
  const hopeless = new Set<string>();

  async function renew(settings: UpstreamSettings): Promise<Session> {
    try {
      return (current = await logIn(send, settings));
    } catch (thrown) {
      const problem = toProblem(thrown);
      if (problem.isRefusal) refused = { problem, at: performance.now() };
      throw problem;
    }
  }

  async function awaitLogin(call: Call): Promise<Session> {
    // Those who stood in the queue during a refused login have waited for that one too.
    if (refused && refused.at > call.startedAt) throw refused.problem;
    pending ??= renew(call.settings).finally(() => (pending = undefined));
    const session = await waitAtMost(msUntil(call.deadline), pending);
    if (!session) throw timeoutProblem('login', call);
    return session;
  }

  function sendUnder(session: Session, call: Call): Promise<Reply> {
    if (!call.rpc.withSession) return send(call, session);
    // The request's text is only for show, and keeps the mark that stands for the session.
    const { body } = encodeFor(call.settings, call.rpc, session.value);
    return send({ ...call, request: { ...call.request, body } }, session);
  }

  return async (call) => {
    const isExpired = ({ origin: { fault } }: Reply): boolean =>
      fault !== undefined && call.settings.login!.isExpiry(fault);
    const session = current ?? (await awaitLogin(call));
    try {
      const reply = await sendUnder(session, call);
      if (!isExpired(reply) || (call.options.isProbe && hopeless.has(call.rpc.method))) return reply;
    } catch (thrown) {
      // Only a 401 is both a refusal and known not to have run.
      const { code, mayHaveActed } = toProblem(thrown);
      if (code !== 'upstream-auth' || mayHaveActed) throw thrown;
    }
    if (current === session) current = undefined;
    const reply = await sendUnder(current ?? (await awaitLogin(call)), call);
    if (call.options.isProbe && isExpired(reply)) hopeless.add(call.rpc.method);
    return reply;
  };
}
