import { excerpt, malformed } from '../errors.js';
import { DECIMAL, parseBase64, parseDateTime, parseDouble, parseInteger } from '../scalars.js';
import { RpcDateTime, type RpcScalar } from '../values.js';
import { localName } from './well-formed.js';

// How each type's text is read from a peer, which cannot be asked to write it better.

type ScalarReader = (text: string) => RpcScalar | undefined;

// No number or date needs more, and rewriting a long text costs many times its size.
const MAX_NUMERIC_LENGTH = 400;

const readInteger = (text: string): number | bigint | undefined =>
  parseInteger(text) ?? parseInteger(withPlainDigits(text));

const readDouble: ScalarReader = (text) => parseDouble(text) ?? parseDouble(withPlainDigits(text));

const readBase64: ScalarReader = (text) => parseBase64(text) ?? parseBase64(text.replace(/=[=\s]{0,8}$/, ''));

function readLong(text: string): bigint | undefined {
  const value = readInteger(text);
  return value === undefined ? undefined : BigInt(value);
}

/** Stays text, as a double would round it. */
function readDecimal(text: string): string | undefined {
  const digits = withPlainDigits(text.trim());
  return DECIMAL.test(digits) || parseDouble(digits) ? digits : undefined;
}

function readBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if (word === '1' || word === 'true') return true;
  return word === '0' || word === 'false' ? false : undefined;
}

/** A date in a form of the server's own, such as a day without a time, stays as it was written. */
function readDateTime(text: string): RpcDateTime | null | undefined {
  const written = text.trim();
  if (written === '') return null;
  if (written.length > MAX_NUMERIC_LENGTH) return undefined;
  const date = parseDateTime(written) ?? parseDateTime(written.replace(/(?<=[-T :])\d(?!\d)/g, '0$&'));
  return date ?? (/\d{4}/.test(written) ? new RpcDateTime(written) : undefined);
}

/** Takes `1_000`, and the digits of a server's locale. */
function withPlainDigits(text: string): string {
  if (text.length > MAX_NUMERIC_LENGTH) return text;
  return text.replace(/(?![0-9])\p{Nd}/gu, digitValue).replace(/(?<=\d)_(?=\d)/g, '');
}

/** Unicode keeps each script's digits in a row, from zero to nine. */
function digitValue(digit: string): string {
  const code = digit.codePointAt(0)!;
  let zero = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
  return String((code - zero) % 10);
}

const READERS = new Map<string, ScalarReader>([
  ['string', (text) => text],
  ['int', readInteger],
  ['i4', readInteger],
  ['boolean', readBoolean],
  ['double', readDouble],
  ['dateTime.iso8601', readDateTime],
  ['base64', readBase64],
  // Apache's extensions.
  ['nil', (text) => (text.trim() === '' ? null : undefined)],
  ['i1', readInteger],
  ['i2', readInteger],
  ['i8', readLong],
  ['biginteger', readLong],
  ['float', readDouble],
  ['bigdecimal', readDecimal],
  ['dateTime', readDateTime],
  ['serializable', readBase64],
]);

const readerFor = (tag: string): ScalarReader | undefined => READERS.get(tag) ?? READERS.get(localName(tag));

export function isScalarTag(tag: string): boolean {
  return readerFor(tag) !== undefined;
}

/** The one conversion from an element's text to its value, shared by both readers. */
export function readScalar(tag: string, text: string): RpcScalar {
  const read = readerFor(tag);
  if (!read) throw malformed(`${excerpt(tag)} is not an XML-RPC type`);
  const value = read(text);
  if (value === undefined) throw malformed(`${excerpt(text)} is not a valid <${tag}>`);
  return value;
}
