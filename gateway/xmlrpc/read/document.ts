import {
  canonicalCharset,
  charsetOfContentType,
  decodeStrictly,
  isAlreadyUtf8,
  sniffCharset,
} from '../charset.js';
import { DecodeError, excerpt, malformed, tooBigForHeap } from '../errors.js';

export interface CharsetOptions {
  /** The Content-Type header. Only its charset matters. */
  contentType?: string | undefined;
  /** Decodes the text that is invalid in the document's own charset. */
  fallbackCharset?: string | undefined;
  /** What an error calls that option. */
  fallbackSetting?: string;
  /** Refuses a reply that would take more bytes of heap than this, by an estimate. */
  maxHeapBytes?: number;
}

/** A short body is searched faster as text, with one character for each byte. A long one is not worth the copy. */
type Haystack = Buffer | string;
const SHORT_BYTES = 4096;

// What converting a charset takes: for each byte, and for each text that is tried in two charsets.
const CONVERTED_BYTES = 3;
const RUN_BYTES = 256;

/** Cuts the root element out of a body, as valid UTF-8. Stray output around it may be in any charset. */
export function extractDocument(body: Buffer, rootName: string, options: CharsetOptions): Buffer {
  if (body.length === 0) throw new DecodeError('empty', 'it is empty');
  const sniffed = sniffCharset(body);
  const bytes = sniffed?.charset.startsWith('UTF-16') ? utf16ToUtf8(body, sniffed.charset, options) : body;

  const haystack = bytes.length <= SHORT_BYTES ? bytes.toString('latin1') : bytes;
  const root = withItsPrefix(haystack, rootName);
  const start = findRoot(haystack, root);
  const prolog = bytes.toString('latin1', 0, start);
  if (/<!DOCTYPE/i.test(prolog)) throw new DecodeError('doctype', 'it has a DOCTYPE, which is refused');
  const document = bytes.subarray(start, findEnd(haystack, root, start));

  const charset = sniffed ? 'UTF-8' : namedCharset(options.contentType, prolog);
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

function withItsPrefix(bytes: Haystack, root: string): string {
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

function namedCharset(contentType: string | undefined, prolog: string): string {
  const declaration = prolog.slice(Math.max(0, prolog.lastIndexOf('<?xml '))).slice(0, 200);
  const label = /<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/.exec(declaration)?.[1];
  const declared = label && (canonicalCharset(label) ?? excerpt(label));
  // The root was found in single bytes, so a claim of UTF-16 is false.
  const names = [charsetOfContentType(contentType), declared];
  return names.find((name) => name && !name.startsWith('UTF-16')) ?? 'UTF-8';
}

/** Falls back text by text: a server that passes bytes unchecked mixes charsets within one reply. */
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
    if ((heapBytesLeft -= RUN_BYTES) < 0) throw tooBigForHeap();
    const runBytes = bytes.subarray(index, index + run.length);
    const decoded = decodeStrictly(runBytes, charset) ?? decodeStrictly(runBytes, fallback);
    if (decoded === undefined) return undefined;
    text += raw.slice(end, index) + decoded;
    end = index + run.length;
  }
  return text + raw.slice(end);
}
