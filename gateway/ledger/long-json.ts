// The JSON of a long list is written into one buffer, a few items at a time. On the heap it would take twice the
// space, and joining buffers would need all of it twice.

import { collectGarbageBefore } from '../memory/garbage.js';

const ITEMS_PER_CHUNK = 200;
// Pages of a buffer that are never written to take no memory, so a generous guess is cheap.
const GROWTH = 1.5;
const MAX_GUESS_BYTES = 64 * 2 ** 20;

/** The items of a JSON list, in chunks that are made on demand. */
export interface ChunkedList {
  chunkCount: number;
  chunkAt(index: number): string;
}

/** Wraps a list for `joinChunks`, which then converts and serializes only a few of its items at a time. */
export function listToChunks<T>(items: readonly T[], toJson: (item: T) => object): ChunkedList {
  return {
    chunkCount: Math.ceil(items.length / ITEMS_PER_CHUNK),
    chunkAt: (index) =>
      items
        .slice(index * ITEMS_PER_CHUNK, (index + 1) * ITEMS_PER_CHUNK)
        .map((item) => JSON.stringify(toJson(item)))
        .join(),
  };
}

/** Serializes a JSON object whose members are the chunked `lists`, followed by the small members of `rest`. */
export function joinChunks(lists: Record<string, ChunkedList>, rest: object): Buffer {
  let chunksLeft = Object.values(lists).reduce((sum, { chunkCount }) => sum + chunkCount, 0);
  let buffer = Buffer.allocUnsafe(1024);
  let length = 0;

  function write(text: string): void {
    const bytes = Buffer.byteLength(text);
    if (length + bytes > buffer.length) {
      // The new size assumes that the remaining chunks are as long as this one.
      const size = Math.ceil(GROWTH * (length + bytes + Math.min(bytes * chunksLeft, MAX_GUESS_BYTES)));
      collectGarbageBefore(size);
      const larger = Buffer.allocUnsafe(size);
      buffer.copy(larger, 0, 0, length);
      buffer = larger;
    }
    length += buffer.write(text, length);
  }

  for (const [position, [name, list]] of Object.entries(lists).entries()) {
    write(`${position > 0 ? '],' : '{'}"${name}":[`);
    for (let index = 0; index < list.chunkCount; index++) {
      chunksLeft--;
      write((index > 0 ? ',' : '') + list.chunkAt(index));
    }
  }
  const end = JSON.stringify(rest).slice(1);
  write(end === '}' ? ']}' : `],${end}`);
  return buffer.subarray(0, length);
}
