import { promisify } from 'node:util';
import zlib from 'node:zlib';

const unzip = promisify(zlib.unzip);

export function isCompressed(contentEncoding: string | undefined): boolean {
  return contentEncoding !== undefined && /^(?:x-)?(?:gzip|deflate)$/i.test(contentEncoding.trim());
}

// One at a time, or a crowd of small bombs would each fill a buffer before any of them is refused.
let lastInflation: Promise<unknown> = Promise.resolve();

/** Stops at the limit, so a bomb costs no more than an honest body of that size. */
export function inflate(bytes: Buffer, maxBytes: number): Promise<Buffer | 'too-large' | 'corrupt'> {
  const inflation = lastInflation
    .then(() => unzip(bytes, { maxOutputLength: maxBytes, chunkSize: 64 * 1024 }))
    .catch(({ code }: NodeJS.ErrnoException) => (code === 'ERR_BUFFER_TOO_LARGE' ? 'too-large' : 'corrupt'));
  lastInflation = inflation.then(() => undefined);
  return inflation;
}
