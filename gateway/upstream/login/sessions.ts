import { type Problem, toProblem } from '../../problems/problem.js';
import { msUntil, waitAtMost } from '../../support/time.js';
import type { RpcCall, RpcReply, RpcValue } from '../../xmlrpc/values.js';
import { timeoutProblem } from '../wire/connection-problems.js';
import type { Link, Sending } from '../wire/link.js';
import { logIn, type Session } from './login.js';
import { encodeRequest } from '../wire/request-body.js';
import { withoutCredentials } from '../secrets.js';
import type { UpstreamSettings } from '../settings.js';
import { isRefusal } from '../wire/status-problems.js';

export interface SessionCall extends Sending {
  rpc: RpcCall;
  sessionAt: readonly number[] | undefined;
  /** When the caller began to wait, by `performance.now()`. */
  startedAt: number;
  isProbe: boolean | undefined;
}

/** Sends a call under a login, and once more under a new one if that has expired. */
export type SendInSession = (call: SessionCall) => Promise<RpcReply>;

export function withSession({ method, params }: RpcCall, at: readonly number[], value: RpcValue): RpcCall {
  return { method, params: params.map((param, index) => (at.includes(index) ? value : param)) };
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

  async function sendUnder(session: Session, call: SessionCall): Promise<RpcReply> {
    const { name, dialect } = call.settings;
    const { rpc, sessionAt } = call;
    // The request's text is only for show, and keeps the mark that stands for the session.
    const { body } = sessionAt
      ? encodeRequest(withSession(rpc, sessionAt, session.value), dialect, name)
      : call.request;
    const reply = await link.send({ ...call, request: { ...call.request, body }, session });
    if (rpc.method === 'system.multicall' && !reply.fault) hideInFaults(reply.value, call, session);
    return reply;
  }

  return async (call) => {
    const isExpired = ({ fault }: RpcReply): boolean =>
      fault !== undefined && call.settings.login!.isExpiry(fault);
    const session = current ?? (await awaitLogin(call));
    try {
      const reply = await sendUnder(session, call);
      if (!isExpired(reply) || (call.isProbe && hopeless.has(call.method))) return reply;
    } catch (thrown) {
      // Only a 401 is both a refusal and known not to have run.
      const { code, mayHaveActed } = toProblem(thrown);
      if (code !== 'upstream-auth' || mayHaveActed) throw thrown;
    }
    if (current === session) current = undefined;
    const reply = await sendUnder(current ?? (await awaitLogin(call)), call);
    if (call.isProbe && isExpired(reply)) hopeless.add(call.method);
    return reply;
  };
}

/** The faults of a multicall are items of its result. */
function hideInFaults(results: RpcValue, { settings }: Sending, session: Session): void {
  for (const entry of Array.isArray(results) ? results : []) {
    if (!(entry instanceof Map)) continue;
    const text = entry.get('faultString');
    if (typeof text === 'string')
      entry.set('faultString', withoutCredentials(text, settings, session.secrets()));
  }
}
