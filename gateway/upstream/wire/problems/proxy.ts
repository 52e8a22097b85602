import { Problem } from '../../../problems/problem.js';
import { readChallenges } from '../../login/challenges.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';
import { codeOf } from './connection.js';
import { UNWRITTEN } from '../outcome.js';
import { hasOwnHost } from '../proxy.js';
import type { ReplyHeaders } from '../reply/head.js';

export const PROXY_LOGIN_WANTED = 407;

const UNSUPPORTED_SCHEMES = ['Negotiate', 'NTLM', 'Kerberos', 'Digest', 'Bearer'];

export function proxyLoginProblem(settings: ConnectionSettings, headers: ReplyHeaders): Problem {
  const offered = readChallenges(headers, 'proxy-authenticate').map(({ scheme }) => scheme);
  if (offered.length > 0 && !offered.includes('basic')) {
    const known = UNSUPPORTED_SCHEMES.filter((scheme) => offered.includes(scheme.toLowerCase()));
    return new Problem(
      'upstream-auth',
      `The proxy of upstream "${settings.name}" wants ${known.join(' or ') || 'a kind of'} authentication, which the gateway does not support. ` +
        'Have it accept Basic authentication, or let the gateway through without a login.',
      UNWRITTEN,
    );
  }
  const [what, cure] = settings.proxy?.user
    ? ['refused its login', 'Correct it']
    : ['wants a login', 'Put it'];
  return new Problem(
    'upstream-auth',
    `The proxy of upstream "${settings.name}" ${what}. ${cure} in ${nameSetting(settings, 'proxy')}, as http://USER:PASSWORD@HOST:PORT.`,
    UNWRITTEN,
  );
}

export function refusedTunnelProblem(
  settings: ConnectionSettings,
  status: number,
  headers: ReplyHeaders,
): Problem {
  // Some proxies answer a wrong password with 401.
  if (status === PROXY_LOGIN_WANTED || status === 401) return proxyLoginProblem(settings, headers);
  const cure =
    status < 500
      ? 'Have it allow CONNECT to the host and port'
      : 'Check that the server is running, and that the proxy can reach the host and port';
  const reason =
    settings.url.startsWith('http:') && hasOwnHost(settings)
      ? ' The Host in its headers needs a tunnel, since a proxy would replace it.'
      : '';
  return new Problem(
    'upstream-unreachable',
    `The proxy of upstream "${settings.name}" opened no tunnel (HTTP ${status}). ${cure} in its ${nameSetting(settings, 'url')}.${reason}`,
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
