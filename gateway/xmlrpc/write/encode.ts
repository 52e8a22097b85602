import { EncodeError } from '../errors.js';
import { faultToValue } from '../structs.js';
import { escapeText } from '../text.js';
import { fitsI8, fitsInt, RpcBase64, RpcDateTime, RpcDouble } from '../values.js';
import type { RpcCall, RpcReply, RpcValue } from '../values.js';

/** The ways of writing values in which XML-RPC implementations differ. */
export interface Dialect {
  intTag: 'int' | 'i4';
  formatText: (text: string) => string;
  formatDouble: (value: number) => string;
}

/** Everything in which the encoding of a call can differ between servers. Each function may throw an EncodeError. */
export interface CallDialect extends Dialect {
  /** The XML declaration and the opening tag of the root element. */
  opening: string;
  extensionTag: (type: 'nil' | 'i8') => string;
  adaptDate: (text: string) => string;
}

/** The XML declaration of a UTF-8 document. */
export const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';

/** The default dialect: UTF-8, unprefixed `<nil/>` and `<i8>`, and dates with their fraction and zone as given. */
export const STANDARD: CallDialect = {
  intTag: 'int',
  formatText: escapeText,
  formatDouble,
  opening: `${DECLARATION}<methodCall>`,
  extensionTag: (type) => type,
  adaptDate: (text) => text,
};

/**
 * Serializes a call as a `methodCall` document, to be sent as UTF-8. Throws an `EncodeError` for a value that XML-RPC
 * cannot carry.
 *
 * @example
 * ```ts
 * import { encodeCall } from 'nmm-gateway';
 *
 * const xml = encodeCall({ method: 'add', params: [2, 3] });
 * console.log(xml.includes('<methodName>add</methodName>')); // true
 * ```
 */
export function encodeCall(call: RpcCall): string {
  return encodeCallIn(STANDARD, call);
}

/** Serializes a call as `encodeCall` does, but in the given dialect. */
export function encodeCallIn(dialect: CallDialect, { method, params }: RpcCall): string {
  let xml = `${dialect.opening}<methodName>${dialect.formatText(method)}</methodName><params>`;
  let index = 0;
  for (const param of params) {
    xml += `<param>${encodePart(index, param, dialect)}</param>`;
    index++;
  }
  return `${xml}</params></methodCall>`;
}

/**
 * Serializes a result or a fault as a `methodResponse` document, as a server does. `spellings` imitates another
 * implementation's way of writing values. Throws an `EncodeError` for a value that XML-RPC cannot carry.
 *
 * @example
 * ```ts
 * import { encodeReply } from 'nmm-gateway';
 *
 * const success = encodeReply({ value: 5 });
 * const failure = encodeReply({ fault: { code: -32601, string: 'No such method' } });
 * ```
 */
export function encodeReply(reply: RpcReply, spellings?: Dialect): string {
  const dialect = { ...STANDARD, ...spellings };
  const content = reply.fault
    ? `<fault>${encodeValue(faultToValue(reply.fault), dialect)}</fault>`
    : `<params><param>${encodeValue(reply.value, dialect)}</param></params>`;
  return `${DECLARATION}<methodResponse>${content}</methodResponse>`;
}

/**
 * Encodes an array item or parameter (`step` is its index) or a struct member (`step` is its name). It adds `step` to
 * the path of any EncodeError that passes through.
 */
function encodePart(step: number | string, value: RpcValue, dialect: CallDialect): string {
  try {
    if (typeof step === 'number') return encodeValue(value, dialect);
    return `<member><name>${dialect.formatText(step)}</name>${encodeValue(value, dialect)}</member>`;
  } catch (error) {
    if (error instanceof EncodeError) error.path.unshift(step);
    throw error;
  }
}

function encodeValue(value: RpcValue, dialect: CallDialect): string {
  if (typeof value === 'string') return `<value><string>${dialect.formatText(value)}</string></value>`;
  if (typeof value === 'boolean') {
    return value ? '<value><boolean>1</boolean></value>' : '<value><boolean>0</boolean></value>';
  }
  if (typeof value === 'number') {
    if (!Number.isInteger(value) || !fitsInt(value)) throw new EncodeError(`${value} is not a 32-bit int`);
    return scalar(dialect.intTag, String(value));
  }
  if (typeof value === 'bigint') {
    if (!fitsI8(value)) throw new EncodeError(`${value} is not a 64-bit int`);
    return scalar(dialect.extensionTag('i8'), String(value));
  }
  if (value === null) return `<value><${dialect.extensionTag('nil')}/></value>`;
  if (value instanceof RpcDouble) return scalar('double', dialect.formatDouble(value.value));
  if (value instanceof RpcBase64) return scalar('base64', escapeText(value.text));
  if (value instanceof RpcDateTime) {
    const compact = dialect.adaptDate(value.text).replace(/^(\d{4})-(\d\d)-/, '$1$2');
    return scalar('dateTime.iso8601', escapeText(compact));
  }
  if (Array.isArray(value)) {
    const items = value.map((item, index) => encodePart(index, item, dialect));
    return `<value><array><data>${items.join('')}</data></array></value>`;
  }
  let members = '';
  for (const [name, member] of value) members += encodePart(name, member, dialect);
  return `<value><struct>${members}</struct></value>`;
}

function scalar(tag: string, text: string): string {
  return `<value><${tag}>${text}</${tag}></value>`;
}

/**
 * Formats a double with the fewest digits that round-trip, and without an exponent, which the specification forbids.
 */
function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const [mantissa = '', exponent] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const point = Number(exponent) + 1;
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  return `${sign}${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`;
}
