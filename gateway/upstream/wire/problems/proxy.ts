import { Problem } from '../../../problems/problem.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';
import { codeOf } from './connection.js';
import { UNWRITTEN } from '../outcome.js';

export const PROXY_LOGIN_WANTED = 407;

export function proxyLoginProblem(settings: ConnectionSettings): Problem {
  const [what, cure] = settings.proxy?.user
    ? ['refused its login', 'Correct it']
    : ['wants a login', 'Put it'];
  return new Problem(
    'upstream-auth',
    `The proxy of upstream "${settings.name}" ${what}. ${cure} in ${nameSetting(settings, 'proxy')}, as http://USER:PASSWORD@HOST:PORT.`,
    UNWRITTEN,
  );
}

export function refusedTunnelProblem(settings: ConnectionSettings, status: number): Problem {
  // Some proxies answer a wrong password with 401.
  if (status === PROXY_LOGIN_WANTED || status === 401) return proxyLoginProblem(settings);
  const cure =
    status < 500
      ? 'Have it allow CONNECT to the host and port'
      : 'Check that the server is running, and that the proxy can reach the host and port';
  return new Problem(
    'upstream-unreachable',
    `The proxy of upstream "${settings.name}" opened no tunnel (HTTP ${status}). ${cure} in its ${nameSetting(settings, 'url')}.`,
    UNWRITTEN,
  );
}

export function brokenTunnelProblem(settings: ConnectionSettings, error: Error): Problem {
  return new Problem(
    'upstream-unreachable',
    `The proxy of upstream "${settings.name}" did not answer CONNECT in HTTP (${codeOf(error)}). Check its ${nameSetting(settings, 'proxy')}.`,
    UNWRITTEN,
  );
}
