import { fitsInt, RpcDateTime, RpcDouble, type RpcScalar, type RpcType } from '../xmlrpc/values.js';
import { offsetToMs } from '../xmlrpc/write/time-zone.js';
import { Refusal } from './json-to-scalar.js';

// Converts between a dateTime and the seconds since 1970 that many servers use in its place.

const FIRST_SECOND = Date.parse('0000-01-01T00:00:00Z') / 1000;
const LAST_SECOND = Date.parse('9999-12-31T23:59:59Z') / 1000;
const MAX_FRACTION_DIGITS = 9;

interface Instant {
  seconds: number;
  /** The decimal digits of the part of a second, without trailing zeros. */
  fraction: string;
}

export function epochToDateTime(epoch: number): RpcDateTime | Refusal {
  const seconds = Math.floor(epoch);
  if (!isInRange(seconds))
    return new Refusal(`Must be seconds since 1970, within the years 0 to 9999, and is ${epoch}.`);
  if (seconds === epoch) return formatInstant({ seconds, fraction: '' });
  // The server's own number of digits is kept, since any further ones would be rounding noise.
  const digits = /\.(\d+)$/.exec(String(epoch))?.[1]?.length ?? MAX_FRACTION_DIGITS;
  const [carry, fraction = ''] = (epoch - seconds).toFixed(Math.min(digits, MAX_FRACTION_DIGITS)).split('.');
  return formatInstant({ seconds: seconds + Number(carry), fraction: fraction.replace(/0+$/, '') });
}

export function dateTimeToEpoch(time: RpcDateTime, wire: RpcType): RpcScalar | Refusal {
  const instant = parseInstant(time);
  if (!instant) return new Refusal('Must be a date and time such as "2023-11-14T22:13:20Z".');
  const { seconds, fraction } = instant;
  if (wire === 'double') return new RpcDouble(seconds + Number(`0.${fraction}`));
  if (fraction) return new Refusal('Must be in whole seconds, since the upstream takes no fraction.');
  if (wire === 'i8') return BigInt(seconds);
  if (fitsInt(seconds)) return seconds;
  return new Refusal('Must be from 1901-12-13T20:45:52Z to 2038-01-19T03:14:07Z, to fit a 32-bit integer.');
}

/**
 * Gives every spelling of one instant the same text, so that a ledger does not take another offset for a change.
 * A time that names no instant is left for `dateTimeToEpoch` to refuse.
 */
export function toUtc(time: RpcDateTime): RpcDateTime {
  const instant = parseInstant(time);
  return instant ? formatInstant(instant) : time;
}

/** A time without a zone is taken to be in UTC. */
function parseInstant({ text }: RpcDateTime): Instant | undefined {
  const [, clock, fraction = '', zone] = /^(.{19})(?:[.,](\d+))?(.*)$/.exec(text) ?? [];
  const offsetMs = zone && zone !== 'Z' ? (offsetToMs(zone) ?? NaN) : 0;
  const seconds = (Date.parse(`${clock}Z`) - offsetMs) / 1000;
  return isInRange(seconds) ? { seconds, fraction: fraction.replace(/0+$/, '') } : undefined;
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/** `toISOString` is several times slower, which shows in a reply with thousands of times. */
function formatInstant({ seconds, fraction }: Instant): RpcDateTime {
  const time = new Date(seconds * 1000);
  const year = String(time.getUTCFullYear()).padStart(4, '0');
  const day = `${year}-${TWO_DIGITS[time.getUTCMonth() + 1]}-${TWO_DIGITS[time.getUTCDate()]}`;
  const clock = `${TWO_DIGITS[time.getUTCHours()]}:${TWO_DIGITS[time.getUTCMinutes()]}:${TWO_DIGITS[time.getUTCSeconds()]}`;
  // Unlike a template, `join` gives one flat string, so the garbage collector need not keep all the pieces.
  return new RpcDateTime([day, 'T', clock, fraction && `.${fraction}`, 'Z'].join(''));
}

function isInRange(seconds: number): boolean {
  return seconds >= FIRST_SECOND && seconds <= LAST_SECOND;
}
