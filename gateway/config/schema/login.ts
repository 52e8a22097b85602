import { z } from 'zod';
import { faultMatch } from '../../operations/schema/fault-rule.js';
import { methodName } from '../../operations/schema/route.js';
import { json, section } from '../../support/schema-parts.js';

/**
 * The schema of the `login` setting, for servers that have sessions. No key has a default here, so that an upstream's
 * settings can override its profile's key by key.
 */
export const loginSchema = section({
  call: methodName
    .optional()
    .describe(
      'The method that logs in. It is called before any other, and the cookies that it sets are sent with later calls.',
    ),
  params: z
    .array(json)
    .optional()
    .describe(
      'The parameters of the login call, all treated as secrets. `{ from: user }` and `{ from: password }` stand for the upstream’s `user` and `password`.',
    ),
  expiredOn: z
    .array(
      section(faultMatch).refine(
        (rule) => rule.code !== undefined || rule.match !== undefined,
        'A rule needs a code or a match.',
      ),
    )
    .optional()
    .describe(
      'The faults that mean that the session has expired and the call did not run. They are treated like an HTTP 401.',
    ),
});

/** The `login` setting after validation, before its parameters are converted to XML-RPC values. */
export type LoginSection = z.output<typeof loginSchema>;
