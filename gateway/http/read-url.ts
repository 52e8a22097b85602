import type { Request } from 'express';
import { readFlag } from '../api/read-flag.js';
import { decodeUrlText } from '../api/router.js';
import { Problem } from '../problems/problem.js';

export const NOTHING: ReadonlyMap<string, never> = new Map<string, never>();

export function splitUrl(url: string): { path: string; search: string } {
  const mark = url.indexOf('?');
  const target = mark === -1 ? url : url.slice(0, mark);
  // A proxy may send the absolute form, which can hold credentials.
  const path = target.startsWith('/') ? target : target.replace(/^\w+:\/\/[^/]*/, '') || '/';
  return { path, search: mark === -1 ? '' : url.slice(mark + 1) };
}

export function assertReadable({ originalUrl, headers, httpVersion }: Request): void {
  if (/[^\x21-\x7e]/.test(originalUrl))
    throw new Problem('malformed-request', 'The URL must be ASCII: %-escape the rest.');
  if (headers.host === undefined && httpVersion !== '1.0') {
    throw new Problem('malformed-request', 'An HTTP/1.1 request needs a Host header.');
  }
}

export function parseQuery(search: string): { query: ReadonlyMap<string, string[]>; isTyped: boolean } {
  if (search === '') return { query: NOTHING, isTyped: false };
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
