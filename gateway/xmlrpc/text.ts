import { EncodeError, excerpt, malformed } from './errors.js';

// With the `u` flag, a surrogate without its partner is outside these ranges too.
const NOT_XML = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const NEEDS_CARE = /[^\x20-\x25\x27-\x3B=\x3F-\x7E]/;

// A parser turns a raw carriage return into a line feed, so it travels as a reference.
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

const SLICE_LENGTH = 2 ** 16;

const ENTITIES = new Map([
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

export function nameCharacter(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}

export function escapeText(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  const forbidden = findForbiddenCharacter(text);
  if (forbidden) throw new EncodeError(`XML cannot hold the character ${forbidden}`);
  return text.replace(/[&<>\r]/g, (character) => ESCAPES[character] ?? character);
}

export function unescapeText(text: string): string {
  if (!text.includes('&')) return text;
  const unescaped = text.length > SLICE_LENGTH ? resolveInSlices(text) : resolveReferences(text);
  // Checked on the whole, since some servers write a surrogate pair as two references.
  if (!unescaped.isWellFormed()) throw malformed('a character reference names half of a surrogate pair');
  return unescaped;
}

/** Not `replace` with a function, which is slower and makes more garbage. */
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

/** Millions of joined pieces would take far more heap than their text, so each slice is put aside as bytes. */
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

export function isBlank(text: string): boolean {
  return /^[ \t\r\n]*$/.test(text);
}
