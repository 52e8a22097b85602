import { requestTargetOf } from '../../support/hosts.js';
import { type ReplyHeaders, valuesOf } from '../wire/reply/head.js';

/** Stores the cookies of one login. All calls go to the same URL, so the Domain and Secure attributes are ignored. */
export interface CookieJar {
  /** Applies the Set-Cookie headers of a reply. */
  update(headers: ReplyHeaders): void;
  /** Returns the value of the Cookie header for the next call, or "" if there are no cookies. */
  header(): string;
  /** Returns the values of all cookies, so that they can be redacted. */
  values(): string[];
}

interface Cookie {
  name: string;
  value: string;
  path: string;
}

// These are the capacities that RFC 6265 requires of a client. They also limit what a server can make us store.
const MAX_COOKIES = 50;
const MAX_COOKIE_BYTES = 4096;

/** Creates an empty cookie jar for calls to `url`. */
export function createCookieJar(url: string): CookieJar {
  const callPath = requestTargetOf(new URL(url)).split('?', 1)[0]!;
  const defaultPath = callPath.slice(0, callPath.lastIndexOf('/')) || '/';
  const cookies = new Map<string, Cookie>();

  function store(line: string, serverNow: number): void {
    const [pair = '', ...attributes] = line.split(';').map((part) => part.trim());
    const equals = pair.indexOf('=');
    if (equals < 1 || pair.length > MAX_COOKIE_BYTES || /[^ -~\x80-\xff]/.test(pair)) return;
    const name = pair.slice(0, equals).trim();
    const givenPath = attributeOf(attributes, 'path');
    const path = givenPath?.startsWith('/') ? givenPath : defaultPath;
    const key = `${name};${path}`;
    if (isRemoval(attributes, serverNow)) cookies.delete(key);
    else cookies.set(key, { name, path, value: pair.slice(equals + 1).trim() });
    if (cookies.size > MAX_COOKIES) cookies.delete(cookies.keys().next().value!);
  }

  const isForCall = ({ path }: Cookie): boolean =>
    path === callPath || callPath.startsWith(path.endsWith('/') ? path : `${path}/`);

  return {
    update(headers) {
      // An appliance's clock can be years off, so expiry dates are compared with its own Date header.
      const serverNow = Date.parse(valuesOf(headers, 'date')[0] ?? '') || Date.now();
      for (const line of valuesOf(headers, 'set-cookie')) store(line, serverNow);
    },
    header() {
      const all = [...cookies.values()];
      // Behind a proxy that rewrites paths, no cookie matches the path that the gateway calls. Then all are sent.
      return (all.some(isForCall) ? all.filter(isForCall) : all)
        .sort((a, b) => b.path.length - a.path.length)
        .map(({ name, value }) => `${name}=${value}`)
        .join('; ');
    },
    values: () => [...cookies.values()].map(({ value }) => value.replace(/^"(.*)"$/, '$1')),
  };
}

function attributeOf(attributes: string[], name: string): string | undefined {
  return attributes.findLast((each) => each.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
}

/**
 * Whether a Set-Cookie header deletes its cookie by having expired already. A later expiry is not tracked, because the
 * server reports when a login has expired.
 */
function isRemoval(attributes: string[], serverNow: number): boolean {
  const maxAge = attributeOf(attributes, 'max-age');
  return maxAge ? Number(maxAge) <= 0 : Date.parse(attributeOf(attributes, 'expires') ?? '') <= serverNow;
}
