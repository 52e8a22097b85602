import { promisify } from 'node:util';
import zlib from 'node:zlib';

const unzip = promisify(zlib.unzip);

export function isCompressed(contentEncoding: string | undefined): boolean {
  return contentEncoding !== undefined && /^(?:x-)?(?:gzip|deflate)$/i.test(contentEncoding.trim());
}

/** Stops at the limit, so a bomb costs no more than an honest body of that size. */
export async function inflate(bytes: Buffer, maxBytes: number): Promise<Buffer | 'too-large' | 'corrupt'> {
  try {
    return await unzip(bytes, { maxOutputLength: maxBytes, chunkSize: 64 * 1024 });
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? 'too-large' : 'corrupt';
  }
}
