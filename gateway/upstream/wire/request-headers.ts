import { VERSION } from '../../support/package.js';
import { authSchemeOf } from '../login/auth-schemes.js';
import type { CookieJar } from '../login/cookies.js';
import type { ConnectionSettings } from '../settings.js';
import { isForwarded, proxyHeaders } from './proxy.js';

/**
 * Creates a function that returns the HTTP headers for a call, as an array in which names and values alternate. The
 * upstream's `headers` setting overrides the gateway's default headers.
 */
export function createRequestHeaders(
  settings: ConnectionSettings,
): (contentType: string, jar: CookieJar | undefined) => string[] {
  const authorization = authSchemeOf(settings).fixedAuthorization?.(settings);
  const given = { ...settings.headers, ...(isForwarded(settings) && proxyHeaders(settings)) };
  const withoutCookies = new Map<string, string[]>();

  function build(contentType: string, cookies?: string): string[] {
    const headers = new Map<string, [string, string]>();
    const set = (name: string, value: string): unknown => headers.set(name.toLowerCase(), [name, value]);
    set('content-type', contentType);
    set('user-agent', `nmm-gateway/${VERSION}`);
    set('accept-encoding', 'gzip');
    if (authorization) set('authorization', authorization);
    for (const [name, value] of Object.entries(given)) set(name, value);
    if (cookies) set('cookie', [headers.get('cookie')?.[1], cookies].filter(Boolean).join('; '));
    return [...headers.values()].flat();
  }

  return (contentType, jar) => {
    if (jar) return build(contentType, jar.header());
    if (!withoutCookies.has(contentType)) withoutCookies.set(contentType, build(contentType));
    return withoutCookies.get(contentType)!;
  };
}
