import { EncodeError } from '../errors.js';

const DATE = /^(\d{4}-\d\d-\d\dT\d\d:\d\d):(\d\d)(?:[.,]\d+)?(Z|[+-].*)?$/;
const OFFSET = /([+-])([01]\d|2[0-3])(?::?([0-5]\d))?(?::(\d\d))?$/;
const DAY_MS = 86_400_000;

/** Whether a text is the name of a time zone, such as "Europe/Berlin". An offset is not accepted. */
export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    // Only some Node versions accept an offset as a zone, so it is rejected on all of them.
    return /^[a-z]/i.test(name);
  } catch {
    return false;
  }
}

/**
 * Creates a function that converts a date to local time in `timeZone`, in whole seconds and without an offset. A date
 * without a zone is taken to be local already. The function throws an EncodeError if it cannot convert a date.
 */
export function createLocalTimeConverter(timeZone: string): (date: string) => string {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  const offsetAt = (instant: number): number => offsetToMs(format.format(instant)) ?? 0;

  /** Whether a local time exists in the zone. Those in the hour that is skipped when summer time begins do not. */
  function existsInZone(clock: number): boolean {
    const offsets = [offsetAt(clock - DAY_MS), offsetAt(clock + DAY_MS)];
    return offsets.some((offset) => offsetAt(clock - offset) === offset);
  }

  return (date) => {
    const [, minute, second, zone] = DATE.exec(date) ?? [];
    const isLeapSecond = second === '60';
    const clock = Date.parse(`${minute}:${isLeapSecond ? '59' : second}Z`);
    // All zeros mean "no date", in any zone.
    if (Number.isNaN(clock)) return date.slice(0, 19);
    if (!zone) {
      if (existsInZone(clock)) return date.slice(0, 19);
      throw new EncodeError(`the clocks of ${timeZone} (dialect.dates) skip this time; write it with a zone`);
    }
    const offset = zone === 'Z' ? 0 : offsetToMs(zone);
    if (offset === undefined) throw new EncodeError(`dialect.dates cannot convert from the offset ${zone}`);
    const instant = clock - offset;
    const local = new Date(instant + offsetAt(instant)).toISOString();
    if (!/^\d/.test(local)) throw new EncodeError(`its year in ${timeZone} (dialect.dates) is not 0 to 9999`);
    return isLeapSecond ? `${local.slice(0, 17)}60` : local.slice(0, 19);
  };
}

/** Reads the UTC offset at the end of a text, such as "+01:00" or "GMT-0530". */
export function offsetToMs(text: string): number | undefined {
  const [, sign, hours, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  if (!sign) return undefined;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
