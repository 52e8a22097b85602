import { X509Certificate } from 'node:crypto';
import { unescape } from 'node:querystring';
import { hostOf } from '../support/hosts.js';
import { isObject, type Json } from '../support/json.js';
import type { UpstreamConfig } from './config.js';
import { UPSTREAM_VARIABLES } from './environment.js';
import { readSecret, readText } from './files.js';
import { loadProfile } from './profile.js';
import { compileRoutes, writtenAt } from './resolve-routes.js';
import type { Settings } from './schema.js';
import { attempt, type Loading, type Source } from './source.js';

export function resolveUpstream(
  name: string,
  settings: Settings,
  source: Source,
  loading: Loading,
): UpstreamConfig {
  const { passwordFile, tls, ...section } = settings.upstreams[name]!;
  const at = (...path: string[]): string[] => ['upstreams', name, ...path];
  const fromFile = (
    written: string | undefined,
    path: string[],
    read: (file: string) => string,
  ): string | undefined =>
    written && attempt(source, path, loading, () => read(source.resolvePath(written, path)));

  // Credentials in the URL move out of it, so that the URL can be shown.
  const url = new URL(section.url);
  const user = section.user ?? (unescape(url.username) || undefined);
  const passwordInUrl = unescape(url.password) || undefined;
  url.username = url.password = '';

  const passwordInFile = fromFile(passwordFile, at('passwordFile'), (file) => {
    if (section.password !== undefined) throw new Error('Use only one of password and passwordFile.');
    return readSecret(file, loading.stamps);
  });
  const ca = fromFile(tls.caFile, at('tls', 'caFile'), (file) => readCertificates(file, loading));
  if (url.protocol !== 'https:' && (tls.fingerprint || tls.caFile)) {
    loading.mistakes.push(
      `${source.locate(at('tls', tls.fingerprint ? 'fingerprint' : 'caFile'))}: Cannot be checked, as the url is plain ${url.protocol.slice(0, -1)}. Use https, or drop this setting.`,
    );
  }

  const profile = loadProfile(section.profile, source, at('profile'), loading);
  const isDefault = name === Object.keys(settings.upstreams)[0];
  const routes = [
    ...profile.routes,
    ...writtenAt(section.routes, source, at()),
    ...writtenAt(isDefault ? settings.routes : [], source, []),
  ];
  const credentials = { user, password: passwordInFile ?? section.password ?? passwordInUrl };
  const context = { upstreamHost: hostOf(url), credentials, maxNesting: settings.limits.nesting };
  return {
    ...section,
    name,
    isDefault,
    variables: isDefault ? UPSTREAM_VARIABLES : {},
    url: url.href,
    ...credentials,
    tls: { ...tls, ca },
    limits: settings.limits,
    dialect: { ...profile.dialect, ...section.dialect },
    expose: {
      allow: (isWritten(source, at('expose', 'allow')) ? section : profile).expose.allow,
      deny: (isWritten(source, at('expose', 'deny')) ? section : profile).expose.deny,
    },
    faults: [...section.faults, ...profile.faults],
    routes: routes.map((route) => route.settings),
    ...compileRoutes(routes, context, loading),
  };
}

/** Tells a setting from its default, which must not win over a profile. */
function isWritten({ data }: Source, path: string[]): boolean {
  return (
    path.reduce<Json | undefined>((value, key) => (isObject(value) ? value[key] : undefined), data) !==
    undefined
  );
}

/** Node would take any text as a CA, and then trust nothing. */
function readCertificates(file: string, { stamps }: Loading): string {
  const pem = readText(file, stamps);
  try {
    new X509Certificate(pem);
  } catch {
    throw new Error(`${file} holds no PEM certificate.`);
  }
  return pem;
}
