import { EncodeError } from './errors.js';
import { faultToValue } from './structs.js';
import { escapeText } from './text.js';
import { fitsI8, fitsInt, RpcBase64, RpcDateTime, RpcDouble } from './values.js';
import type { RpcCall, RpcReply, RpcValue } from './values.js';

/** The spellings in which implementations differ. */
export interface Dialect {
  intTag: 'int' | 'i4';
  formatText: (text: string) => string;
  formatDouble: (value: number) => string;
}

const STANDARD: Dialect = { intTag: 'int', formatText: escapeText, formatDouble };

export const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';

export function encodeCall({ method, params }: RpcCall): string {
  let xml = `${DECLARATION}<methodCall><methodName>${escapeText(method)}</methodName><params>`;
  for (const param of params) xml += `<param>${encodeValue(param, STANDARD)}</param>`;
  return `${xml}</params></methodCall>`;
}

export function encodeReply(reply: RpcReply, dialect: Dialect = STANDARD): string {
  const content = reply.fault
    ? `<fault>${encodeValue(faultToValue(reply.fault), dialect)}</fault>`
    : `<params><param>${encodeValue(reply.value, dialect)}</param></params>`;
  return `${DECLARATION}<methodResponse>${content}</methodResponse>`;
}

function encodeValue(value: RpcValue, dialect: Dialect): string {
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
    return scalar('i8', String(value));
  }
  if (value === null) return '<value><nil/></value>';
  if (value instanceof RpcDouble) return scalar('double', dialect.formatDouble(value.value));
  if (value instanceof RpcBase64) return scalar('base64', escapeText(value.text));
  if (value instanceof RpcDateTime) {
    return scalar('dateTime.iso8601', escapeText(value.text.replace(/^(\d{4})-(\d\d)-/, '$1$2')));
  }
  if (Array.isArray(value)) {
    const items = value.map((item) => encodeValue(item, dialect));
    return `<value><array><data>${items.join('')}</data></array></value>`;
  }
  let members = '';
  for (const [name, member] of value) {
    members += `<member><name>${dialect.formatText(name)}</name>${encodeValue(member, dialect)}</member>`;
  }
  return `<value><struct>${members}</struct></value>`;
}

function scalar(tag: string, text: string): string {
  return `<value><${tag}>${text}</${tag}></value>`;
}

/** The shortest digits that give the same double, written out: the spec allows no exponent. */
function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const [mantissa = '', exponent] = Math.abs(value).toExponential().split('e');
  const digits = mantissa.replace('.', '');
  const point = Number(exponent) + 1;
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`;
  return `${sign}${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`;
}
