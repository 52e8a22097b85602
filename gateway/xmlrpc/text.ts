import { EncodeError, excerpt, malformed } from './errors.js';

// With the `u` flag, a surrogate without its partner is outside these ranges too.
const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
/** Matches anything but the printable ASCII characters that need no escaping. */
const NOT_PLAIN_ASCII = /[^\x20-\x25\x27-\x3B=\x3F-\x7E]/;

// A parser turns a raw carriage return into a line feed, so it is written as a character reference.
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

const SLICE_LENGTH = 2 ** 16;

/** The five entities that XML predefines, with the characters that they stand for. */
export const ENTITIES = new Map([
  ['&amp;', '&'],
  ['&lt;', '<'],
  ['&gt;', '>'],
  ['&quot;', '"'],
  ['&apos;', "'"],
]);

/** Names the first character that XML 1.0 cannot hold even as a reference, such as `U+0000`. */
export function findForbiddenCharacter(text: string): string | undefined {
  const character = NOT_XML.exec(text)?.[0];
  return character && nameCharacter(character);
}

/** Formats a character as its code point, such as `U+00E9`. */
export function nameCharacter(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Escapes a text for XML. Throws an EncodeError for a character that XML cannot hold. */
export function escapeText(text: string): string {
  if (!NOT_PLAIN_ASCII.test(text)) return text;
  const forbidden = findForbiddenCharacter(text);
  if (forbidden) throw new EncodeError(`XML cannot hold the character ${forbidden}`);
  return text.replace(/[&<>\r]/g, (character) => ESCAPES[character] ?? character);
}

/** Resolves the entities and character references in XML text. Throws a DecodeError for an invalid one. */
export function unescapeText(text: string): string {
  if (!text.includes('&')) return text;
  const unescaped = text.length > SLICE_LENGTH ? resolveInSlices(text) : resolveReferences(text);
  // This is checked on the whole text, because some servers write a surrogate pair as two references.
  if (!unescaped.isWellFormed()) throw malformed('a character reference names half of a surrogate pair');
  return unescaped;
}

/** Resolves references with a loop, because `replace` with a callback is slower and makes more garbage. */
function resolveReferences(text: string): string {
  let resolved = '';
  let end = 0;
  for (let start = text.indexOf('&'); start !== -1; start = text.indexOf('&', end)) {
    resolved += text.slice(end, start);
    end = text.indexOf(';', start) + 1;
    resolved += resolveReference(text.slice(start, end));
  }
  return resolved + text.slice(end);
}

/**
 * Resolves the references in a long text slice by slice, and stores each slice as bytes. A string that is joined from
 * millions of pieces would take far more heap than its text.
 */
function resolveInSlices(text: string): string {
  const slices: Buffer[] = [];
  for (let start = 0, end; start < text.length; start = end) {
    end = text.indexOf('&', start + SLICE_LENGTH);
    if (end === -1) end = text.length;
    slices.push(Buffer.from(resolveReferences(text.slice(start, end)), 'utf16le'));
  }
  return Buffer.concat(slices).toString('utf16le');
}

function resolveReference(reference: string): string {
  const entity = ENTITIES.get(reference);
  if (entity !== undefined) return entity;
  if (!/^&#?\w{1,16};$/.test(reference)) throw malformed('its text holds a bare "&"');
  const code = /^&#(\d+|x[\da-f]+);$/i.test(reference) ? Number(`0${reference.slice(2, -1)}`) : Infinity;
  if (code > 0x10ffff) throw malformed(`${excerpt(reference)} is not a reference that XML knows`);
  return String.fromCodePoint(code);
}

/** Whether a text is empty or consists only of XML white space. */
export function isBlank(text: string): boolean {
  return /^[ \t\r\n]*$/.test(text);
}
