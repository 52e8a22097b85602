import { Problem, toProblem } from '../../problems/problem.js';
import type { RpcFault } from '../../xmlrpc/values.js';
import { createCall, type Send, type Session } from '../call.js';
import { createCookieJar } from './cookies.js';
import { MAY_HAVE_RUN, UNWRITTEN } from '../wire/outcome.js';
import { nameSetting, type UpstreamSettings } from '../settings.js';
import { nameCredentialSettings } from '../wire/problems/status.js';

/**
 * Makes the upstream's `login` call, and returns the new session. Throws `upstream-auth` if the reply is a fault or
 * `false`. The login has its own deadline, because other calls than the one that triggered it may be waiting for it.
 */
export async function logIn(send: Send, settings: UpstreamSettings): Promise<Session> {
  const { call: method, params } = settings.login!;
  const session: Session = { value: null, jar: createCookieJar(settings.url) };
  const reply = await send(createCall({ method, params }, {}, settings), session).catch((thrown: unknown) => {
    throw failedLoginProblem(method, toProblem(thrown));
  });
  if (reply.fault || reply.value === false) throw refusedLoginProblem(settings, reply.fault);
  session.value = reply.value;
  return session;
}

/** Reports a failed login to the call that waited for it. That call was not sent, even if the login was. */
function failedLoginProblem(method: string, problem: Problem): Problem {
  const { code, message, extras } = problem;
  // The decoder's message quotes the reply, which may contain the session token.
  const cause =
    code === 'unreadable-reply' ? 'Its reply cannot be read.' : message.replace(` ${MAY_HAVE_RUN}`, '');
  return new Problem(code, `The login with ${method} failed. ${cause}`, { ...extras, ...UNWRITTEN });
}

function refusedLoginProblem(settings: UpstreamSettings, fault: RpcFault | undefined): Problem {
  const { name, login, user } = settings;
  const detail =
    `Upstream "${name}" refused the gateway's own login: ${login!.call} returned ${fault ? 'a fault' : 'false'}. ` +
    `Correct its ${nameSetting(settings, 'login')}${user ? `, or its ${nameCredentialSettings(settings)}` : ''}.`;
  return new Problem('upstream-auth', detail, { ...UNWRITTEN, fault });
}
