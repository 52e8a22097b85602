import { unescape } from 'node:querystring';
import { authSchemeOf } from '../upstream/login/auth-schemes.js';
import { basicCredentials } from '../upstream/login/basic.js';
import { textsIn } from '../upstream/secrets.js';
import type { UpstreamConfig } from './config.js';
import type { Reference } from './sources/references.js';

/**
 * Lists an upstream's secrets in every form in which a server may quote them. `hidden` holds the values that were
 * redacted from its settings, so everything that `check` redacts is on this list.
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

/** Returns the parts of header values that a server may quote alone: a token without "Bearer", or a cookie's value. */
function partsOfHeaders({ headers = {} }: UpstreamConfig): string[] {
  return Object.values(headers).flatMap((value) => [withoutScheme(value), ...valuesOfPairs(value, ';')]);
}

/** Returns the credentials of the upstream and its proxy in the form in which they are sent. */
function partsOfLogins(upstream: UpstreamConfig): string[] {
  const { proxy = { url: '' }, login } = upstream;
  const authorization = authSchemeOf(upstream).fixedAuthorization?.(upstream);
  const encoded = [authorization && withoutScheme(authorization), basicCredentials(proxy)];
  return [
    ...[...encoded, proxy.user, proxy.password].map((text) => text ?? ''),
    ...textsIn(login?.params ?? []),
  ];
}

/** Returns the parts of the URL that `showUrl` redacts, both whole and in pieces, and both encoded and decoded. */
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

/** Returns the values of `name=value` pairs. An item without "=" is returned whole. */
function valuesOfPairs(text: string, separator: string): string[] {
  return text.split(separator).map((pair) => pair.slice(pair.indexOf('=') + 1));
}
