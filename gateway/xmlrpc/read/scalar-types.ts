import { excerpt, malformed } from '../errors.js';
import { DECIMAL, parseBase64, parseDateTime, parseDouble, parseInteger } from '../scalars.js';
import { RpcDateTime, type RpcScalar } from '../values.js';
import { localName } from './well-formed.js';

// Converts the text of each scalar type to its value. The readers are lenient, because the gateway cannot change what a
// server writes.

type ScalarReader = (text: string) => RpcScalar | undefined;

// No number or date needs more characters, and normalising a long text takes many times its size in memory.
const MAX_NUMERIC_LENGTH = 400;

const readInteger = (text: string): number | bigint | undefined =>
  parseInteger(text) ?? parseInteger(withPlainDigits(text));

const readDouble: ScalarReader = (text) => parseDouble(text) ?? parseDouble(withPlainDigits(text));

const readBase64: ScalarReader = (text) => parseBase64(text) ?? parseBase64(text.replace(/=[=\s]{0,8}$/, ''));

function readLong(text: string): bigint | undefined {
  const value = readInteger(text);
  return value === undefined ? undefined : BigInt(value);
}

/** Reads a `bigdecimal` as a string, because a double would round it. */
function readDecimal(text: string): string | undefined {
  const digits = withPlainDigits(text.trim());
  return DECIMAL.test(digits) || parseDouble(digits) ? digits : undefined;
}

function readBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if (word === '1' || word === 'true') return true;
  return word === '0' || word === 'false' ? false : undefined;
}

/**
 * Reads a date. An empty one is null, and one in a non-standard form, such as a day without a time, is left as written.
 */
function readDateTime(text: string): RpcDateTime | null | undefined {
  const written = text.trim();
  if (written === '') return null;
  if (written.length > MAX_NUMERIC_LENGTH) return undefined;
  const date = parseDateTime(written) ?? parseDateTime(written.replace(/(?<=[-T :])\d(?!\d)/g, '0$&'));
  return date ?? (/\d{4}/.test(written) ? new RpcDateTime(written) : undefined);
}

/** Converts the digits of other scripts to ASCII, and removes separators as in `1_000`. */
function withPlainDigits(text: string): string {
  if (text.length > MAX_NUMERIC_LENGTH) return text;
  return text.replace(/(?![0-9])\p{Nd}/gu, digitValue).replace(/(?<=\d)_(?=\d)/g, '');
}

/** Returns the ASCII form of a digit. It relies on Unicode giving each script's digits consecutive code points. */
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

/** Whether a tag, with or without a namespace prefix, names a scalar type. */
export function isScalarTag(tag: string): boolean {
  return readerFor(tag) !== undefined;
}

/**
 * Converts the text of a scalar element to its value, for both readers. Throws a DecodeError if the type is unknown or
 * the text is invalid.
 */
export function readScalar(tag: string, text: string): RpcScalar {
  const read = readerFor(tag);
  if (!read) throw malformed(`${excerpt(tag)} is not an XML-RPC type`);
  const value = read(text);
  if (value === undefined) throw malformed(`${excerpt(text)} is not a valid <${tag}>`);
  return value;
}
