import { RpcBase64, type RpcValue } from '../xmlrpc/values.js';
import { basicCredentials } from './wire/request-headers.js';
import type { ConnectionSettings } from './settings.js';

export const REDACTED = '[redacted]';

// A shorter one would match ordinary words.
const MIN_SECRET_LENGTH = 6;

/** Some servers quote the request in a fault. `learnt` holds the secrets that a login gave. */
export function withoutCredentials(
  text: string,
  settings: ConnectionSettings,
  learnt: string[] = [],
): string {
  const { password, headers = {}, login } = settings;
  // A token is quoted without its "Bearer", and a cookie without its name.
  const headerParts = Object.values(headers).flatMap((value) => [
    value,
    value.replace(/^\w+ +/, ''),
    ...value.split(';').map((pair) => pair.slice(pair.indexOf('=') + 1)),
  ]);
  return [basicCredentials(settings), password, ...headerParts, ...textsIn(login?.params ?? []), ...learnt]
    .filter((secret): secret is string => secret !== undefined && secret.length >= MIN_SECRET_LENGTH)
    .flatMap(spellingsOf)
    .sort((a, b) => b.length - a.length)
    .reduce((clean, secret) => clean.replaceAll(secret, REDACTED), text);
}

export function textsIn(value: RpcValue): string[] {
  if (Array.isArray(value) || value instanceof Map) return [...value.values()].flatMap(textsIn);
  if (value instanceof RpcBase64) return [value.text];
  return typeof value === 'object' ? [] : [String(value)];
}

/** As it is, and as XML writers escape it. */
function spellingsOf(secret: string): string[] {
  const least = secret.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const usual = least.replaceAll('>', '&gt;');
  const quoted = usual.replaceAll('"', '&quot;');
  return [...new Set([secret, least, usual, quoted, quoted.replaceAll("'", '&apos;')])];
}
