import type { Json } from '../support/json.js';
import { parseBase64, parseDateTime, parseDouble, parseInteger } from '../xmlrpc/scalars.js';
import { findForbiddenCharacter } from '../xmlrpc/text.js';
import { fitsI8, fitsInt, RpcDouble, type RpcScalar, type RpcType } from '../xmlrpc/values.js';
import { isExactNumber } from './json-text.js';

/**
 * The reason why a value cannot be converted to a type. Converters return it in place of the value, and never throw it.
 */
export class ConversionFailure {
  constructor(readonly detail: string) {}
}

/** The XML-RPC types other than array and struct. */
export type ScalarType = Exclude<RpcType, 'array' | 'struct'>;

// The spellings of booleans that HTML forms, query strings and PowerShell use.
const BOOLEAN_WORDS = new Map([
  ['true', true],
  ['on', true],
  ['1', true],
  ['false', false],
  ['off', false],
  ['0', false],
]);

/**
 * For each scalar type, the function that converts a JSON value to it without loss. Numbers and booleans may also be
 * given as text.
 */
export const jsonToScalar: Record<ScalarType, (json: Json) => RpcScalar | ConversionFailure> = {
  string(json) {
    if (typeof json !== 'string') return new ConversionFailure('Must be a string.');
    const forbidden = findForbiddenCharacter(json);
    return forbidden
      ? new ConversionFailure(`Holds the character ${forbidden}, which XML cannot carry.`)
      : json;
  },
  int(json) {
    const value = typeof json === 'string' ? parseInteger(json) : json;
    if (typeof value !== 'bigint' && !Number.isInteger(value))
      return new ConversionFailure('Must be an integer.');
    if (fitsInt(value as number | bigint)) return Number(value) | 0;
    return new ConversionFailure('Must fit a 32-bit integer, from -2147483648 to 2147483647.');
  },
  i8(json) {
    const value = typeof json === 'string' ? parseInteger(json) : json;
    if (typeof value !== 'bigint' && !Number.isInteger(value))
      return new ConversionFailure('Must be an integer.');
    if (typeof value === 'number' && !Number.isSafeInteger(value)) {
      return new ConversionFailure(
        'Is beyond 2^53, where JSON numbers lose digits. Write it as {"$i8": "digits"}.',
      );
    }
    const long = BigInt(value as number | bigint);
    return fitsI8(long) ? long : new ConversionFailure('Must fit a 64-bit integer.');
  },
  double(json) {
    if (typeof json === 'number') return new RpcDouble(json);
    const value = typeof json === 'string' ? parseDouble(json) : undefined;
    if (!value) return new ConversionFailure('Must be a number.');
    const isExact = !Number.isFinite(value.value) || isExactNumber((json as string).trim());
    return isExact ? value : new ConversionFailure('Has more digits than a double can hold.');
  },
  boolean(json) {
    if (typeof json === 'boolean') return json;
    const word = typeof json === 'object' ? '' : String(json).trim().toLowerCase();
    return BOOLEAN_WORDS.get(word) ?? new ConversionFailure('Must be true or false.');
  },
  dateTime(json) {
    const value = typeof json === 'string' ? parseDateTime(json) : undefined;
    if (value && isValidDate(value.text)) return value;
    return new ConversionFailure('Must be a date and time such as "2010-05-07T17:05:55".');
  },
  base64(json) {
    return (
      (typeof json === 'string' ? parseBase64(json) : undefined) ??
      new ConversionFailure('Must be base64 text.')
    );
  },
  nil: (json) => (json === null ? null : new ConversionFailure('Must be null.')),
};

function isValidDate(text: string): boolean {
  // Some servers write all zeros for "no date", and what they send must be sendable back.
  if (text.startsWith('0000-00-00T00:00:00')) return true;
  const withoutLeapSecond = text.slice(0, 19).replace(/60$/, '59');
  return new Date(`${withoutLeapSecond}Z`).toJSON()?.startsWith(withoutLeapSecond) ?? false;
}
