import { promisify } from 'node:util';
import zlib from 'node:zlib';
import type { Request } from 'express';
import type { Answer } from '../api/endpoint.js';
import type { Reservation } from '../memory/budget.js';

const gzip = promisify(zlib.gzip);

// Anything smaller fits in a packet or two as it is.
const MIN_LENGTH = 2048;
// What zlib allocates for one stream.
const ZLIB_BYTES = 300 * 1024;
const TEXT_TYPES = /^text\/|[/+](?:json|xml|yaml)\b|mpegurl/i;

/** A shared read, or the document, is compressed once for all who get it. */
const compressed = new WeakMap<Buffer, Promise<Buffer>>();

export function isCompressible({ body, type = '', status }: Answer): boolean {
  return body.length >= MIN_LENGTH && status !== 204 && TEXT_TYPES.test(type);
}

/** The answer in the encoding that the client asks for. zlib works off the event loop, if there is memory for it. */
export async function encodeFor(
  req: Request,
  answer: Answer,
  isUnchanged: boolean,
  memory: Reservation,
): Promise<Answer> {
  const { Vary, ETag } = answer.headers ?? {};
  const headers: Answer['headers'] = {
    ...answer.headers,
    Vary: Vary ? `${Vary}, Accept-Encoding` : 'Accept-Encoding',
  };
  const isWanted = req.acceptsEncodings('gzip', 'identity') === 'gzip';
  // The output of data that does not compress is as long as the input.
  if (!isWanted || !memory.tryReserve(ZLIB_BYTES + answer.body.length)) return { ...answer, headers };
  // A strong ETag promises the same bytes.
  if (ETag) headers.ETag = ETag.replace(/^"/, 'W/"');
  if (isUnchanged) return { ...answer, headers };
  headers['Content-Encoding'] = 'gzip';
  return { ...answer, headers, body: await compress(answer.body) };
}

function compress(body: string | Buffer): Promise<Buffer> {
  if (typeof body === 'string') return gzip(body);
  if (!compressed.has(body)) compressed.set(body, gzip(body));
  return compressed.get(body)!;
}
