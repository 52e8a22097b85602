import { Problem } from '../../../problems/problem.js';
import { readChallenges } from '../../login/challenges.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';
import { codeOf } from './connection.js';
import { UNWRITTEN } from '../outcome.js';
import { hasOwnHost } from '../proxy.js';
import type { ReplyHeaders } from '../reply/head.js';

export const PROXY_AUTH_REQUIRED = 407;

const UNSUPPORTED_SCHEMES = ['Negotiate', 'NTLM', 'Kerberos', 'Digest', 'Bearer'];

/** Creates the problem for a proxy that requires a login, refuses the configured one, or offers no supported scheme. */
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
  const what = settings.proxy?.user ? 'refused its login' : 'wants a login';
  const fix = settings.proxy?.user ? 'Correct it' : 'Put it';
  return new Problem(
    'upstream-auth',
    `The proxy of upstream "${settings.name}" ${what}. ${fix} in ${nameSetting(settings, 'proxy')}, as http://USER:PASSWORD@HOST:PORT.`,
    UNWRITTEN,
  );
}

/** Creates the problem for a proxy that replied to CONNECT with a status other than 2xx. */
export function refusedTunnelProblem(
  settings: ConnectionSettings,
  status: number,
  headers: ReplyHeaders,
): Problem {
  // Some proxies answer a wrong password with 401.
  if (status === PROXY_AUTH_REQUIRED || status === 401) return proxyLoginProblem(settings, headers);
  const fix =
    status < 500
      ? 'Have it allow CONNECT to the host and port'
      : 'Check that the server is running, and that the proxy can reach the host and port';
  const reason =
    settings.url.startsWith('http:') && hasOwnHost(settings)
      ? ' The Host in its headers needs a tunnel, since a proxy would replace it.'
      : '';
  return new Problem(
    'upstream-unreachable',
    `The proxy of upstream "${settings.name}" opened no tunnel (HTTP ${status}). ${fix} in its ${nameSetting(settings, 'url')}.${reason}`,
    UNWRITTEN,
  );
}

/** Creates the problem for a proxy that disconnected, or did not reply in HTTP, after CONNECT. */
export function brokenTunnelProblem(settings: ConnectionSettings, error: Error): Problem {
  return new Problem(
    'upstream-unreachable',
    `The proxy of upstream "${settings.name}" did not answer CONNECT in HTTP (${codeOf(error)}). Check its ${nameSetting(settings, 'proxy')}.`,
    UNWRITTEN,
  );
}
