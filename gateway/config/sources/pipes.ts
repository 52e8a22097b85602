import { closeSync, constants, openSync, readSync, type Stats } from 'node:fs';

const WRITER_WAIT_MS = 3000;
const POLL_MS = 10;
const MAX_BYTES = 16 * 2 ** 20;

/** A pipe can be read only once, so its content is cached for every later load. */
const contents = new Map<string, Buffer>();

/** Whether a file is a pipe, such as `<(…)`, /dev/stdin or a named pipe. Devices count too, as they behave alike. */
export function isPipe(stats: Stats): boolean {
  return stats.isFIFO() || stats.isCharacterDevice() || stats.isBlockDevice();
}

/**
 * Reads a pipe to its end, blocking the process, or returns its cached content. During a reload `mayWait` is false and
 * an unread pipe is an error, because no request could be served while waiting.
 */
export function readPipe(path: string, stats: Stats, mayWait: boolean): Buffer {
  const key = `${stats.ino}:${path}`;
  if (contents.has(key)) return contents.get(key)!;
  if (!mayWait) throw new Error('a pipe or device is read only at start. Use a regular file, or restart');
  // A blocking open would wait for a writer indefinitely.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    contents.set(key, readToEnd(descriptor, stats.isFIFO()));
    return contents.get(key)!;
  } finally {
    closeSync(descriptor);
  }
}

function readToEnd(descriptor: number, needsWriter: boolean): Buffer {
  const buffer = Buffer.allocUnsafe(MAX_BYTES);
  const deadline = Date.now() + WRITER_WAIT_MS;
  for (let length = 0; length < MAX_BYTES;) {
    const count = readAvailable(descriptor, buffer.subarray(length));
    if (count === 0 && (length > 0 || !needsWriter)) return Buffer.from(buffer.subarray(0, length));
    if (count === 0 && Date.now() > deadline) throw new Error('it is a pipe that nothing writes to');
    if (count) length += count;
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MS);
  }
  throw new Error('it is a pipe or device that does not end');
}

/**
 * Returns the number of bytes read: 0 if there is no writer, and undefined if a writer has not written anything yet.
 */
function readAvailable(descriptor: number, buffer: Buffer): number | undefined {
  try {
    return readSync(descriptor, buffer);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
    throw error;
  }
}
