import { isObject, type JsonObject } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { memberAt } from '../secrets.js';
import type { Source } from './source.js';

const BROKEN_LOGIN_MESSAGE =
  'Its login seems to hold a / ? # or \\, which ends the host of a URL. Write those as %2F, %3F, %23 and %5C. ' +
  'If there is no login, write the @ as %40.';

/**
 * Throws if the login in a URL seems to contain an unescaped character that ends the host. In `https://me:12/34@tv` the
 * host is "me", so the password would be shown as a path, and sent to the wrong server.
 */
export function checkUrlLogins(data: JsonObject, source: Source): void {
  const paths: KeyPath[] = [
    ...Object.keys(isObject(data.upstreams) ? data.upstreams : {}).map((name) => ['upstreams', name, 'url']),
    ['auth', 'jwt', 'jwksUri'],
  ];
  const broken = paths.filter((path) => hasBrokenLogin(memberAt(data, path)));
  if (broken.length > 0)
    throw new ConfigError(broken.map((path) => `${source.locate(path)}: ${BROKEN_LOGIN_MESSAGE}`));
}

function hasBrokenLogin(url: unknown): boolean {
  if (typeof url !== 'string') return false;
  const [, authority, rest] = /^([^/\\?#]+)([^]*)$/.exec(url.trim().replace(/^\w+:\/\//, '')) ?? [];
  if (!authority || !rest?.includes('@')) return false;
  const host = authority.slice(authority.lastIndexOf('@') + 1);
  if (!URL.canParse(`http://${host}`)) return true;
  // An @ is also valid in a path or a query, so a host that does not look like a user name is accepted.
  return authority.includes(':') && !/^localhost\b|[.[]/.test(host);
}

/**
 * Whether the path of an upstream's URL contains a variable, as in `https://tv/${TOKEN}/RPC2`, which makes the path a
 * secret. It is false if the whole URL is one variable: that path is shown, as it is for NMM_URL.
 */
export function hasReferenceInPath(upstream: string, { references }: Source): boolean {
  const url = references.find(({ path }) => path.join('/') === `upstreams/${upstream}/url`);
  return /\/[^?]*\$\{/.test(url?.written.replace('://', '') ?? '');
}
