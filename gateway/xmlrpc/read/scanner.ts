import type { HeapEstimate } from './heap-estimate.js';
import { Cursor, NOT_PLAIN, type XmlToken, token } from './cursor.js';
import { unescapeText } from '../text.js';
import { isRestOfTag } from './well-formed.js';

const OPEN = 0x3c; // <
const CLOSE = 0x3e; // >
const SLASH = 0x2f;
const BANG = 0x21;

const COMMENT = { start: token('<!--'), end: token('-->') };
const CDATA = { start: token('<![CDATA['), end: token(']]>') };

// The estimated heap cost of appending one more piece to a string.
const PIECE_BYTES = 64;
// Above this length, a tag is left to the general reader, and the cost of copying a text is taken into account.
const LONG_BYTES = 2 ** 16;

const isSpace = (byte?: number): boolean => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
const endsName = (byte?: number): boolean => byte === CLOSE || byte === SLASH || isSpace(byte);
const isQuote = (byte?: number): boolean => byte === 0x22 || byte === 0x27;

/**
 * The tokenizer of the fast reader. It steps through the tags and texts of a document, and skips comments and
 * attributes. Its methods throw NOT_PLAIN for markup that it does not handle.
 */
export class Scanner extends Cursor {
  /** Whether the tag that was opened last closed itself, as `<nil/>` does. */
  isEmpty = false;

  constructor(
    bytes: Buffer,
    readonly heap: HeapEstimate,
  ) {
    super(bytes);
  }

  /** Consumes the given opening tag if it comes next, and returns whether it did. */
  open(tag: XmlToken): boolean {
    const start = this.skipBlank();
    const end = start + 1 + tag.bytes.length;
    if (this.bytes[start] !== OPEN || !this.matchesAt(tag, start + 1) || !endsName(this.bytes[end]))
      return false;
    this.finishTag(end);
    return true;
  }

  /**
   * Consumes the next opening tag, and returns its name. If something else comes next, it returns undefined and does
   * not move.
   */
  openAny(): XmlToken | undefined {
    const { bytes, at } = this;
    const start = this.skipBlank() + 1;
    if (bytes[start - 1] !== OPEN || bytes[start] === SLASH || bytes[start] === BANG) {
      this.at = at;
      return undefined;
    }
    let end = start;
    while (end < bytes.length && !endsName(bytes[end])) end++;
    if (end - start > LONG_BYTES) throw NOT_PLAIN;
    this.finishTag(end);
    return this.tokenBetween(start, end);
  }

  /** Consumes the given closing tag, which must come next. */
  close(tag: XmlToken): void {
    const { bytes } = this;
    const start = this.skipBlank();
    if (bytes[start] !== OPEN || bytes[start + 1] !== SLASH || !this.matchesAt(tag, start + 2))
      throw NOT_PLAIN;
    let end = start + 2 + tag.bytes.length;
    while (isSpace(bytes[end])) end++;
    if (bytes[end] !== CLOSE) throw NOT_PLAIN;
    this.at = end + 1;
  }

  /**
   * Reads the text of the element that was opened last, and consumes its closing tag. `isRepeated` caches the text,
   * which pays off for member names.
   */
  readText(tag: XmlToken, isRepeated = false): string {
    if (this.isEmpty) return '';
    let text = this.readCharacters(isRepeated);
    while (this.bytes[this.at + 1] === BANG) {
      this.heap.add(PIECE_BYTES);
      if (!this.skipComment()) text += this.readCdata();
      text += this.readCharacters(isRepeated);
    }
    this.close(tag);
    return text;
  }

  /**
   * Compacts a long base64 text in place: moves its white space to the front, and skips it. That saves two copies of a
   * large file, a tenth of the peak memory of a download. The document keeps its meaning, so the general reader can
   * still read it afterwards.
   */
  compactBase64(): void {
    const { bytes, at } = this;
    const end = bytes.indexOf(OPEN, at);
    if (this.isEmpty || end - at <= LONG_BYTES || bytes.subarray(at, end).includes('&')) return;
    this.at = end;
    for (let from = end - 1; from >= at; from--) {
      if (isSpace(bytes[from])) continue;
      this.at--;
      bytes[this.at] = bytes[from]!;
    }
    bytes.fill(' ', at, this.at);
  }

  private readCharacters(isRepeated: boolean): string {
    const start = this.at;
    const end = this.findByte(OPEN, start);
    this.at = end;
    if (end === start) return '';
    // Resolving character references makes a copy of the text.
    const isCopied = end - start > LONG_BYTES && this.bytes.subarray(start, end).includes('&');
    this.heap.addText((end - start) * (isCopied ? 2 : 1));
    return unescapeText(isRepeated ? this.tokenBetween(start, end).text : this.textBetween(start, end));
  }

  private readCdata(): string {
    if (!this.matchesAt(CDATA.start, this.at)) throw NOT_PLAIN;
    const start = this.at + CDATA.start.bytes.length;
    const end = this.find(CDATA.end, start);
    this.at = end + CDATA.end.bytes.length;
    this.heap.addText(end - start);
    return this.textBetween(start, end);
  }

  private finishTag(nameEnd: number): void {
    const end = this.bytes[nameEnd] === CLOSE ? nameEnd : this.skipAttributes(nameEnd);
    this.isEmpty = this.bytes[end - 1] === SLASH;
    this.at = end + 1;
  }

  private skipAttributes(start: number): number {
    const { bytes } = this;
    let end = start;
    for (; bytes[end] !== CLOSE; end++) {
      if (end >= bytes.length) throw NOT_PLAIN;
      if (isQuote(bytes[end])) end = this.findByte(bytes[end]!, end + 1);
    }
    if (end - start > LONG_BYTES || !isRestOfTag(this.tokenBetween(start, end).text)) throw NOT_PLAIN;
    return end;
  }

  private skipBlank(): number {
    const { bytes, at } = this;
    // Most tags follow the one before directly.
    if (bytes[at] === OPEN && bytes[at + 1] !== BANG) return at;
    do {
      while (isSpace(bytes[this.at])) this.at++;
    } while (this.skipComment());
    return this.at;
  }

  private skipComment(): boolean {
    if (!this.matchesAt(COMMENT.start, this.at)) return false;
    this.at = this.find(COMMENT.end, this.at + COMMENT.start.bytes.length) + COMMENT.end.bytes.length;
    return true;
  }
}
