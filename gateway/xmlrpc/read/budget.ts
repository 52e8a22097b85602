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
export class Budget {
  private bytesPerCharacter = 1;

  constructor(
    document: Buffer,
    private bytesLeft: number,
  ) {
    // No text of a smaller one can be too much.
    if (document.length * MOST_PER_BYTE > bytesLeft) this.weigh(document);
  }

  spend(bytes: number): void {
    if ((this.bytesLeft -= bytes) < 0) throw tooBigForHeap();
  }

  spendOnText(length: number): void {
    this.spend(length * this.bytesPerCharacter);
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
    this.spendOnText(escapes);
  }
}
