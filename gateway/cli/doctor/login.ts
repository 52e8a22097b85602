import type { UpstreamConfig } from '../../config/config.js';
import { Problem, toProblem } from '../../problems/problem.js';
import { describeStrayCharacters } from '../../upstream/login/stray-characters.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import { ask, withoutLogin } from '../connect.js';
import { isErrorPage } from './connection.js';
import { fail, report } from './report.js';
import { findTrialRoute, tryRoute } from './trial-route.js';

/** Calls a login accepted only if the server was seen to judge it. `reply` is to `system.listMethods`, with it. */
export async function checkLogin(
  config: UpstreamConfig,
  reply: RpcReply | undefined,
  shownUser: string | undefined,
): Promise<void> {
  const { user, password, headers, login } = config;
  if (login) return report('ok', 'login', [`accepted by ${login.call}`]);
  if (user === undefined && password === undefined && !headers)
    return report('skip', 'login', ['none is set, and the server asked for none']);

  const accepted = shownUser ? `accepted as ${shownUser}` : 'accepted';
  const route = findTrialRoute(config, ({ params }) => params.some(({ from }) => from === 'password'));
  if (route) {
    const shown = `${route.verb} ${route.path}`;
    const failure = await tryRoute(config, route);
    // A result of another shape is the route's mistake, and shows that the login passed.
    if (failure && failure.code !== 'unexpected-result')
      fail(
        'login',
        explainRefusedLogin(
          config,
          `${shown} sends the user and password, and it failed. ${failure.message}`,
        ),
      );
    return report('ok', 'login', [`${accepted}, by ${shown}`]);
  }
  const toStranger = await ask(withoutLogin(config)).catch(toProblem);
  const isWanted =
    toStranger instanceof Problem
      ? reply
        ? isErrorPage(toStranger)
        : toStranger.code === 'upstream-auth'
      : toStranger.fault && reply && !reply.fault;
  if (isWanted) report('ok', 'login', [accepted]);
  else report('skip', 'login', ['not checked: the server did not refuse a call without one']);
}

export function explainRefusedLogin(config: UpstreamConfig, refusal: string): Error {
  return new Error([refusal, describeStrayCharacters(config)].filter(Boolean).join('\n'));
}
