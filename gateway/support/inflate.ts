import { promisify } from 'node:util';
import zlib from 'node:zlib';

const unzip = promisify(zlib.unzip);

/** Whether a Content-Encoding header names an encoding that `inflate` supports: gzip or deflate. */
export function isCompressed(contentEncoding: string | undefined): boolean {
  return contentEncoding !== undefined && /^(?:x-)?(?:gzip|deflate)$/i.test(contentEncoding.trim());
}

// Bodies are inflated one at a time. Otherwise many small decompression bombs could each fill a buffer before any of
// them is rejected.
let lastInflation: Promise<unknown> = Promise.resolve();

/**
 * Decompresses gzip or deflate data. It stops at `maxBytes`, so a decompression bomb costs no more than an ordinary
 * body of that size.
 */
export function inflate(bytes: Buffer, maxBytes: number): Promise<Buffer | 'too-large' | 'corrupt'> {
  const inflation = lastInflation
    .then(() => unzip(bytes, { maxOutputLength: maxBytes, chunkSize: 64 * 1024 }))
    .catch(({ code }: NodeJS.ErrnoException) => (code === 'ERR_BUFFER_TOO_LARGE' ? 'too-large' : 'corrupt'));
  lastInflation = inflation.then(() => undefined);
  return inflation;
}
