import { Upstream } from '../../bridge/upstream.js';
import type { UpstreamConfig } from '../../config/config.js';
import { Problem, toProblem } from '../../problems/problem.js';
import { describeStrayCharacters } from '../../upstream/login/stray-characters.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { sendProbe, withoutLogin } from '../connect.js';
import { describeProblem } from './calls.js';
import { isErrorPage } from './connection.js';
import { fail, report, type Verdict } from './report.js';
import {
  type CallableRoute,
  callOnce,
  provesLogin,
  returnedResult,
  type RouteOutcome,
  sendsCredentials,
} from './route-caller.js';

/**
 * Prints whether the upstream's login could be verified, and returns the verdict: ok, skip or warn. A login counts as
 * verified only if a call that needs it has passed, so this may repeat a call without the login to compare. `listing`
 * (the reply to `system.listMethods`) and `outcomes` come from calls with the login. A refused login is reported by
 * `failLogin` instead.
 */
export async function checkLogin(
  config: UpstreamConfig,
  listing: RpcReply | undefined,
  outcomes: RouteOutcome[],
  shownUser: string | undefined,
): Promise<Verdict> {
  const { user, password, headers, login } = config;
  if (user === undefined && password === undefined && !headers && !login)
    return report('skip', 'login', ['none is set, and the server asked for none']);

  const accepted = shownUser ? `accepted as ${shownUser}` : 'accepted';
  // Only a route can be the proof. The upstream's `login` call may have returned a refusal as its result.
  const proof = outcomes.find(provesLogin);
  if (proof) return report('ok', 'login', [`${accepted}, by ${proof.route.name}`]);
  if (await listingNeedsLogin(config, listing)) return report('ok', 'login', [accepted]);
  // A route that has the credentials among its parameters cannot be repeated without them.
  const route = outcomes
    .filter(returnedResult)
    .map((each) => each.route)
    .find((each) => !sendsCredentials(each));
  if (route && (await routeNeedsLogin(config, route)))
    return report('ok', 'login', [`${accepted}, by ${route.name}`]);
  const cause = route
    ? `the server answers ${route.name} without it`
    : 'no GET route has passed, and the server may check it only on its own methods';
  return report('warn', 'login', [`login not verified: ${cause}`]);
}

async function listingNeedsLogin(config: UpstreamConfig, listing: RpcReply | undefined): Promise<boolean> {
  const anonymous = await sendProbe(withoutLogin(config)).catch(toProblem);
  if (anonymous instanceof Problem)
    return listing ? isErrorPage(anonymous) : anonymous.code === 'upstream-auth';
  return anonymous.fault !== undefined && listing !== undefined && !listing.fault;
}

/**
 * Whether the route fails without a login. Such a call is not a failed login attempt, so it cannot lock the account.
 */
async function routeNeedsLogin(config: UpstreamConfig, route: CallableRoute): Promise<boolean> {
  const upstream = Upstream.forCommand(withoutLogin(config));
  const problem = await callOnce(upstream, route).finally(() => upstream.close());
  return problem !== undefined && (isErrorPage(problem) || problem.extras.fault !== undefined);
}

/**
 * Prints a failed step for a route whose login was refused, and always throws. If the server does not list the route's
 * method, the error points to the method's name first, since that is the likelier cause.
 */
export function failLogin(
  config: UpstreamConfig,
  refusal: RouteOutcome,
  listed: string[] | undefined,
): never {
  const { name, operation } = refusal.route;
  if (listed && !listed.includes(operation.method)) {
    const hint =
      `${name} calls ${operation.method}, which the upstream does not list. Check the route's "call" first: ` +
      'some servers answer an unknown method as they answer a wrong login. This one answered:';
    return fail('calls', new Error(`${hint}\n${describeProblem(refusal)}`), name);
  }
  const lines = [`${name}: ${describeProblem(refusal)}`];
  if (!refusal.problem!.isLoginRefusal)
    lines.push(
      'That looks like a refused login, so no more routes were called. Check the user and password. ' +
        'If the fault means something else, give it a rule under "faults".',
    );
  return fail('login', explainRefusedLogin(config, lines.join('\n')), name);
}

/** Creates the error for a refused login: `message`, plus a note if the credentials contain stray characters. */
export function explainRefusedLogin(config: UpstreamConfig, message: string): Error {
  return new Error([message, describeStrayCharacters(config)].filter(Boolean).join('\n'));
}
