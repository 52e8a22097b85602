import { fitsInt, RpcBase64, RpcDateTime, RpcDouble } from './values.js';

// Parsers for the text of XML-RPC scalars. Each returns undefined for text that is not of its type.

/** Parses a decimal integer. Returns a number if it fits in 32 bits, and otherwise a bigint. */
export function parseInteger(text: string): number | bigint | undefined {
  if (/^-?\d{1,9}$/.test(text)) return Number(text) | 0;
  const digits = text.trim();
  if (!/^[+-]?\d{1,4300}$/.test(digits)) return undefined;
  const value = BigInt(digits);
  return fitsInt(value) ? Number(value) : value;
}

/** Matches a decimal number with an optional sign, fraction and exponent. */
export const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Parses a double, including NaN and the infinities. A decimal number that overflows a double is rejected. */
export function parseDouble(text: string): RpcDouble | undefined {
  const spelling = text.trim();
  if (DECIMAL.test(spelling)) {
    const value = Number(spelling);
    return Number.isFinite(value) ? new RpcDouble(value) : undefined;
  }
  if (/^[+-]?nan$/i.test(spelling)) return new RpcDouble(NaN);
  if (/^[+-]?inf(?:inity)?$/i.test(spelling))
    return new RpcDouble(spelling[0] === '-' ? -Infinity : Infinity);
  return undefined;
}

const DATE_TIME = /^(\d{4})-?(\d\d)-?(\d\d)[T ](\d\d):?(\d\d):?(\d\d)([.,]\d+)?(Z|[+-]\d\d(?::?\d\d)?)?$/;

/**
 * Parses an ISO 8601 date and time, with or without separators, into the form `2010-05-07T17:05:55`. A fraction and a
 * zone are preserved. It does not check that the date exists.
 */
export function parseDateTime(text: string): RpcDateTime | undefined {
  const match = DATE_TIME.exec(text.trim());
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction = '', zone = ''] = match;
  return new RpcDateTime(`${year}-${month}-${day}T${hour}:${minute}:${second}${fraction}${zone}`);
}

/** Validates Base64 text, removes its white space, and adds the padding if it has none. */
export function parseBase64(text: string): RpcBase64 | undefined {
  if (!/^[A-Za-z0-9+/ \t\r\n]*(?:=[ \t\r\n]*){0,2}$/.test(text)) return undefined;
  const compact = /\s/.test(text) ? withoutSpace(text) : text;
  const remainder = compact.length % 4;
  if (remainder === 0) return new RpcBase64(compact);
  if (remainder === 1 || compact.endsWith('=')) return undefined;
  return new RpcBase64(compact + '='.repeat(4 - remainder));
}

/** Removes the white space from ASCII text. It avoids `replace`, which would allocate a piece for each gap. */
function withoutSpace(text: string): string {
  const bytes = Buffer.from(text, 'latin1');
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at]! <= 0x20) continue;
    bytes[length] = bytes[at]!;
    length++;
  }
  return bytes.toString('latin1', 0, length);
}
