import { requestTargetOf } from '../../support/hosts.js';
import { type ReplyHeaders, valuesOf } from '../wire/reply/head.js';

/** The cookies of one login. Every call goes to one host in one way, so Domain and Secure decide nothing. */
export interface CookieJar {
  take(headers: ReplyHeaders): void;
  header(): string;
  values(): string[];
}

interface Cookie {
  name: string;
  value: string;
  path: string;
}

// What RFC 6265 asks of a client, and a bound on what a server can make the gateway keep.
const MAX_COOKIES = 50;
const MAX_COOKIE_BYTES = 4096;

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
    take(headers) {
      // An appliance's clock can be years off, so a date is held against its own.
      const serverNow = Date.parse(valuesOf(headers, 'date')[0] ?? '') || Date.now();
      for (const line of valuesOf(headers, 'set-cookie')) store(line, serverNow);
    },
    header() {
      const all = [...cookies.values()];
      // Behind a proxy that rewrites paths, none is for the path that the gateway knows.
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

/** A cookie that runs out later is kept: the server says when a login has expired. */
function isRemoval(attributes: string[], serverNow: number): boolean {
  const maxAge = attributeOf(attributes, 'max-age');
  return maxAge ? Number(maxAge) <= 0 : Date.parse(attributeOf(attributes, 'expires') ?? '') <= serverNow;
}
