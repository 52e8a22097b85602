import { isAscii, isUtf8 } from 'node:buffer';

// TextDecoder treats Latin-1 and ASCII as windows-1252, which would change or invent characters, so they are handled
// here.
const LATIN_1 = /^(?:iso[-_]?8859[-_]?1|latin[-_]?1|l1)$/i;
const ASCII = /^(?:us[-_])?ascii$/i;

/** Returns the canonical name of a charset, or undefined if the label is not a known charset. */
export function canonicalCharset(label: string | undefined): string | undefined {
  if (!label) return undefined;
  if (/^utf[-_]?8$/i.test(label)) return 'UTF-8';
  if (LATIN_1.test(label)) return 'ISO-8859-1';
  if (ASCII.test(label)) return 'US-ASCII';
  try {
    return new TextDecoder(label).encoding.toUpperCase();
  } catch {
    return undefined;
  }
}

/** Returns the canonical name of the charset in a Content-Type header, or undefined if it names no known one. */
export function charsetOfContentType(contentType: string | undefined): string | undefined {
  return canonicalCharset(contentType && /;\s*charset\s*=\s*["']?([^\s"';,]+)/i.exec(contentType)?.[1]);
}

/**
 * Detects a charset from the first bytes: from a byte order mark, or from the zero bytes of ASCII characters in UTF-16.
 */
export function sniffCharset(bytes: Buffer): { charset: string; bomLength: number } | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return { charset: 'UTF-8', bomLength: 3 };
  if (first === 0xff && second === 0xfe) return { charset: 'UTF-16LE', bomLength: 2 };
  if (first === 0xfe && second === 0xff) return { charset: 'UTF-16BE', bomLength: 2 };
  if (first && second === 0 && bytes[3] === 0) return { charset: 'UTF-16LE', bomLength: 0 };
  if (first === 0 && second && third === 0) return { charset: 'UTF-16BE', bomLength: 0 };
  return undefined;
}

/** Whether the bytes are valid in `charset` and can be read as UTF-8 without conversion. */
export function isAlreadyUtf8(bytes: Buffer, charset: string): boolean {
  // Some servers label UTF-8 as ASCII. Bytes above 127 have no meaning in ASCII, so reading them as UTF-8 is safe.
  if (charset === 'UTF-8' || charset === 'US-ASCII') return isUtf8(bytes);
  return charset === 'ISO-8859-1' && isAscii(bytes);
}

/** Decodes bytes to text. Returns undefined if they are invalid in the charset, and never substitutes a character. */
export function decodeStrictly(bytes: Buffer, charset: string): string | undefined {
  if (isAlreadyUtf8(bytes, charset)) return bytes.toString();
  if (charset === 'UTF-8' || charset === 'US-ASCII') return undefined;
  if (charset === 'ISO-8859-1') return bytes.toString('latin1');
  try {
    // Streaming mode avoids a fast path in some Node versions that reads windows-1252 as Latin-1.
    const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/**
 * Decodes a file or a request body in the charset that `sniffCharset` detects, or else in `charset`. Returns undefined
 * if the bytes are invalid.
 */
export function decodeWithBom(bytes: Buffer, charset = 'UTF-8'): string | undefined {
  const sniffed = sniffCharset(bytes);
  if (!sniffed) return decodeStrictly(bytes, charset);
  return decodeStrictly(bytes.subarray(sniffed.bomLength), sniffed.charset);
}
