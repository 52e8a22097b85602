import { isAscii } from 'node:buffer';

/** Thrown at whatever is not in the plain form. */
export const NOT_PLAIN = new Error('not in the plain form');

/** A text with its bytes, which are much faster to compare. */
export interface Word {
  text: string;
  bytes: Uint8Array;
}

export function word(text: string): Word {
  return { text, bytes: Buffer.from(text) };
}

/**
 * A place in UTF-8 bytes. A string of the whole document would be one more copy of it, which every text cut
 * from it would keep alive.
 */
export class Cursor {
  at = 0;
  private readonly recentWords: (Word | undefined)[] = new Array<undefined>(128);

  constructor(protected readonly bytes: Buffer) {}

  protected holds({ bytes: expected }: Word, at: number): boolean {
    const { bytes } = this;
    for (let index = 0; index < expected.length; index++)
      if (bytes[at + index] !== expected[index]) return false;
    return true;
  }

  /** Over the few bytes of a usual text, a loop is faster than a call of `indexOf`. */
  protected findByte(byte: number, from: number): number {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++) if (bytes[at] === byte) return at;
    throw NOT_PLAIN;
  }

  protected find(mark: Word, from: number): number {
    let at = this.findByte(mark.bytes[0]!, from);
    while (!this.holds(mark, at)) at = this.findByte(mark.bytes[0]!, at + 1);
    return at;
  }

  protected textBetween(start: number, end: number): string {
    if (end === start + 1) return String.fromCharCode(this.bytes[start]!);
    // Node keeps a long Latin-1 string outside the heap.
    const isLongAscii = end - start > 2 ** 20 && isAscii(this.bytes.subarray(start, end));
    return this.bytes.toString(isLongAscii ? 'latin1' : undefined, start, end);
  }

  /** For tags and member names, which a list repeats in every row. */
  protected wordBetween(start: number, end: number): Word {
    const { bytes, recentWords } = this;
    const slot = ((end - start) * 31 + bytes[start]! * 7 + bytes[end - 1]!) & 127;
    const recent = recentWords[slot];
    if (recent?.bytes.length === end - start && this.holds(recent, start)) return recent;
    return (recentWords[slot] = { text: this.textBetween(start, end), bytes: bytes.subarray(start, end) });
  }
}
