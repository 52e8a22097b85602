import { unescape } from 'node:querystring';
import { walkSchema } from '../../json/schema-tree.js';
import { hostOf } from '../../support/hosts.js';
import { authSchemeOf } from '../../upstream/login/auth-schemes.js';
import type { UpstreamConfig } from '../config.js';
import { UPSTREAM_VARIABLES } from '../sources/environment.js';
import { loadProfile, shippedProfiles, withLimitsAbove } from './profile.js';
import { resolveLogin } from './login.js';
import { compileRoutes, writtenAt, type WrittenRoute } from './routes.js';
import { resolveTls } from './tls.js';
import type { Settings } from '../schema/settings.js';
import { memberAt } from '../secrets.js';
import type { Location } from '../sources/location.js';
import { hasReferenceInPath } from '../sources/url-logins.js';

export function resolveUpstream(name: string, settings: Settings, root: Location): UpstreamConfig {
  const { passwordFile, tls, ...section } = settings.upstreams[name]!;
  const { limits } = settings;
  const here = root.at('upstreams', name);

  const inUrl = partLogin(section.url);
  const url = new URL(inUrl.url);
  const user = section.user ?? inUrl.user;
  if (section.proxy && !url.host) here.at('proxy').complain('Cannot lead to a unix socket.');

  const passwordInFile =
    passwordFile &&
    here.at('passwordFile').attempt(() => {
      if (section.password !== undefined) throw new Error('Use only one of password and passwordFile.');
      return here.at('passwordFile').readSecret(passwordFile);
    });
  const credentials = { user, password: passwordInFile ?? section.password ?? inUrl.password };
  if (authSchemeOf(section).requiresUser && user === undefined)
    here.at('authScheme').complain('Needs a user and a password.');
  const rival = Object.keys(section.headers ?? {}).find((header) => /^authorization$/i.test(header));
  if (rival && (user ?? credentials.password) !== undefined)
    here.at('headers', rival).complain('Would replace the user and password. Use only one of them.');

  const profile = loadProfile(section.profile, here.at('profile'));
  const isDefault = name === Object.keys(settings.upstreams)[0];
  const onlyRaising = (route: WrittenRoute): WrittenRoute =>
    withLimitsAbove(route, section.timeoutMs, limits.requestBytes);
  const routes = [
    ...(shippedProfiles().has(section.profile) ? profile.routes.map(onlyRaising) : profile.routes),
    ...writtenAt(section.routes, here),
    ...writtenAt(isDefault ? settings.routes : [], root),
  ];
  const dialect = { ...profile.dialect, ...section.dialect };
  const written = (profile.login ?? section.login) && { ...profile.login, ...section.login };
  const upstream = { name, ...credentials, dialect, limits };
  const login = written && here.at('login').attempt(() => resolveLogin(written, upstream));
  if (!written) refuseSessions(routes, name);
  // A default must not win over the profile.
  const exposed = (list: 'allow' | 'deny'): string[] =>
    (memberAt(root.source.data, [...here.path, 'expose', list]) ? section : profile).expose[list];
  const context = { upstreamHost: hostOf(url), credentials, maxNesting: limits.nesting };
  return {
    ...section,
    name,
    isDefault,
    variables: isDefault ? UPSTREAM_VARIABLES : {},
    url: url.href,
    hasSecretPath: hasReferenceInPath(name, root.source),
    ...credentials,
    login,
    expiredOn: written?.expiredOn,
    proxy: section.proxy === undefined ? undefined : partLogin(section.proxy),
    tls: resolveTls(tls, url, here.at('tls')),
    limits,
    dialect,
    fallbackCharset: section.fallbackCharset ?? profile.fallbackCharset,
    expose: { allow: exposed('allow'), deny: exposed('deny') },
    faults: [...section.faults, ...profile.faults],
    routes: routes.map((route) => route.settings),
    ...compileRoutes(routes, context),
  };
}

/** Credentials in a URL move out of it, so that the URL can be shown. */
function partLogin(written: string): Pick<UpstreamConfig, 'url' | 'user' | 'password'> {
  const url = new URL(written);
  const login = { user: unescape(url.username) || undefined, password: unescape(url.password) || undefined };
  url.username = url.password = '';
  return { url: url.href, ...login };
}

function refuseSessions(routes: WrittenRoute[], upstream: string): void {
  for (const { settings, location } of routes) {
    const schemas = settings.params.flatMap((param, index) => [...walkSchema(param, ['params', index])]);
    const [, path] = schemas.find(([{ from }]) => from === 'session') ?? [];
    if (path) location.at(...path, 'from').complain(`Needs a "login" on upstream "${upstream}".`);
  }
}
