import { Problem, toProblem } from '../../problems/problem.js';
import type { RpcFault } from '../../xmlrpc/values.js';
import { createCall, type Send, type Session } from '../call.js';
import { createCookieJar } from './cookies.js';
import { MAY_HAVE_RUN, UNWRITTEN } from '../wire/outcome.js';
import { nameSetting, type UpstreamSettings } from '../settings.js';
import { nameLogin } from '../wire/problems/status.js';

/** Makes the `login` call. It has a deadline of its own, as it serves more callers than the one that set it off. */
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

/** Whatever became of the login, the call that waited for it has not been sent. */
function failedLoginProblem(method: string, problem: Problem): Problem {
  const { code, message, extras } = problem;
  // What a decoder quotes of this reply may be the session.
  const cause =
    code === 'unreadable-reply' ? 'Its reply cannot be read.' : message.replace(` ${MAY_HAVE_RUN}`, '');
  return new Problem(code, `The login with ${method} failed. ${cause}`, { ...extras, ...UNWRITTEN });
}

function refusedLoginProblem(settings: UpstreamSettings, fault: RpcFault | undefined): Problem {
  const { name, login, user } = settings;
  const detail =
    `Upstream "${name}" refused the gateway's own login: ${login!.call} gave ${fault ? 'a fault' : 'false'}. ` +
    `Correct its ${nameSetting(settings, 'login')}${user ? `, or its ${nameLogin(settings)}` : ''}.`;
  return new Problem('upstream-auth', detail, { ...UNWRITTEN, fault });
}
