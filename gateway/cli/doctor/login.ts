import { Upstream } from '../../bridge/upstream.js';
import type { UpstreamConfig } from '../../config/config.js';
import { Problem, toProblem } from '../../problems/problem.js';
import { describeStrayCharacters } from '../../upstream/login/stray-characters.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { ask, withoutLogin } from '../connect.js';
import { describeProblem } from './calls.js';
import { isErrorPage } from './connection.js';
import { fail, report, type Verdict } from './report.js';
import { type CallableRoute, callOnce, gaveResult, type RouteOutcome } from './route-caller.js';

/**
 * Reports a login as accepted only if a call that needs it has passed. `listing` is the reply to `system.listMethods`,
 * and `outcomes` are those of the routes. All were called with the login.
 */
export async function checkLogin(
  config: UpstreamConfig,
  listing: RpcReply | undefined,
  outcomes: RouteOutcome[],
  shownUser: string | undefined,
): Promise<Verdict> {
  const { user, password, headers, login } = config;
  if (login) return report('ok', 'login', [`accepted by ${login.call}`]);
  if (user === undefined && password === undefined && !headers)
    return report('skip', 'login', ['none is set, and the server asked for none']);

  const accepted = shownUser ? `accepted as ${shownUser}` : 'accepted';
  const passed = outcomes.filter(gaveResult).map(({ route }) => route);
  const withPassword = passed.find(({ operation }) => operation.sources.has('password'));
  if (withPassword) return report('ok', 'login', [`${accepted}, by ${withPassword.name}`]);
  if (await listingNeedsLogin(config, listing)) return report('ok', 'login', [accepted]);
  const [route] = passed;
  if (route && (await routeNeedsLogin(config, route)))
    return report('ok', 'login', [`${accepted}, by ${route.name}`]);
  const cause = route
    ? `the server answers ${route.name} without it`
    : 'no GET route has passed, and the server may check it only on its own methods';
  return report('warn', 'login', [`login not verified: ${cause}`]);
}

async function listingNeedsLogin(config: UpstreamConfig, listing: RpcReply | undefined): Promise<boolean> {
  const anonymous = await ask(withoutLogin(config)).catch(toProblem);
  if (anonymous instanceof Problem)
    return listing ? isErrorPage(anonymous) : anonymous.code === 'upstream-auth';
  return anonymous.fault !== undefined && listing !== undefined && !listing.fault;
}

/** A call without any login is no failed attempt, so it cannot lock the account. */
async function routeNeedsLogin(config: UpstreamConfig, route: CallableRoute): Promise<boolean> {
  const upstream = Upstream.forCommand(withoutLogin(config));
  const { problem } = await callOnce(upstream, route).finally(() => upstream.close());
  return problem !== undefined && (isErrorPage(problem) || problem.extras.fault !== undefined);
}

export function failLogin(
  config: UpstreamConfig,
  refusal: RouteOutcome,
  listed: string[] | undefined,
): never {
  const { name, operation } = refusal.route;
  if (listed && !listed.includes(operation.method)) {
    const doubt =
      `${name} calls ${operation.method}, which the upstream does not list. Check the route's "call" first: ` +
      'some servers answer an unknown method as they answer a wrong login. This one answered:';
    return fail('calls', new Error(`${doubt}\n${describeProblem(refusal)}`), name);
  }
  const lines = [`${name}: ${describeProblem(refusal)}`];
  if (!refusal.problem!.isRefusal)
    lines.push(
      'That reads as a refused login, so no more routes were called. Check the user and password. ' +
        'If the fault means something else, give it a rule under "faults".',
    );
  return fail('login', explainRefusedLogin(config, lines.join('\n')), name);
}

export function explainRefusedLogin(config: UpstreamConfig, refusal: string): Error {
  return new Error([refusal, describeStrayCharacters(config)].filter(Boolean).join('\n'));
}
