import { fitsInt, RpcDateTime, RpcDouble, type RpcScalar, type RpcType } from '../xmlrpc/values.js';
import { offsetToMs } from '../xmlrpc/write/time-zone.js';
import { ConversionFailure } from './json-to-scalar.js';

// Converts between a dateTime and the seconds since 1970 that many servers use in its place.

const FIRST_SECOND = Date.parse('0000-01-01T00:00:00Z') / 1000;
const LAST_SECOND = Date.parse('9999-12-31T23:59:59Z') / 1000;
const MAX_FRACTION_DIGITS = 9;
const SECONDS_PER_DAY = 86_400;

interface Instant {
  seconds: number;
  /** The decimal digits of the part of a second, without trailing zeros. */
  fraction: string;
}

/** Converts seconds since 1970 to a dateTime in UTC. The year must be from 0 to 9999. */
export function epochToDateTime(epoch: number): RpcDateTime | ConversionFailure {
  const seconds = Math.floor(epoch);
  if (!isInRange(seconds))
    return new ConversionFailure(`Must be seconds since 1970, within the years 0 to 9999, and is ${epoch}.`);
  if (seconds === epoch) return formatInstant({ seconds, fraction: '' });
  // The server's own number of digits is kept, since any further ones would be rounding noise.
  const digits = /\.(\d+)$/.exec(String(epoch))?.[1]?.length ?? MAX_FRACTION_DIGITS;
  const [carry, fraction = ''] = (epoch - seconds).toFixed(Math.min(digits, MAX_FRACTION_DIGITS)).split('.');
  return formatInstant({ seconds: seconds + Number(carry), fraction: fraction.replace(/0+$/, '') });
}

/** Converts a dateTime to seconds since 1970, as a number of type `wire`. Fails if that type cannot hold the time. */
export function dateTimeToEpoch(time: RpcDateTime, wire: RpcType): RpcScalar | ConversionFailure {
  const instant = parseInstant(time);
  if (!instant) return new ConversionFailure('Must be a date and time such as "2023-11-14T22:13:20Z".');
  const { seconds, fraction } = instant;
  if (wire === 'double') return new RpcDouble(seconds + Number(`0.${fraction}`));
  if (fraction)
    return new ConversionFailure('Must be in whole seconds, since the upstream takes no fraction.');
  if (wire === 'i8') return BigInt(seconds);
  if (fitsInt(seconds)) return seconds;
  return new ConversionFailure(
    'Must be from 1901-12-13T20:45:52Z to 2038-01-19T03:14:07Z, to fit a 32-bit integer.',
  );
}

/**
 * Normalises a dateTime to UTC, so that a ledger does not mistake the same instant with another offset for a change. An
 * invalid time is returned unchanged, for `dateTimeToEpoch` to reject.
 */
export function toUtc(time: RpcDateTime): RpcDateTime {
  const instant = parseInstant(time);
  return instant ? formatInstant(instant) : time;
}

/** Parses a dateTime, and returns undefined if it is invalid. A time without a zone is taken to be in UTC. */
function parseInstant({ text }: RpcDateTime): Instant | undefined {
  const [, clock, fraction = '', zone] = /^(.{19})(?:[.,](\d+))?(.*)$/.exec(text) ?? [];
  const offsetMs = zone && zone !== 'Z' ? (offsetToMs(zone) ?? NaN) : 0;
  const seconds = (Date.parse(`${clock}Z`) - offsetMs) / 1000;
  return isInRange(seconds) ? { seconds, fraction: fraction.replace(/0+$/, '') } : undefined;
}

// A reply may have thousands of times, so they are formatted in a reused buffer. `toISOString` is slow, and joining
// strings makes much garbage.
const TEMPLATE = Buffer.from('0000-00-00T00:00:00Z');
const calendar = new Date();
const ZERO = '0'.charCodeAt(0);

function formatInstant({ seconds, fraction }: Instant): RpcDateTime {
  calendar.setTime(seconds * 1000);
  writeDigits(calendar.getUTCFullYear(), 0, 4);
  writeDigits(calendar.getUTCMonth() + 1, 5, 7);
  writeDigits(calendar.getUTCDate(), 8, 10);
  const ofDay = seconds - Math.floor(seconds / SECONDS_PER_DAY) * SECONDS_PER_DAY;
  writeDigits(Math.floor(ofDay / 3600), 11, 13);
  writeDigits(Math.floor(ofDay / 60) % 60, 14, 16);
  writeDigits(ofDay % 60, 17, 19);
  const text = TEMPLATE.toString('latin1');
  return new RpcDateTime(fraction ? text.replace('Z', `.${fraction}Z`) : text);
}

/** Writes a number over the template's characters from `start` up to `end`, with leading zeros. */
function writeDigits(number: number, start: number, end: number): void {
  for (let at = end - 1, rest = number; at >= start; at--, rest = Math.floor(rest / 10))
    TEMPLATE[at] = ZERO + (rest % 10);
}

function isInRange(seconds: number): boolean {
  return seconds >= FIRST_SECOND && seconds <= LAST_SECOND;
}
