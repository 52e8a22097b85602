import { z } from 'zod';
import { faultRules } from '../../operations/schema/fault-rule.js';
import { routes } from '../../operations/schema/route.js';
import { section, version } from '../../support/schema-parts.js';
import { dialectSchema } from './dialect.js';
import { loginSchema } from './login.js';
import { charset, exposeSchema } from './upstream.js';

/** The schema of a profile: a file with the routes and settings for one kind of server. */
export const profileSchema = section({
  $schema: z.string().optional().describe('The JSON Schema that an editor checks this file with.'),
  version,
  dialect: dialectSchema.optional().describe('How dates, nulls and text are written for this server.'),
  fallbackCharset: charset
    .optional()
    .describe('The charset for decoding text that is invalid in the reply’s own charset.'),
  login: loginSchema.optional().describe('A call that logs in, for a server that has sessions.'),
  expose: exposeSchema
    .prefault({})
    .describe('Which methods `/rpc` and `/batch` may call. Declared routes are not affected.'),
  faults: faultRules.default([]).describe('Fault rules for every call to the server.'),
  routes: routes
    .default([])
    .describe('The declared routes, each of which binds a verb and a path to a method.'),
});
