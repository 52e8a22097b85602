import { z } from 'zod';
import { flag, integer, json, section, text } from '../../support/schema-parts.js';
import { findRuleMistake } from '../fault-rules.js';

export const pointer = z
  .string()
  .regex(
    /^(?:\/(?:[^/~]|~[01])*)*$/,
    `Must be a JSON Pointer, such as /0 or /status, or '' for the whole result.`,
  );

/** How a rule picks out a fault. */
export const faultMatch = {
  code: z.union([z.int(), z.string()]).optional(),
  match: z.union([text(), z.array(text()).min(1)]).optional(),
};

export const faultRules = z.array(
  section({
    ...faultMatch,
    at: pointer.optional(),
    equals: json.optional(),
    not: json.optional(),
    message: pointer.optional(),
    refusedLogin: flag().optional(),
    status: integer(400, 599).optional(),
    detail: text().optional(),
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
