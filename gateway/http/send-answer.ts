import type { Request, Response } from 'express';
import type { Answer } from '../api/endpoint.js';
import { overloadedProblem, SMALL_BYTES } from '../memory/budget.js';
import { releaseBuffer, retainBuffer } from '../memory/shared-buffers.js';
import type { HttpRequest } from './request.js';
import { API_HEADERS } from './security-headers.js';
import { writeBody } from './slow-readers.js';

const API_HEADER_LIST = Object.entries(API_HEADERS).flat();

/**
 * Moves a request's memory over to its long answer, as bytes outside the heap. An answer that does not fit is refused,
 * unless it reports a write or has been reserved for.
 */
export function retainAnswer(answer: Answer, request: HttpRequest): Answer {
  if (answer.body.length <= SMALL_BYTES) return answer;
  const { memory, verb, endpoint } = request;
  const body = typeof answer.body === 'string' ? Buffer.from(answer.body) : answer.body;
  const mustKeep = (verb !== 'GET' && verb !== 'HEAD') || body.length <= memory.bytes;
  memory.release();
  if (!retainBuffer(body, memory.owner, mustKeep))
    throw overloadedProblem().withOutcome(endpoint?.upstream ? 'unknown' : 'not-sent');
  request.retained = body;
  return { ...answer, body };
}

/** Written straight to Node's response: Express's `send` would hash and measure the body again. */
export function sendAnswer(
  req: Request,
  res: Response,
  answer: Answer,
  request: HttpRequest,
  slowReaderMs: number,
): void {
  const status = isUnchanged(req, answer) ? 304 : answer.status;
  const hasContent = status !== 204 && status !== 304;
  const headers = [...API_HEADER_LIST, 'X-Request-Id', request.id];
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
  const reading = writeBody(res, hasContent ? answer.body : undefined, slowReaderMs);
  if (reading && request.retained) retainUntil(reading, request.retained);
}

function retainUntil(done: Promise<void>, body: Buffer): void {
  retainBuffer(body);
  void done.then(() => releaseBuffer(body));
}

/** Not `req.fresh`, which gives up at the `Cache-Control: no-cache` that `fetch` adds to If-None-Match. */
export function isUnchanged({ headers }: Request, answer: Answer): boolean {
  const etag = answer.headers?.ETag?.replace('W/', '');
  const known = etag && headers['if-none-match'];
  return Boolean(known && (known === '*' || known.includes(etag)));
}
