import { z } from 'zod';
import { flag, section, text } from '../../support/schema-parts.js';
import { createCharsetWriter } from '../../xmlrpc/write/charset-writer.js';
import { isTimeZone } from '../../xmlrpc/write/time-zone.js';

// No key has a default here, so that an upstream's settings can be laid over its profile's one by one.
export const dialectSchema = section({
  dates: text()
    .refine(
      (dates) => dates === 'auto' || dates === 'exact' || isTimeZone(dates),
      'Must be auto, exact, or a time zone such as UTC or Europe/Berlin.',
    )
    .optional()
    .describe(
      '`auto` (the default) drops the milliseconds of `.sssZ`, and `exact` nothing. ' +
        'A time zone converts to it, and sends whole seconds with no zone.',
    ),
  extensions: z
    .enum(['plain', 'apache', 'none'], 'Must be plain, apache or none.')
    .optional()
    .describe('How `nil` and `i8` are sent: `plain` (the default), `apache`, or `none` for a 422.'),
  charset: text()
    .refine(createCharsetWriter, 'Is not a charset that can be written. Try iso-8859-1 or windows-1252.')
    .optional()
    .describe('The charset of requests, UTF-8 by default. A character outside it is a 422.'),
  rawCarriageReturn: flag()
    .optional()
    .describe('Send a carriage return as it is, for a server that does not decode `&#13;`. Off by default.'),
});
