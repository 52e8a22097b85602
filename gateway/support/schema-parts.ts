import { z } from 'zod';
import { type Json, ownMember } from './json.js';
import { didYouMean } from './suggest.js';

/** Messages that show the correct form, for the mistakes that people often make in one kind of mapping. */
interface Advice {
  /** What to write in place of each of these unknown keys. */
  forKeys?: Record<string, string>;
  /** The message for a value that is not a mapping, if there is a better one than the usual. */
  forValue?: (input: unknown) => string | undefined;
}

/**
 * Creates the Zod schema of a mapping in the configuration. It rejects unknown keys, with one line of message for each.
 */
export function section<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
  { forKeys, forValue }: Advice = {},
): z.ZodObject<Shape, z.core.$strict> {
  function describeUnknown(key: string): string {
    const advice = ownMember(forKeys, key);
    return `Is not a known key.${advice ? ` ${advice}` : didYouMean(key, Object.keys(shape))}`;
  }
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map(describeUnknown).join('\n')
        : forValue?.(issue.input),
  });
}

// The default maximum suits durations: Node's timers fire at once for any longer delay.
const MAX_INTEGER = 2 ** 31 - 1;

// Environment variables and `${…}` references produce text, so numbers and booleans are accepted as text too.

/** Creates the Zod schema of an integer setting within a range. */
export function integer(min: number, max = MAX_INTEGER): z.ZodType<number, unknown> {
  const error = `Must be a whole number from ${min} to ${max}.`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value),
    z.int(error).min(min, error).max(max, error),
  );
}

/** Creates the Zod schema of a boolean setting. It also accepts yes and no, on and off, and 1 and 0. */
export function flag(): z.ZodType<boolean, unknown> {
  return z.preprocess((value) => {
    const word = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    if (/^(?:true|yes|on|1)$/i.test(word)) return true;
    return /^(?:false|no|off|0)$/i.test(word) ? false : value;
  }, z.boolean('Must be true or false.'));
}

/** Creates the Zod schema of a string that must not be empty. */
export function text(): z.ZodString {
  return z.string().min(1, 'Must not be empty.');
}

/** The Zod schema of a setting that takes any JSON value. It checks nothing. */
export const json = z.unknown() as z.ZodType<Json>;

/**
 * Creates the Zod schema of a scope name. It has OAuth's syntax, so that it fits in a token's claim and in
 * WWW-Authenticate.
 */
export function scopeName(): z.ZodString {
  return z.string().regex(/^[!#-[\]-~]+$/, 'Must be one word of ASCII, such as "parties:read".');
}

const CONFIG_VERSION = 1;

/** The Zod schema of the `version` key, which states the version of the configuration format. */
export const version = z
  .preprocess(
    (value) => (value === String(CONFIG_VERSION) ? CONFIG_VERSION : value),
    z.literal(
      CONFIG_VERSION,
      `Is not a version that this release reads. It reads version ${CONFIG_VERSION}.`,
    ),
  )
  .default(CONFIG_VERSION)
  .describe('The version of this format.');
