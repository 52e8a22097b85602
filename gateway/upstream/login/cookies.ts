import { type ReplyHeaders, valuesOf } from '../wire/reply-head.js';

/** The cookies of one login. Every call goes to one URL, so Domain, Path and Secure decide nothing. */
export interface CookieJar {
  take(headers: ReplyHeaders): void;
  header(): string;
  values(): string[];
}

// What RFC 6265 asks of a client, and a bound on what a server can make the gateway keep.
const MAX_COOKIES = 50;
const MAX_COOKIE_BYTES = 4096;

export function createCookieJar(): CookieJar {
  const cookies = new Map<string, string>();

  function store(line: string, serverNow: number): void {
    const [pair = '', ...attributes] = line.split(';').map((part) => part.trim());
    const equals = pair.indexOf('=');
    if (equals < 1 || pair.length > MAX_COOKIE_BYTES || /[^ -~\x80-\xff]/.test(pair)) return;
    const name = pair.slice(0, equals).trim();
    cookies.delete(name);
    if (!isRemoval(attributes, serverNow)) cookies.set(name, pair.slice(equals + 1).trim());
    if (cookies.size > MAX_COOKIES) cookies.delete(cookies.keys().next().value!);
  }

  return {
    take(headers) {
      // An appliance's clock can be years off, so a date is held against its own.
      const serverNow = Date.parse(valuesOf(headers, 'date')[0] ?? '') || Date.now();
      for (const line of valuesOf(headers, 'set-cookie')) store(line, serverNow);
    },
    header: () => [...cookies].map(([name, value]) => `${name}=${value}`).join('; '),
    values: () => [...cookies.values()].map((value) => value.replace(/^"(.*)"$/, '$1')),
  };
}

/** A cookie that runs out later is kept: the server says when a login has expired. */
function isRemoval(attributes: string[], serverNow: number): boolean {
  const valueOf = (name: string): string | undefined =>
    attributes.find((each) => each.toLowerCase().startsWith(`${name}=`))?.slice(name.length + 1);
  const maxAge = valueOf('max-age');
  return maxAge ? Number(maxAge) <= 0 : Date.parse(valueOf('expires') ?? '') <= serverNow;
}
