import { z } from 'zod';
import { flag, section, text } from '../../support/schema-parts.js';
import { createCharsetWriter } from '../../xmlrpc/write/charset-writer.js';
import { isTimeZone } from '../../xmlrpc/write/time-zone.js';

/**
 * The schema of the `dialect` setting, which says how values are encoded for a server. No key has a default here, so
 * that an upstream's settings can override its profile's key by key.
 */
export const dialectSchema = section({
  dates: text()
    .refine(
      (dates) => dates === 'auto' || dates === 'exact' || isTimeZone(dates),
      'Must be auto, exact, or a time zone such as UTC or Europe/Berlin.',
    )
    .optional()
    .describe(
      'How dates are sent. `auto` (the default) drops the milliseconds from a date that ends in `.sssZ`, and `exact` drops nothing. ' +
        'With the name of a time zone, dates are converted to that zone and sent in whole seconds, without an offset.',
    ),
  extensions: z
    .enum(['plain', 'apache', 'none'], 'Must be plain, apache or none.')
    .optional()
    .describe(
      'How `nil` and `i8` are sent: `plain` (the default), `apache`, or `none`, which rejects such values with a 422.',
    ),
  charset: text()
    .refine(createCharsetWriter, 'Is not a charset that can be written. Try iso-8859-1 or windows-1252.')
    .optional()
    .describe(
      'The charset of requests, UTF-8 by default. A character that it cannot encode is rejected with a 422.',
    ),
  rawCarriageReturn: flag()
    .optional()
    .describe('Send carriage returns unescaped, for a server that does not decode `&#13;`. Off by default.'),
});
