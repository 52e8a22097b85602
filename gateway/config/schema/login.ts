import { z } from 'zod';
import { faultMatch } from '../../operations/schema/fault-rule.js';
import { methodName } from '../../operations/schema/route.js';
import { json, section } from '../../support/schema-parts.js';

// No key has a default here, so that an upstream's settings can be laid over its profile's one by one.
export const loginSchema = section({
  call: methodName
    .optional()
    .describe('The method that logs in. It is called before any other, and its cookies are kept.'),
  params: z
    .array(json)
    .optional()
    .describe('Its values, all secret. `{ from: user }` and `{ from: password }` stand for those settings.'),
  expiredOn: z
    .array(
      section(faultMatch).refine(
        (rule) => rule.code !== undefined || rule.match !== undefined,
        'A rule needs a code or a match.',
      ),
    )
    .optional()
    .describe('Faults that mean that the login has expired and the call did not run, as a 401 does.'),
});

export type LoginSection = z.output<typeof loginSchema>;
