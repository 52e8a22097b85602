import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Request } from 'express';
import type { ApiResponse } from '../api/endpoint.js';
import type { Reservation } from '../memory/budget.js';

const gzip = promisify(zlib.gzip);

// A smaller body fits in a packet or two without compression.
const MIN_LENGTH = 2048;
// What zlib allocates for one stream.
const ZLIB_BYTES = 300 * 1024;
const TEXT_TYPES = /^text\/|[/+](?:json|xml|yaml)\b|mpegurl/i;

/** Caches the gzip of shared buffers, such as a cached read or the OpenAPI document, so each is compressed once. */
const compressed = new WeakMap<Buffer, Promise<Buffer>>();

/** Whether a response is text, and long enough to be worth compressing. */
export function isCompressible({ body, type = '', status }: ApiResponse): boolean {
  return body.length >= MIN_LENGTH && status !== 204 && TEXT_TYPES.test(type);
}

/**
 * Compresses a response with gzip if the client accepts that and the memory budget allows it. If `isUnchanged`, the
 * response will be a 304, so only its headers are adjusted.
 */
export async function compressIfAccepted(
  req: Request,
  response: ApiResponse,
  isUnchanged: boolean,
  memory: Reservation,
): Promise<ApiResponse> {
  const { Vary, ETag } = response.headers ?? {};
  const headers: ApiResponse['headers'] = {
    ...response.headers,
    Vary: Vary ? `${Vary}, Accept-Encoding` : 'Accept-Encoding',
  };
  const isWanted = req.acceptsEncodings('gzip', 'identity') === 'gzip';
  // The output of data that does not compress is as long as the input.
  if (!isWanted || !memory.tryReserve(ZLIB_BYTES + response.body.length)) return { ...response, headers };
  // A strong ETag promises identical bytes, so the compressed form gets a weak one.
  if (ETag) headers.ETag = ETag.replace(/^"/, 'W/"');
  if (isUnchanged) return { ...response, headers };
  headers['Content-Encoding'] = 'gzip';
  return { ...response, headers, body: await compress(response.body) };
}

function compress(body: string | Buffer): Promise<Buffer> {
  if (typeof body === 'string') return gzip(body);
  if (!compressed.has(body)) compressed.set(body, gzip(body));
  return compressed.get(body)!;
}
