import type { Request, Response } from 'express';
import type { ApiResponse } from '../api/endpoint.js';
import { overloadedProblem, SMALL_BYTES } from '../memory/budget.js';
import { releaseBuffer, retainBuffer } from '../memory/shared-buffers.js';
import type { HttpRequest } from './request.js';
import { API_HEADERS } from './security-headers.js';
import { writeBody } from './slow-readers.js';

const API_HEADER_LIST = Object.entries(API_HEADERS).flat();

/**
 * Converts a long response's body to a Buffer, and counts that in the memory budget in place of the request's
 * reservation. Throws `overloaded` if it does not fit, unless it reports a write, its endpoint is exempt, or the
 * request had reserved enough.
 */
export function retainResponse(response: ApiResponse, request: HttpRequest): ApiResponse {
  if (response.body.length <= SMALL_BYTES) return response;
  const { memory, verb, endpoint } = request;
  const body = typeof response.body === 'string' ? Buffer.from(response.body) : response.body;
  const isWrite = verb !== 'GET' && verb !== 'HEAD';
  const mustKeep = isWrite || endpoint?.mayExceedMemoryBudget === true || body.length <= memory.bytes;
  memory.release();
  if (!retainBuffer(body, memory.owner, mustKeep))
    throw overloadedProblem().withOutcome(endpoint?.upstream ? 'unknown' : 'not-sent');
  request.retained = body;
  return { ...response, body };
}

/**
 * Sends a response with the standard headers, or a 304 if the client has it already. It avoids Express's `send`, which
 * would hash and measure the body again.
 */
export function sendResponse(
  req: Request,
  res: Response,
  response: ApiResponse,
  request: HttpRequest,
  slowReaderMs: number,
): void {
  const status = isUnchanged(req, response) ? 304 : response.status;
  const hasContent = status !== 204 && status !== 304;
  const headers = [...API_HEADER_LIST, 'X-Request-Id', request.id];
  if (hasContent) headers.push('Content-Length', String(Buffer.byteLength(response.body)));
  if (hasContent && response.type) headers.push('Content-Type', response.type);
  if (!response.headers?.['Cache-Control']) headers.push('Cache-Control', 'no-store');
  for (const name in response.headers) {
    // CORS may have begun a Vary, which must not be replaced.
    if (name === 'Vary' && res.hasHeader('Vary')) res.vary(response.headers[name]!);
    else if (name in API_HEADERS) headers[headers.indexOf(name) + 1] = response.headers[name]!;
    else headers.push(name, response.headers[name]!);
  }
  // Passing the headers as a list is fastest, but some middleware that wraps `writeHead` misreads a list.
  if (Object.hasOwn(res, 'writeHead')) {
    for (let at = 0; at < headers.length; at += 2) res.setHeader(headers[at]!, headers[at + 1]!);
    res.writeHead(status);
  } else res.writeHead(status, headers);
  const reading = writeBody(res, hasContent ? response.body : undefined, slowReaderMs);
  if (reading && request.retained) retainUntil(reading, request.retained);
}

function retainUntil(done: Promise<void>, body: Buffer): void {
  retainBuffer(body);
  void done.then(() => releaseBuffer(body));
}

/**
 * Whether the request's If-None-Match has the response's ETag. `req.fresh` is unsuitable: it is false under the
 * `Cache-Control: no-cache` that `fetch` adds to such requests.
 */
export function isUnchanged({ headers }: Request, response: ApiResponse): boolean {
  const etag = response.headers?.ETag?.replace('W/', '');
  const known = etag && headers['if-none-match'];
  return Boolean(known && (known === '*' || known.includes(etag)));
}
