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
import type { GatewaySettings } from '../schema/settings.js';
import { memberAt } from '../secrets.js';
import type { Location } from '../sources/location.js';
import { hasReferenceInPath } from '../sources/url-logins.js';

/**
 * Builds the configuration of one upstream: reads its password, profile and TLS files, merges its settings over the
 * profile's, and compiles its routes.
 */
export function resolveUpstream(name: string, settings: GatewaySettings, root: Location): UpstreamConfig {
  const { passwordFile, tls, ...section } = settings.upstreams[name]!;
  const { limits } = settings;
  const here = root.at('upstreams', name);

  const inUrl = splitLogin(section.url);
  const url = new URL(inUrl.url);
  const user = section.user ?? inUrl.user;
  if (section.proxy && !url.host) here.at('proxy').reportError('Cannot be used with a unix socket.');

  const passwordInFile =
    passwordFile &&
    here.at('passwordFile').attempt(() => {
      if (section.password !== undefined) throw new Error('Use only one of password and passwordFile.');
      return here.at('passwordFile').readSecret(passwordFile);
    });
  const credentials = { user, password: passwordInFile ?? section.password ?? inUrl.password };
  if (authSchemeOf(section).requiresUser && user === undefined)
    here.at('authScheme').reportError('Needs a user and a password.');
  const authorizationHeader = Object.keys(section.headers ?? {}).find((header) =>
    /^authorization$/i.test(header),
  );
  if (authorizationHeader && (user ?? credentials.password) !== undefined)
    here
      .at('headers', authorizationHeader)
      .reportError('Would replace the user and password. Use only one of them.');

  const profile = loadProfile(section.profile, here.at('profile'));
  const isDefault = name === Object.keys(settings.upstreams)[0];
  const withoutLowerLimits = (route: WrittenRoute): WrittenRoute =>
    withLimitsAbove(route, section.timeoutMs, limits.requestBytes);
  const routes = [
    ...(shippedProfiles().has(section.profile) ? profile.routes.map(withoutLowerLimits) : profile.routes),
    ...writtenAt(section.routes, here),
    ...writtenAt(isDefault ? settings.routes : [], root),
  ];
  const dialect = { ...profile.dialect, ...section.dialect };
  const written = (profile.login ?? section.login) && { ...profile.login, ...section.login };
  const upstream = { name, ...credentials, dialect, limits };
  const login = written && here.at('login').attempt(() => resolveLogin(written, upstream));
  if (!written) rejectSessionParams(routes, name);
  // The upstream's list overrides the profile's only if it was actually written, and not if it is the schema's default.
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
    proxy: section.proxy === undefined ? undefined : splitLogin(section.proxy),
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

/** Separates the credentials from a URL, so that the URL can be shown. */
function splitLogin(written: string): Pick<UpstreamConfig, 'url' | 'user' | 'password'> {
  const url = new URL(written);
  const login = { user: unescape(url.username) || undefined, password: unescape(url.password) || undefined };
  url.username = '';
  url.password = '';
  return { url: url.href, ...login };
}

/** Reports an error for each route that sends a session. It is called for an upstream that has no `login`. */
function rejectSessionParams(routes: WrittenRoute[], upstream: string): void {
  for (const { settings, location } of routes) {
    const schemas = settings.params.flatMap((param, index) => [...walkSchema(param, ['params', index])]);
    const [, path] = schemas.find(([{ from }]) => from === 'session') ?? [];
    if (path) location.at(...path, 'from').reportError(`Needs a "login" on upstream "${upstream}".`);
  }
}
