import { z } from 'zod';
import type { Json } from '../../support/json.js';
import { section, text } from '../../support/schema-parts.js';
import { isMethodName } from '../../xmlrpc/values.js';

// No key has a default here, so that an upstream's settings can be laid over its profile's one by one.
export const loginSchema = section({
  call: z
    .string()
    .refine(isMethodName, 'Must be an XML-RPC method name.')
    .optional()
    .describe('The method that logs in. It is called before any other, and its cookies are kept.'),
  params: z
    .array(z.unknown() as z.ZodType<Json>)
    .optional()
    .describe('Its values, all secret. `{ from: user }` and `{ from: password }` stand for those settings.'),
  expiredOn: z
    .array(
      section({
        code: z.union([z.int(), z.string()]).optional(),
        match: z.union([text(), z.array(text()).min(1)]).optional(),
      }).refine(
        (rule) => rule.code !== undefined || rule.match !== undefined,
        'A rule needs a code or a match.',
      ),
    )
    .optional()
    .describe('Faults that mean that the login has expired and the call did not run, as a 401 does.'),
});

export type LoginSection = z.output<typeof loginSchema>;
