import type { Request, Response } from 'express';
import type { Answer } from '../api/endpoint.js';
import { API_HEADERS } from './security-headers.js';

/** Written straight to Node's response: Express's `send` would hash and measure the body again. */
export function sendAnswer(req: Request, res: Response, answer: Answer, requestId: string): void {
  const status = isUnchanged(req, answer) ? 304 : answer.status;
  const hasContent = status !== 204 && status !== 304;
  // Not the flat list that Node also takes: a host's middleware may wrap `writeHead`, and misread that.
  const headers: Record<string, string> = {
    ...API_HEADERS,
    'X-Request-Id': requestId,
    'Cache-Control': 'no-store',
  };
  if (hasContent) headers['Content-Length'] = String(Buffer.byteLength(answer.body));
  if (hasContent && answer.type) headers['Content-Type'] = answer.type;
  for (const name in answer.headers) {
    // CORS may have begun a Vary, which must not be replaced.
    if (name === 'Vary' && res.hasHeader('Vary')) res.vary(answer.headers[name]!);
    else headers[name] = answer.headers[name]!;
  }
  res.writeHead(status, headers).end(hasContent ? answer.body : undefined);
}

/** Not `req.fresh`, which gives up at the `Cache-Control: no-cache` that `fetch` adds to If-None-Match. */
function isUnchanged({ headers }: Request, answer: Answer): boolean {
  const etag = answer.headers?.ETag;
  const known = etag && headers['if-none-match'];
  return Boolean(known && (known === '*' || known.includes(etag)));
}
