import { tooBigForHeap } from '../errors.js';

// The worst case for one byte: JSON writes a control character as six characters (\u0001), of up to two bytes each.
const MAX_BYTES_PER_BYTE = 12;
/** The lowest UTF-8 lead byte of a character beyond Latin-1. */
const FIRST_WIDE_LEAD = 0xc4;
const AMPERSAND = 0x26;
const HASH = 0x23;
const SEMICOLON = 0x3b;

/** For each byte value, the number of characters that JSON escaping adds. */
const ESCAPE_LENGTHS = Uint8Array.from(
  { length: 256 },
  (_, byte) => JSON.stringify(String.fromCharCode(byte)).length - 3,
);

/**
 * A running estimate of the heap size of a document's values and their JSON. Adding to it throws a DecodeError once it
 * exceeds `maxBytes`.
 */
export class HeapEstimate {
  bytes = 0;
  private bytesPerCharacter = 1;

  constructor(
    document: Buffer,
    private readonly maxBytes: number,
  ) {
    // The text of a smaller document cannot exceed the limit even in the worst case, so the scan is skipped.
    if (document.length * MAX_BYTES_PER_BYTE > maxBytes) this.scanText(document);
  }

  add(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > this.maxBytes) throw tooBigForHeap();
  }

  addText(length: number): void {
    this.add(length * this.bytesPerCharacter);
  }

  /**
   * Scans the document to add the cost of JSON escapes, and to find characters beyond Latin-1. One such character makes
   * V8 store the whole JSON text with two bytes for each character.
   */
  private scanText(document: Buffer): void {
    let escapes = 0;
    for (let at = 0; at < document.length; at++) {
      const byte = document[at]!;
      escapes += ESCAPE_LENGTHS[byte]!;
      const isLongReference =
        byte === AMPERSAND && document[at + 1] === HASH && document[at + 4] !== SEMICOLON;
      if (byte >= FIRST_WIDE_LEAD || isLongReference) this.bytesPerCharacter = 2;
    }
    this.addText(escapes);
  }
}
