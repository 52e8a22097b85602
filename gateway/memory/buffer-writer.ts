import { collectGarbageBefore } from './garbage.js';

// Pages of a buffer that are never written to take no memory, so a generous guess is cheap.
const GROWTH = 1.5;
const MAX_GUESS_BYTES = 64 * 2 ** 20;

/** Collects a long text outside the heap, in one buffer. Joining many buffers would need all of it twice. */
export class BufferWriter {
  private buffer = Buffer.allocUnsafe(1024);
  private length = 0;

  /** Appends the text as UTF-8. `bytesToCome` is a guess at how much will follow, so that the buffer seldom grows. */
  write(text: string, bytesToCome = 0): void {
    const needed = this.length + Buffer.byteLength(text);
    if (needed > this.buffer.length) {
      const size = Math.ceil(GROWTH * (needed + Math.min(bytesToCome, MAX_GUESS_BYTES)));
      collectGarbageBefore(size);
      const larger = Buffer.allocUnsafe(size);
      this.buffer.copy(larger, 0, 0, this.length);
      this.buffer = larger;
    }
    this.length += this.buffer.write(text, this.length);
  }

  get written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
