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

/** A mapping that refuses unknown keys. Its message has one line for each of them. */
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

// Node's timers fire at once for anything longer.
const MAX_INTEGER = 2 ** 31 - 1;

// Variables and `${…}` references give text, so numbers and flags accept their spellings too.

export function integer(min: number, max = MAX_INTEGER): z.ZodType<number, unknown> {
  const error = `Must be a whole number from ${min} to ${max}.`;
  return z.preprocess(
    (value) => (typeof value === 'string' && /^\s*-?\d+\s*$/.test(value) ? Number(value) : value),
    z.int(error).min(min, error).max(max, error),
  );
}

export function flag(): z.ZodType<boolean, unknown> {
  return z.preprocess((value) => {
    const word = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    return /^(?:true|yes|on|1)$/i.test(word) ? true : /^(?:false|no|off|0)$/i.test(word) ? false : value;
  }, z.boolean('Must be true or false.'));
}

export function text(): z.ZodString {
  return z.string().min(1, 'Must not be empty.');
}

export const json = z.unknown() as z.ZodType<Json>;

/** As OAuth spells one, so that it fits in a token's claim and in WWW-Authenticate. */
export function scopeName(): z.ZodString {
  return z.string().regex(/^[!#-[\]-~]+$/, 'Must be one word of ASCII, such as "parties:read".');
}

const CONFIG_VERSION = 1;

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
