import { type Problem, toProblem } from '../../problems/problem.js';
import { msUntil, waitAtMost } from '../../support/time.js';
import type { RpcCall, RpcValue } from '../../xmlrpc/values.js';
import { timeoutProblem } from '../wire/connection-problems.js';
import type { Link, Sending } from '../wire/link.js';
import { logIn, type Session } from './login.js';
import { encodeRequest, type RequestBody } from '../wire/request-body.js';
import type { Reply } from '../reply.js';
import { REDACTED } from '../secrets.js';
import type { UpstreamSettings } from '../settings.js';
import { isRefusal } from '../wire/status-problems.js';

export interface SessionCall extends Sending {
  lowerAt: number | undefined;
  /** When the caller began to wait, by `performance.now()`. */
  startedAt: number;
  isProbe: boolean | undefined;
}

/** Sends a call under a login, and once more under a new one if that has expired. */
export type SendInSession = (call: SessionCall) => Promise<Reply>;

/** Until there is a session, a mark stands in its place. */
export function encodeFor(
  { dialect, name }: UpstreamSettings,
  rpc: RpcCall,
  session: RpcValue = REDACTED,
): RequestBody {
  return encodeRequest(
    { method: rpc.method, params: rpc.withSession?.(session) ?? rpc.params },
    dialect,
    name,
  );
}

/** The login goes out in the turn of the call that needs it, and all others wait, so `concurrency` holds. */
export function createSessions(link: Link): SendInSession {
  let current: Session | undefined;
  let pending: Promise<Session> | undefined;
  let refused: { problem: Problem; at: number } | undefined;
  // Questions of the gateway's own that no login satisfies, as the server wants the session as a parameter.
  const hopeless = new Set<string>();

  async function renew(settings: UpstreamSettings): Promise<Session> {
    try {
      return (current = await logIn(link, settings));
    } catch (thrown) {
      const problem = toProblem(thrown);
      if (isRefusal(problem)) refused = { problem, at: performance.now() };
      throw problem;
    }
  }

  async function awaitLogin({
    settings,
    deadline,
    deadlineSetting,
    startedAt,
  }: SessionCall): Promise<Session> {
    // Those who stood in the queue during a refused login have waited for that one too.
    if (refused && refused.at > startedAt) throw refused.problem;
    pending ??= renew(settings).finally(() => (pending = undefined));
    const session = await waitAtMost(msUntil(deadline), pending);
    if (!session) throw timeoutProblem(settings.name, 'login', deadlineSetting);
    return session;
  }

  async function sendUnder(session: Session, call: SessionCall): Promise<Reply> {
    const { rpc, settings } = call;
    // The request's text is only for show, and keeps the mark that stands for the session.
    const { body } = rpc.withSession ? encodeFor(settings, rpc, session.value) : call.request;
    return link.send({ ...call, request: { ...call.request, body }, session });
  }

  return async (call) => {
    const isExpired = ({ origin: { fault } }: Reply): boolean =>
      fault !== undefined && call.settings.login!.isExpiry(fault);
    const session = current ?? (await awaitLogin(call));
    try {
      const reply = await sendUnder(session, call);
      if (!isExpired(reply) || (call.isProbe && hopeless.has(call.rpc.method))) return reply;
    } catch (thrown) {
      // Only a 401 is both a refusal and known not to have run.
      const { code, mayHaveActed } = toProblem(thrown);
      if (code !== 'upstream-auth' || mayHaveActed) throw thrown;
    }
    if (current === session) current = undefined;
    const reply = await sendUnder(current ?? (await awaitLogin(call)), call);
    if (call.isProbe && isExpired(reply)) hopeless.add(call.rpc.method);
    return reply;
  };
}
