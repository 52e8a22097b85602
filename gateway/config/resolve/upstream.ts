import { unescape } from 'node:querystring';
import { hostOf } from '../../support/hosts.js';
import { isObject, type Json } from '../../support/json.js';
import type { UpstreamConfig } from '../config.js';
import { UPSTREAM_VARIABLES } from '../sources/environment.js';
import { readSecret } from '../sources/files.js';
import { loadProfile, shippedProfiles, withLimitsAbove } from './profile.js';
import { resolveLogin } from './login.js';
import { compileRoutes, writtenAt, type WrittenRoute } from './routes.js';
import { resolveTls } from './tls.js';
import type { Settings } from '../schema/settings.js';
import { attempt, type Loading, type Source } from '../sources/source.js';

export function resolveUpstream(
  name: string,
  settings: Settings,
  source: Source,
  loading: Loading,
): UpstreamConfig {
  const { passwordFile, tls, ...section } = settings.upstreams[name]!;
  const at = (...path: string[]): string[] => ['upstreams', name, ...path];
  const complain = (path: string[], message: string): unknown =>
    loading.mistakes.push(`${source.locate(at(...path))}: ${message}`);

  const inUrl = partLogin(section.url);
  const url = new URL(inUrl.url);
  const user = section.user ?? inUrl.user;
  if (section.proxy && !url.host) complain(['proxy'], 'Cannot lead to a unix socket.');

  const passwordInFile =
    passwordFile &&
    attempt(source, at('passwordFile'), loading, () => {
      if (section.password !== undefined) throw new Error('Use only one of password and passwordFile.');
      return readSecret(source.resolvePath(passwordFile, at('passwordFile')), loading.stamps);
    });
  const credentials = { user, password: passwordInFile ?? section.password ?? inUrl.password };
  if (section.authScheme === 'digest' && user === undefined)
    complain(['authScheme'], 'Needs a user and a password.');
  const rival = Object.keys(section.headers ?? {}).find((header) => /^authorization$/i.test(header));
  if (rival && (user ?? credentials.password) !== undefined)
    complain(['headers', rival], 'Would replace the user and password. Use only one of them.');

  const profile = loadProfile(section.profile, source, at('profile'), loading);
  const isDefault = name === Object.keys(settings.upstreams)[0];
  const onlyRaising = (route: WrittenRoute): WrittenRoute =>
    withLimitsAbove(route, section.timeoutMs, settings.limits.requestBytes);
  const routes = [
    ...(shippedProfiles().has(section.profile) ? profile.routes.map(onlyRaising) : profile.routes),
    ...writtenAt(section.routes, source, at()),
    ...writtenAt(isDefault ? settings.routes : [], source, []),
  ];
  const dialect = { ...profile.dialect, ...section.dialect };
  const written = (profile.login ?? section.login) && { ...profile.login, ...section.login };
  const login =
    written &&
    attempt(source, at('login'), loading, () =>
      resolveLogin(written, { name, ...credentials, dialect, limits: settings.limits }),
    );
  if (!written) refuseSessions(routes, name, loading);
  const context = { upstreamHost: hostOf(url), credentials, maxNesting: settings.limits.nesting };
  return {
    ...section,
    name,
    isDefault,
    variables: isDefault ? UPSTREAM_VARIABLES : {},
    url: url.href,
    ...credentials,
    login,
    proxy: section.proxy === undefined ? undefined : partLogin(section.proxy),
    tls: resolveTls(tls, url, at('tls'), source, loading),
    limits: settings.limits,
    dialect,
    fallbackCharset: section.fallbackCharset ?? profile.fallbackCharset,
    expose: {
      allow: (isWritten(source, at('expose', 'allow')) ? section : profile).expose.allow,
      deny: (isWritten(source, at('expose', 'deny')) ? section : profile).expose.deny,
    },
    faults: [...section.faults, ...profile.faults],
    routes: routes.map((route) => route.settings),
    ...compileRoutes(routes, context, loading),
  };
}

/** Credentials in a URL move out of it, so that the URL can be shown. */
function partLogin(written: string): Pick<UpstreamConfig, 'url' | 'user' | 'password'> {
  const url = new URL(written);
  const login = { user: unescape(url.username) || undefined, password: unescape(url.password) || undefined };
  url.username = url.password = '';
  return { url: url.href, ...login };
}

function refuseSessions(routes: WrittenRoute[], upstream: string, { mistakes }: Loading): void {
  for (const route of routes) {
    const index = route.settings.params.findIndex(({ from }) => from === 'session');
    if (index >= 0)
      mistakes.push(`${route.locate(['params', index, 'from'])}: Needs a "login" on upstream "${upstream}".`);
  }
}

/** Tells a setting from its default, which must not win over a profile. */
function isWritten({ data }: Source, path: string[]): boolean {
  return (
    path.reduce<Json | undefined>((value, key) => (isObject(value) ? value[key] : undefined), data) !==
    undefined
  );
}
