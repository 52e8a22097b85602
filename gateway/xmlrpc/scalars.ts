import { excerpt, malformed } from './errors.js';
import { fitsInt, RpcBase64, RpcDateTime, RpcDouble, type RpcScalar } from './values.js';

// Each parser gives `undefined` for text that is not of its type.

export function parseInteger(text: string): number | bigint | undefined {
  if (/^-?\d{1,9}$/.test(text)) return Number(text) | 0;
  const digits = text.trim();
  if (!/^[+-]?\d{1,100}$/.test(digits)) return undefined;
  const value = BigInt(digits);
  return fitsInt(value) ? Number(value) : value;
}

export function parseDouble(text: string): RpcDouble | undefined {
  const spelling = text.trim();
  if (/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(spelling)) {
    const value = Number(spelling);
    return Number.isFinite(value) ? new RpcDouble(value) : undefined;
  }
  if (/^[+-]?nan$/i.test(spelling)) return new RpcDouble(NaN);
  if (/^[+-]?inf(?:inity)?$/i.test(spelling))
    return new RpcDouble(spelling[0] === '-' ? -Infinity : Infinity);
  return undefined;
}

const DATE_TIME = /^(\d{4})-?(\d\d)-?(\d\d)[T ](\d\d):?(\d\d):?(\d\d)([.,]\d+)?(Z|[+-]\d\d(?::?\d\d)?)?$/;

export function parseDateTime(text: string): RpcDateTime | undefined {
  const match = DATE_TIME.exec(text.trim());
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, fraction = '', zone = ''] = match;
  return new RpcDateTime(`${year}-${month}-${day}T${hour}:${minute}:${second}${fraction}${zone}`);
}

export function parseBase64(text: string): RpcBase64 | undefined {
  const compact = text.replace(/[ \t\r\n]+/g, '');
  if (!/^[A-Za-z0-9+/]*={0,2}$/.test(compact)) return undefined;
  const remainder = compact.length % 4;
  if (remainder === 0) return new RpcBase64(compact);
  if (remainder === 1 || compact.endsWith('=')) return undefined;
  return new RpcBase64(compact + '='.repeat(4 - remainder));
}

function parseI8(text: string): bigint | undefined {
  const value = parseInteger(text);
  return value === undefined ? undefined : BigInt(value);
}

function parseBoolean(text: string): boolean | undefined {
  const word = text.trim().toLowerCase();
  if (word === '1' || word === 'true') return true;
  return word === '0' || word === 'false' ? false : undefined;
}

function parseNil(text: string): null | undefined {
  return text.trim() === '' ? null : undefined;
}

type ScalarParser = (text: string) => RpcScalar | undefined;

const EXTENSIONS: [string, ScalarParser][] = [
  ['nil', parseNil],
  ['i1', parseInteger],
  ['i2', parseInteger],
  ['i8', parseI8],
  ['float', parseDouble],
];

const PARSERS = new Map<string, ScalarParser>([
  ['string', (text) => text],
  ['int', parseInteger],
  ['i4', parseInteger],
  ['boolean', parseBoolean],
  ['double', parseDouble],
  ['dateTime.iso8601', parseDateTime],
  ['base64', parseBase64],
  ...EXTENSIONS,
  ...EXTENSIONS.map(([tag, parse]): [string, ScalarParser] => [`ex:${tag}`, parse]),
]);

export function isScalarTag(tag: string): boolean {
  return PARSERS.has(tag);
}

/** The one conversion from an element's text to its value, shared by both readers. */
export function readScalar(tag: string, text: string): RpcScalar {
  const parse = PARSERS.get(tag);
  if (!parse) throw malformed(`${excerpt(tag)} is not an XML-RPC type`);
  const value = parse(text);
  if (value === undefined) throw malformed(`${excerpt(text)} is not a valid <${tag}>`);
  return value;
}
