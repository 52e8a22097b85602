import { UNRESERVED_REPLY_BYTES } from './memory.js';

const NO_BYTES = Buffer.alloc(0);

/**
 * Collects the body of a reply in one growing buffer. A list of pieces would take a hundred times the size of a body
 * that arrives byte by byte.
 */
export class ReplyBody {
  size = 0;
  /** The length that the reply's headers announced, or 0 if they did not. */
  expected = 0;
  private buffer: Buffer = NO_BYTES;

  constructor(private readonly maxBytes: number) {}

  append(piece: Buffer): void {
    const size = this.size + piece.length;
    // Most bodies come in one piece, and need no copy.
    if (this.size === 0) this.buffer = piece;
    else {
      if (size > this.buffer.length) this.grow(size);
      piece.copy(this.buffer, this.size);
    }
    this.size = size;
  }

  bytes(): Buffer {
    return this.size === this.buffer.length ? this.buffer : this.buffer.subarray(0, this.size);
  }

  clear(): void {
    this.buffer = NO_BYTES;
  }

  /** Grows the buffer in large steps, which is cheap because pages that are never written take no physical memory. */
  private grow(size: number): void {
    const maxSize = size <= this.expected ? this.expected : this.maxBytes;
    // The announced length is allocated only once it has been reserved, which a reply may have to wait for.
    const isReserved = size <= this.expected && this.size > UNRESERVED_REPLY_BYTES;
    const buffer = Buffer.allocUnsafe(isReserved ? maxSize : Math.min(4 * size, maxSize));
    this.buffer.copy(buffer, 0, 0, this.size);
    this.buffer = buffer;
  }
}
