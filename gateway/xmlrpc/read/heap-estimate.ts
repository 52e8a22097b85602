import { tooBigForHeap } from '../errors.js';

// JSON writes a control character as \u0001.
const MOST_PER_BYTE = 12;
const FIRST_WIDE_LEAD = 0xc4;
const AMPERSAND = 0x26;
const HASH = 0x23;
const SEMICOLON = 0x3b;

/** The characters that JSON adds for each byte. */
const ESCAPE_LENGTHS = Uint8Array.from(
  { length: 256 },
  (_, byte) => JSON.stringify(String.fromCharCode(byte)).length - 3,
);

/** Estimates what a document's values and their JSON take on the heap, and ends the reading at a limit. */
export class HeapEstimate {
  bytes = 0;
  private bytesPerCharacter = 1;

  constructor(
    document: Buffer,
    private readonly maxBytes: number,
  ) {
    // No text of a smaller one can be too much.
    if (document.length * MOST_PER_BYTE > maxBytes) this.weigh(document);
  }

  add(bytes: number): void {
    if ((this.bytes += bytes) > this.maxBytes) throw tooBigForHeap();
  }

  addText(length: number): void {
    this.add(length * this.bytesPerCharacter);
  }

  /** One character beyond Latin-1 doubles the whole JSON text. */
  private weigh(document: Buffer): void {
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
