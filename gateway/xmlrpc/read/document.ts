import {
  canonicalCharset,
  charsetOfContentType,
  decodeStrictly,
  isAlreadyUtf8,
  sniffCharset,
} from '../charset.js';
import { DecodeError, excerpt, malformed, tooBigForHeap } from '../errors.js';

/** Options for converting a body to UTF-8. */
export interface CharsetOptions {
  /** The Content-Type header. Only its charset matters. */
  contentType?: string | undefined;
  /** The charset to try for text that is invalid in the document's own charset. */
  fallbackCharset?: string | undefined;
  /** The name that error messages use for `fallbackCharset`. */
  fallbackSetting?: string;
  /** A reply is rejected if it is estimated to need more bytes of heap than this. */
  maxHeapBytes?: number;
}

/**
 * A body to search in. A short one is converted to a Latin-1 string, which is faster to search and has the same
 * offsets. For a long one, the copy would cost more than it saves.
 */
type Haystack = Buffer | string;
const SHORT_BYTES = 4096;

// The estimated heap cost of converting a charset: for each byte, and for each run of text that is tried in two
// charsets.
const CONVERTED_BYTES = 3;
const RUN_BYTES = 256;

/**
 * Extracts the root element from a body, and returns it as valid UTF-8. Stray output before or after it is ignored, and
 * may be in any charset. Throws a DecodeError.
 */
export function extractDocument(body: Buffer, rootName: string, options: CharsetOptions): Buffer {
  if (body.length === 0) throw new DecodeError('empty', 'it is empty');
  const sniffed = sniffCharset(body);
  const bytes = sniffed?.charset.startsWith('UTF-16') ? utf16ToUtf8(body, sniffed.charset, options) : body;

  const haystack = bytes.length <= SHORT_BYTES ? bytes.toString('latin1') : bytes;
  const root = qualifiedRootName(haystack, rootName);
  const start = findRoot(haystack, root);
  const prolog = bytes.toString('latin1', 0, start);
  if (/<!DOCTYPE/i.test(prolog)) throw new DecodeError('doctype', 'it has a DOCTYPE, which is refused');
  const document = bytes.subarray(start, findEnd(haystack, root, start));

  const charset = sniffed ? 'UTF-8' : declaredCharset(options.contentType, prolog);
  if (isAlreadyUtf8(document, charset)) return document;
  if (charset !== 'UTF-8' || options.fallbackCharset) assertConvertible(document, options);
  const text = decodeStrictly(document, charset) ?? decodeMixed(document, charset, options);
  if (text !== undefined) return Buffer.from(text);
  const cause = canonicalCharset(charset)
    ? `bytes that are not valid ${charset}`
    : `the unknown charset ${charset}`;
  throw new DecodeError(
    'charset',
    `it has ${cause}; set ${options.fallbackSetting ?? 'fallbackCharset'} to what the server uses, such as windows-1252`,
  );
}

function assertConvertible({ length }: Buffer, { maxHeapBytes = Infinity }: CharsetOptions): void {
  if (length * CONVERTED_BYTES > maxHeapBytes) throw tooBigForHeap();
}

function utf16ToUtf8(body: Buffer, charset: string, options: CharsetOptions): Buffer {
  assertConvertible(body, options);
  const text = decodeStrictly(body, charset);
  if (text === undefined) throw new DecodeError('charset', `it is truncated or not valid ${charset}`);
  return Buffer.from(text);
}

/** Returns the name of the root element with the namespace prefix that the document uses for it, if any. */
function qualifiedRootName(bytes: Haystack, root: string): string {
  if (bytes.includes(`<${root}`)) return root;
  return new RegExp(`<([\\w.-]+:${root})`).exec(bytes.toString('latin1', 0, SHORT_BYTES))?.[1] ?? root;
}

function findRoot(bytes: Haystack, root: string): number {
  let start = bytes.indexOf(`<${root}`);
  let scanned = 0;
  while (start !== -1) {
    // A comment before the root may mention it.
    const comment = (typeof bytes === 'string' ? bytes.slice(0, start) : bytes.subarray(0, start)).indexOf(
      '<!--',
      scanned,
    );
    const commentEnd = comment === -1 ? -1 : bytes.indexOf('-->', comment + 4);
    if (commentEnd === -1) return start;
    scanned = commentEnd + 3;
    if (scanned > start) start = bytes.indexOf(`<${root}`, scanned);
  }
  throw new DecodeError('not-xmlrpc', `it has no <${root}> element, so it is not XML-RPC`);
}

function findEnd(bytes: Haystack, root: string, start: number): number {
  const closingTag = bytes.lastIndexOf(`</${root}`);
  const end = closingTag < start ? 0 : bytes.indexOf('>', closingTag) + 1;
  if (end === 0) throw new DecodeError('truncated', `it is truncated: </${root}> never comes`);
  if (bytes.includes(`<${root}`, end)) throw malformed(`a second <${root}> follows the first`);
  return end;
}

/** Returns the charset that the Content-Type names, or else the one in the XML declaration, or else UTF-8. */
function declaredCharset(contentType: string | undefined, prolog: string): string {
  const declaration = prolog.slice(Math.max(0, prolog.lastIndexOf('<?xml '))).slice(0, 200);
  const label = /<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/.exec(declaration)?.[1];
  const declared = label && (canonicalCharset(label) ?? excerpt(label));
  // The root tag was found with one byte for each character, so a label of UTF-16 must be wrong.
  const names = [charsetOfContentType(contentType), declared];
  return names.find((name) => name && !name.startsWith('UTF-16')) ?? 'UTF-8';
}

/**
 * Decodes each run of text separately, in `charset` or else in the fallback charset. A server that passes bytes on
 * unchecked can mix charsets within one reply.
 */
function decodeMixed(
  bytes: Buffer,
  charset: string,
  { fallbackCharset, maxHeapBytes = Infinity }: CharsetOptions,
): string | undefined {
  let heapBytesLeft = maxHeapBytes;
  const fallback = canonicalCharset(fallbackCharset);
  if (!fallback) return undefined;
  const raw = bytes.toString('latin1');
  let text = '';
  let end = 0;
  for (const { 0: run, index } of raw.matchAll(/[\x80-\xff][^<]*/g)) {
    heapBytesLeft -= RUN_BYTES;
    if (heapBytesLeft < 0) throw tooBigForHeap();
    const runBytes = bytes.subarray(index, index + run.length);
    const decoded = decodeStrictly(runBytes, charset) ?? decodeStrictly(runBytes, fallback);
    if (decoded === undefined) return undefined;
    text += raw.slice(end, index) + decoded;
    end = index + run.length;
  }
  return text + raw.slice(end);
}
