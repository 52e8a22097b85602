import { isAscii } from 'node:buffer';

/**
 * Thrown when the fast reader (`plain-reader.ts`) meets anything that it does not handle. The document is then read
 * again by the general reader.
 */
export const NOT_PLAIN = new Error('not in the plain form');

/** A short text, such as a tag name, together with its UTF-8 bytes, which are much faster to compare. */
export interface XmlToken {
  text: string;
  bytes: Uint8Array;
}

/** Creates the XmlToken for a text. */
export function token(text: string): XmlToken {
  return { text, bytes: Buffer.from(text) };
}

/**
 * A position in a buffer of UTF-8, with methods to match and extract text. It works on bytes because a string of the
 * whole document would be another copy, which every substring would keep alive.
 */
export class Cursor {
  at = 0;
  private readonly recentTokens: (XmlToken | undefined)[] = new Array<undefined>(128);

  constructor(protected readonly bytes: Buffer) {}

  /** Whether the token's bytes occur at offset `at`. */
  protected matchesAt({ bytes: expected }: XmlToken, at: number): boolean {
    const { bytes } = this;
    for (let index = 0; index < expected.length; index++)
      if (bytes[at + index] !== expected[index]) return false;
    return true;
  }

  /** Returns the offset of the next such byte. Texts are usually short, so a loop is faster than calling `indexOf`. */
  protected findByte(byte: number, from: number): number {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++) if (bytes[at] === byte) return at;
    throw NOT_PLAIN;
  }

  protected find(mark: XmlToken, from: number): number {
    let at = this.findByte(mark.bytes[0]!, from);
    while (!this.matchesAt(mark, at)) at = this.findByte(mark.bytes[0]!, at + 1);
    return at;
  }

  protected textBetween(start: number, end: number): string {
    if (end === start + 1) return String.fromCharCode(this.bytes[start]!);
    // Node keeps a long Latin-1 string outside the heap.
    const isLongAscii = end - start > 2 ** 20 && isAscii(this.bytes.subarray(start, end));
    return this.bytes.toString(isLongAscii ? 'latin1' : undefined, start, end);
  }

  /**
   * Returns the bytes in a range as a token. Tokens are cached, because a list repeats its tags and member names in
   * every row.
   */
  protected tokenBetween(start: number, end: number): XmlToken {
    const { bytes, recentTokens } = this;
    const slot = ((end - start) * 31 + bytes[start]! * 7 + bytes[end - 1]!) & 127;
    const recent = recentTokens[slot];
    if (recent?.bytes.length === end - start && this.matchesAt(recent, start)) return recent;
    const created = { text: this.textBetween(start, end), bytes: bytes.subarray(start, end) };
    recentTokens[slot] = created;
    return created;
  }
}
