import type { Request } from 'express';
import { readFlag } from '../api/read-flag.js';
import { decodeUrlText } from '../api/router.js';
import { Problem } from '../problems/problem.js';

/** A shared empty map, for requests without a query or path parameters. */
export const EMPTY_MAP: ReadonlyMap<string, never> = new Map<string, never>();

/** Splits a request's URL into its path and its query string, without the "?". Nothing is decoded. */
export function splitUrl(url: string): { path: string; search: string } {
  const mark = url.indexOf('?');
  const target = mark === -1 ? url : url.slice(0, mark);
  // A proxy may send the absolute form, which can hold credentials.
  const path = target.startsWith('/') ? target : target.replace(/^\w+:\/\/[^/]*/, '') || '/';
  return { path, search: mark === -1 ? '' : url.slice(mark + 1) };
}

/** Throws a 400 if the URL is not printable ASCII, or if the Host header that HTTP/1.1 requires is missing. */
export function assertWellFormed({ originalUrl, headers, httpVersion }: Request): void {
  if (/[^\x21-\x7e]/.test(originalUrl))
    throw new Problem('malformed-request', 'The URL must be ASCII: %-escape the rest.');
  if (headers.host === undefined && httpVersion !== '1.0') {
    throw new Problem('malformed-request', 'An HTTP/1.1 request needs a Host header.');
  }
}

/** Parses a query string into the values of each name. The gateway's own `typed` flag is returned separately. */
export function parseQuery(search: string): { query: ReadonlyMap<string, string[]>; isTyped: boolean } {
  if (search === '') return { query: EMPTY_MAP, isTyped: false };
  const query = new Map<string, string[]>();
  for (const pair of search.replaceAll('+', ' ').split('&').filter(Boolean)) {
    const [written = '', ...rest] = pair.split('=');
    const name = decodeUrlText(written);
    if (!query.has(name)) query.set(name, []);
    query.get(name)!.push(decodeUrlText(rest.join('=')));
  }
  const isTyped = readFlag(query, 'typed');
  query.delete('typed');
  return { query, isTyped };
}
