import { z } from 'zod';
import { flag, integer, json, section, text } from '../../support/schema-parts.js';
import { findRuleMistake } from '../fault-rules.js';

/** The schema of a setting that is a JSON Pointer into a method's result. */
export const pointer = z
  .string()
  .regex(
    /^(?:\/(?:[^/~]|~[01])*)*$/,
    `Must be a JSON Pointer, such as /0 or /status, or '' for the whole result.`,
  );

/** The settings by which a rule matches a fault. */
export const faultMatch = {
  code: z.union([z.int(), z.string()]).optional().describe('The fault’s code.'),
  match: z
    .union([text(), z.array(text()).min(1)])
    .optional()
    .describe('A text, or any of several, that the fault’s string holds, in any case.'),
};

/** The schema of a `faults` list. Only a `refusedLogin` rule may omit its status, which is then 502. */
export const faultRules = z.array(
  section({
    ...faultMatch,
    at: pointer
      .optional()
      .describe('Makes this a rule for results: a JSON Pointer to the value that it tests.'),
    equals: json.optional().describe('The value at `at` that means a failure.'),
    not: json.optional().describe('The only value at `at` that means a success.'),
    message: pointer.optional().describe('A JSON Pointer to the error message in the result.'),
    refusedLogin: flag()
      .optional()
      .describe('The fault means a refused login, so the gateway’s own calls back off.'),
    status: integer(400, 599).optional().describe('The HTTP status of the problem.'),
    detail: text().optional().describe('Replaces the gateway’s wording of the problem.'),
  })
    .superRefine((rule, context) => {
      const message = findRuleMistake(rule);
      if (message) context.addIssue({ code: 'custom', message });
      if (rule.status === undefined && !rule.refusedLogin)
        context.addIssue({
          code: 'custom',
          path: ['status'],
          message: 'Must be a whole number from 400 to 599.',
        });
    })
    .transform((rule) => Object.assign(rule, { status: rule.status ?? 502 })),
);
