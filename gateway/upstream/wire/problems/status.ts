import { Problem } from '../../../problems/problem.js';
import type { RpcFault } from '../../../xmlrpc/values.js';
import { AUTH_SCHEMES, authSchemeOf, DEFAULT_AUTH_SCHEME } from '../../login/auth-schemes.js';
import { readChallenges } from '../../login/challenges.js';
import type { HttpReply } from '../exchange.js';
import { MAY_HAVE_RUN, outcomeOf } from '../outcome.js';
import { isForwarded } from '../proxy.js';
import { PROXY_LOGIN_WANTED, proxyLoginProblem } from './proxy.js';
import { valuesOf } from '../reply/head.js';
import { type Redact, REDACTED } from '../../secrets.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';
import { clientCertificateCure } from './tls.js';

/** For a reply whose HTTP status stands in place of a result. */
export function statusProblem(
  settings: ConnectionSettings,
  http: HttpReply,
  redact: Redact,
  fault?: RpcFault,
): Problem {
  const { name, user, login, headers } = settings;
  const { status } = http;
  if (isForwarded(settings) && status === PROXY_LOGIN_WANTED)
    return proxyLoginProblem(settings, http.headers);
  const outcome = outcomeOf({ wasWritten: true, status });
  if (status === 401 || status === 403) {
    const cure = certificateCure(settings, http) ?? schemeCure(settings, http) ?? loginCure(settings);
    const doubt =
      outcome === 'unknown' ? ` A proxy or a firewall may have refused it instead. ${MAY_HAVE_RUN}` : '';
    // Some proxies answer a wrong password with 401.
    const orProxy = isForwarded(settings)
      ? ` If its proxy gave this answer, correct ${nameSetting(settings, 'proxy')}.`
      : '';
    const detail = `Upstream "${name}" refused the gateway's own login (HTTP ${status}). ${cure}${orProxy}${doubt}`;
    return new Problem('upstream-auth', detail, { outcome, fault });
  }
  const cure = certificateCure(settings, http) ?? statusCure(settings, http, redact);
  const detail = `Upstream "${name}" answered with HTTP ${status} in place of an XML-RPC reply. ${cure}`;
  const isRefusal = status === 429 && Boolean(user ?? login ?? headers);
  return new Problem('upstream-http-status', detail, { outcome, upstreamStatus: status, isRefusal });
}

function statusCure(settings: ConnectionSettings, { status, headers }: HttpReply, redact: Redact): string {
  if (status < 400) {
    const [location] = valuesOf(headers, 'location');
    const pointer = location ? `It points to ${showLocation(redact(location), settings)}. ` : '';
    return `${pointer}Redirects are not followed, as they would carry the password along: put the final address in its url.`;
  }
  if (status === 429)
    return 'It limits calls, or has locked the account after refused logins. Check the login, and wait.';
  if (isForwarded(settings) && status >= 500)
    return 'That may be its proxy, if the server is down or out of its reach. Check the log of each.';
  return `Check the path in its ${nameSetting(settings, 'url')}, and the server’s log.`;
}

/** A redirect often repeats the URL, so it is shown as that is: without a login, a query or a secret path. */
function showLocation(location: string, { hasSecretPath }: ConnectionSettings): string {
  const [, origin = '', path = '', query] = /^((?:\w+:)?\/\/[^/?#]*)?([^?#]*)(\?)?/.exec(location)!;
  const shown = origin.replace(/\/\/.*@/, '//') + (hasSecretPath ? `/${REDACTED}` : path);
  return JSON.stringify(shown.slice(0, 300) + (query ? `?${REDACTED}` : ''));
}

/** Some servers finish the handshake without a good certificate, and complain on an error page. */
function certificateCure(settings: ConnectionSettings, { status, body }: HttpReply): string | undefined {
  const isAboutCertificate =
    settings.url.startsWith('https:') &&
    [400, 403, 495, 496].includes(status) &&
    /\b(?:SSL|TLS|client) certificate/i.test(body.toString('latin1', 0, 4096));
  return isAboutCertificate ? clientCertificateCure(settings) : undefined;
}

function schemeCure(settings: ConnectionSettings, { status, headers }: HttpReply): string | undefined {
  const offered = status === 401 ? readChallenges(headers).map(({ scheme }) => scheme) : [];
  const { authScheme = DEFAULT_AUTH_SCHEME, user, password } = settings;
  if (offered.length === 0) return undefined;
  if (offered.includes(authScheme)) return authSchemeOf(settings).describeUnsupportedChallenge?.(headers);
  const wanted = Object.keys(AUTH_SCHEMES).findLast((name) => offered.includes(name));
  const andLogin = user && password ? '' : `, with its ${nameLogin(settings)}`;
  if (wanted)
    return `It wants ${AUTH_SCHEMES[wanted]!.title} authentication: set ${nameSetting(settings, 'authScheme', wanted)}${andLogin}.`;
  if (settings.login) return undefined;
  const titles = Object.values(AUTH_SCHEMES).map(({ title }) => title);
  return `It wants neither ${titles.join(' nor ')} authentication. If it takes a token, put a valid one in its ${nameSetting(settings, 'headers')}.`;
}

function loginCure(settings: ConnectionSettings): string {
  const { user, password, login, headers } = settings;
  if (login)
    return `Correct its ${nameSetting(settings, 'login')}${user ? `, or its ${nameLogin(settings)}` : ''}.`;
  if (user && password) return `Correct its ${nameLogin(settings)}.`;
  if (headers) return `Correct its ${nameSetting(settings, 'headers')}, or set its ${nameLogin(settings)}.`;
  return `It is missing or incomplete: set its ${nameLogin(settings)}.`;
}

export function nameLogin(settings: ConnectionSettings): string {
  return `${nameSetting(settings, 'user')} and ${nameSetting(settings, 'password')}`;
}
