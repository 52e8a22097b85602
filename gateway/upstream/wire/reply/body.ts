import { UNRESERVED_REPLY_BYTES } from './memory.js';

const NO_BYTES = Buffer.alloc(0);

/** Gathers a body in one buffer. A list of its pieces would cost a hundred times a body that comes byte by byte. */
export class ReplyBody {
  size = 0;
  /** What the head announced, if it did. */
  expected = 0;
  private room: Buffer = NO_BYTES;

  constructor(private readonly maxBytes: number) {}

  append(piece: Buffer): void {
    const size = this.size + piece.length;
    // Most bodies come in one piece, and need no copy.
    if (this.size === 0) this.room = piece;
    else {
      if (size > this.room.length) this.grow(size);
      piece.copy(this.room, this.size);
    }
    this.size = size;
  }

  bytes(): Buffer {
    return this.size === this.room.length ? this.room : this.room.subarray(0, this.size);
  }

  clear(): void {
    this.room = NO_BYTES;
  }

  /** In large steps, as room that is never written to takes no memory. */
  private grow(size: number): void {
    const most = size <= this.expected ? this.expected : this.maxBytes;
    // The announced length is allocated only once it has been reserved, which a reply may have to wait for.
    const isReserved = size <= this.expected && this.size > UNRESERVED_REPLY_BYTES;
    const room = Buffer.allocUnsafe(isReserved ? most : Math.min(4 * size, most));
    this.room.copy(room, 0, 0, this.size);
    this.room = room;
  }
}
