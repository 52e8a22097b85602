import { Problem } from '../../../problems/problem.js';
import type { RpcFault } from '../../../xmlrpc/values.js';
import { AUTH_SCHEMES, authSchemeOf, DEFAULT_AUTH_SCHEME } from '../../login/auth-schemes.js';
import { readChallenges } from '../../login/challenges.js';
import type { HttpReply } from '../exchange.js';
import { MAY_HAVE_RUN, outcomeOf } from '../outcome.js';
import { isForwarded } from '../proxy.js';
import { PROXY_AUTH_REQUIRED, proxyLoginProblem } from './proxy.js';
import { valuesOf } from '../reply/head.js';
import { type Redact, REDACTED } from '../../secrets.js';
import { type ConnectionSettings, nameSetting } from '../../settings.js';
import { clientCertificateFix } from './tls.js';

/** Creates the problem for a reply that has an HTTP error or redirect in place of a result, with the likely fix. */
export function statusProblem(
  settings: ConnectionSettings,
  http: HttpReply,
  redact: Redact,
  fault?: RpcFault,
): Problem {
  const { name, user, login, headers } = settings;
  const { status } = http;
  if (isForwarded(settings) && status === PROXY_AUTH_REQUIRED)
    return proxyLoginProblem(settings, http.headers);
  const outcome = outcomeOf({ wasWritten: true, status });
  if (status === 401 || status === 403) {
    const fix = certificateFix(settings, http) ?? schemeFix(settings, http) ?? loginFix(settings);
    const outcomeNote =
      outcome === 'unknown' ? ` A proxy or a firewall may have refused it instead. ${MAY_HAVE_RUN}` : '';
    // Some proxies answer a wrong password with 401.
    const orProxy = isForwarded(settings)
      ? ` If this status came from its proxy, correct ${nameSetting(settings, 'proxy')}.`
      : '';
    const detail = `Upstream "${name}" refused the gateway's own login (HTTP ${status}). ${fix}${orProxy}${outcomeNote}`;
    return new Problem('upstream-auth', detail, { outcome, fault });
  }
  const fix = certificateFix(settings, http) ?? statusFix(settings, http, redact);
  const detail = `Upstream "${name}" answered with HTTP ${status} in place of an XML-RPC reply. ${fix}`;
  const isRefusal = status === 429 && Boolean(user ?? login ?? headers);
  return new Problem('upstream-http-status', detail, {
    outcome,
    upstreamStatus: status,
    isLoginRefusal: isRefusal,
  });
}

function statusFix(settings: ConnectionSettings, { status, headers }: HttpReply, redact: Redact): string {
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

/**
 * Formats the target of a redirect for a message. It often repeats the upstream's URL, so the same parts are hidden:
 * the credentials, the query and a secret path.
 */
function showLocation(location: string, { hasSecretPath }: ConnectionSettings): string {
  const [, origin = '', path = '', query] = /^((?:\w+:)?\/\/[^/?#]*)?([^?#]*)(\?)?/.exec(location)!;
  const shown = origin.replace(/\/\/.*@/, '//') + (hasSecretPath ? `/${REDACTED}` : path);
  return JSON.stringify(shown.slice(0, 300) + (query ? `?${REDACTED}` : ''));
}

/**
 * Returns the fix if the error page is about the client certificate. Some servers complete the handshake without a
 * valid one, and report the error in HTTP.
 */
function certificateFix(settings: ConnectionSettings, { status, body }: HttpReply): string | undefined {
  const isAboutCertificate =
    settings.url.startsWith('https:') &&
    [400, 403, 495, 496].includes(status) &&
    /\b(?:SSL|TLS|client) certificate/i.test(body.toString('latin1', 0, 4096));
  return isAboutCertificate ? clientCertificateFix(settings) : undefined;
}

/** Returns the fix if a 401 does not offer the configured authentication scheme in a form that is supported. */
function schemeFix(settings: ConnectionSettings, { status, headers }: HttpReply): string | undefined {
  const offered = status === 401 ? readChallenges(headers).map(({ scheme }) => scheme) : [];
  const { authScheme = DEFAULT_AUTH_SCHEME, user, password } = settings;
  if (offered.length === 0) return undefined;
  if (offered.includes(authScheme)) return authSchemeOf(settings).describeUnsupportedChallenge?.(headers);
  const wanted = Object.keys(AUTH_SCHEMES).findLast((name) => offered.includes(name));
  const andLogin = user && password ? '' : `, with its ${nameCredentialSettings(settings)}`;
  if (wanted)
    return `It wants ${AUTH_SCHEMES[wanted]!.title} authentication: set ${nameSetting(settings, 'authScheme', wanted)}${andLogin}.`;
  if (settings.login) return undefined;
  const titles = Object.values(AUTH_SCHEMES).map(({ title }) => title);
  return `It wants neither ${titles.join(' nor ')} authentication. If it takes a token, put a valid one in its ${nameSetting(settings, 'headers')}.`;
}

function loginFix(settings: ConnectionSettings): string {
  const { user, password, login, headers } = settings;
  if (login)
    return `Correct its ${nameSetting(settings, 'login')}${user ? `, or its ${nameCredentialSettings(settings)}` : ''}.`;
  if (user && password) return `Correct its ${nameCredentialSettings(settings)}.`;
  if (headers)
    return `Correct its ${nameSetting(settings, 'headers')}, or set its ${nameCredentialSettings(settings)}.`;
  return `It is missing or incomplete: set its ${nameCredentialSettings(settings)}.`;
}

/** Names the `user` and `password` settings for an error message, with their environment variables. */
export function nameCredentialSettings(settings: ConnectionSettings): string {
  return `${nameSetting(settings, 'user')} and ${nameSetting(settings, 'password')}`;
}
