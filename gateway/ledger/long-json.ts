// The JSON of a long list is written into one buffer, a few items at a time, so that the converted items are never
// all on the heap at once.

import { BufferWriter } from '../memory/buffer-writer.js';

const ITEMS_PER_CHUNK = 200;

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
  const writer = new BufferWriter();
  // The guess assumes that the remaining chunks are as long as this one.
  const write = (text: string): void => writer.write(text, Buffer.byteLength(text) * chunksLeft);

  for (const [position, [name, list]] of Object.entries(lists).entries()) {
    write(`${position > 0 ? '],' : '{'}"${name}":[`);
    for (let index = 0; index < list.chunkCount; index++) {
      chunksLeft--;
      write((index > 0 ? ',' : '') + list.chunkAt(index));
    }
  }
  const end = JSON.stringify(rest).slice(1);
  write(end === '}' ? ']}' : `],${end}`);
  return writer.written;
}
