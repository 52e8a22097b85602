import type { Request, Response } from 'express';
import type { Answer } from '../api/endpoint.js';
import { API_HEADERS } from './security-headers.js';

const API_HEADER_LIST = Object.entries(API_HEADERS).flat();

const LONG_TEXT = 65_536;

/** Text would stay on the heap until a slow client has read it. */
export function withBodyOffHeap(answer: Answer): Answer {
  const { body } = answer;
  return typeof body === 'string' && body.length > LONG_TEXT
    ? { ...answer, body: Buffer.from(body) }
    : answer;
}

/** Written straight to Node's response: Express's `send` would hash and measure the body again. */
export function sendAnswer(req: Request, res: Response, answer: Answer, requestId: string): void {
  const status = isUnchanged(req, answer) ? 304 : answer.status;
  const hasContent = status !== 204 && status !== 304;
  const headers = [...API_HEADER_LIST, 'X-Request-Id', requestId];
  if (hasContent) headers.push('Content-Length', String(Buffer.byteLength(answer.body)));
  if (hasContent && answer.type) headers.push('Content-Type', answer.type);
  if (!answer.headers?.['Cache-Control']) headers.push('Cache-Control', 'no-store');
  for (const name in answer.headers) {
    // CORS may have begun a Vary, which must not be replaced.
    if (name === 'Vary' && res.hasHeader('Vary')) res.vary(answer.headers[name]!);
    else if (name in API_HEADERS) headers[headers.indexOf(name) + 1] = answer.headers[name]!;
    else headers.push(name, answer.headers[name]!);
  }
  // A list is much the fastest. But a host's middleware may have wrapped `writeHead`, and some misread one.
  if (Object.hasOwn(res, 'writeHead')) {
    for (let at = 0; at < headers.length; at += 2) res.setHeader(headers[at]!, headers[at + 1]!);
    res.writeHead(status);
  } else res.writeHead(status, headers);
  res.end(hasContent ? answer.body : undefined);
}

/** Not `req.fresh`, which gives up at the `Cache-Control: no-cache` that `fetch` adds to If-None-Match. */
export function isUnchanged({ headers }: Request, answer: Answer): boolean {
  const etag = answer.headers?.ETag?.replace('W/', '');
  const known = etag && headers['if-none-match'];
  return Boolean(known && (known === '*' || known.includes(etag)));
}
