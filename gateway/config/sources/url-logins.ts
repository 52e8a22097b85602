import { isObject, type JsonObject } from '../../support/json.js';
import { ConfigError, type KeyPath } from '../config.js';
import { memberAt } from '../secrets.js';
import type { Source } from './source.js';

const CURE =
  'Its login seems to hold a / ? # or \\, which ends the host of a URL. Write those as %2F, %3F, %23 and %5C. ' +
  'If there is no login, write the @ as %40.';

/** In `https://me:12/34@tv`, the host is "me": the password would be shown as a path, and sent to a stranger. */
export function checkUrlLogins(data: JsonObject, source: Source): void {
  const paths: KeyPath[] = [
    ...Object.keys(isObject(data.upstreams) ? data.upstreams : {}).map((name) => ['upstreams', name, 'url']),
    ['auth', 'jwt', 'jwksUri'],
  ];
  const broken = paths.filter((path) => hasBrokenLogin(memberAt(data, path)));
  if (broken.length > 0) throw new ConfigError(broken.map((path) => `${source.locate(path)}: ${CURE}`));
}

function hasBrokenLogin(url: unknown): boolean {
  if (typeof url !== 'string') return false;
  const [, authority, rest] = /^([^/\\?#]+)([^]*)$/.exec(url.trim().replace(/^\w+:\/\//, '')) ?? [];
  if (!authority || !rest?.includes('@')) return false;
  const host = authority.slice(authority.lastIndexOf('@') + 1);
  if (!URL.canParse(`http://${host}`)) return true;
  // An @ may stand in a path or a query too, so a host that could not be a user's name is believed.
  return authority.includes(':') && !/^localhost\b|[.[]/.test(host);
}

/** As in `https://tv/${TOKEN}/RPC2`. A URL that is wholly a variable shows its path, as NMM_URL does. */
export function hasReferenceInPath(upstream: string, { references }: Source): boolean {
  const url = references.find(({ path }) => path.join('/') === `upstreams/${upstream}/url`);
  return /\/[^?]*\$\{/.test(url?.written.replace('://', '') ?? '');
}
