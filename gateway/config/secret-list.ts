import { unescape } from 'node:querystring';
import { authSchemeOf } from '../upstream/login/auth-schemes.js';
import { basicCredentials } from '../upstream/login/basic.js';
import { textsIn } from '../upstream/secrets.js';
import type { UpstreamConfig } from './config.js';
import type { Reference } from './sources/references.js';

/**
 * Lists an upstream's secrets in every form in which a server may quote them.
 * `hidden` is what the redaction of its settings took out, so whatever `check` hides is on this list.
 */
export function listSecrets(upstream: UpstreamConfig, hidden: unknown[], references: Reference[]): string[] {
  const whole = hidden.flatMap(textsOfSetting);
  const parts = [...whole, ...partsOfHeaders(upstream), ...partsOfLogins(upstream), ...partsOfUrl(upstream)];
  // In `/api/key-${TOKEN}/`, the server knows which part is the token, and may quote only that.
  const variables = references
    .filter(({ secrecy, path }) => secrecy === 'secret' || path.at(-1) === 'url')
    .flatMap(({ values }) => [...values.values()])
    .filter((value) => parts.some((part) => part.includes(value)));
  return [...new Set([...parts, ...variables].flatMap((secret) => [secret, secret.trim()]))];
}

function textsOfSetting(value: unknown): string[] {
  if (typeof value === 'object') return Object.values(value ?? {}).flatMap(textsOfSetting);
  return typeof value === 'string' || typeof value === 'number' ? [String(value)] : [];
}

const withoutScheme = (header: string): string => header.replace(/^\w+ +/, '');

/** A token is quoted without its "Bearer", and a cookie without its name. */
function partsOfHeaders({ headers = {} }: UpstreamConfig): string[] {
  return Object.values(headers).flatMap((value) => [withoutScheme(value), ...valuesOfPairs(value, ';')]);
}

/** The logins as they go on the wire. */
function partsOfLogins(upstream: UpstreamConfig): string[] {
  const { proxy = { url: '' }, login } = upstream;
  const authorization = authSchemeOf(upstream).fixedAuthorization?.(upstream);
  const encoded = [authorization && withoutScheme(authorization), basicCredentials(proxy)];
  return [
    ...[...encoded, proxy.user, proxy.password].map((text) => text ?? ''),
    ...textsIn(login?.params ?? []),
  ];
}

/** What `showUrl` leaves out, whole and piece by piece, as it is sent and as a server decodes it. */
function partsOfUrl({ url, hasSecretPath }: UpstreamConfig): string[] {
  const { pathname, search } = new URL(url);
  const query = search.slice(1);
  const parts = [
    query,
    ...valuesOfPairs(query, '&'),
    ...(hasSecretPath ? [pathname, ...pathname.split('/')] : []),
  ];
  return parts.flatMap((part) => [part, unescape(part), unescape(part.replaceAll('+', ' '))]);
}

/** A pair without a name is all value. */
function valuesOfPairs(text: string, separator: string): string[] {
  return text.split(separator).map((pair) => pair.slice(pair.indexOf('=') + 1));
}
