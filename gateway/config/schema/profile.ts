import { z } from 'zod';
import { faultRules } from '../../operations/schema/fault-rule.js';
import { routes } from '../../operations/schema/route.js';
import { section, version } from '../../support/schema-parts.js';
import { dialectSchema } from './dialect.js';
import { loginSchema } from './login.js';
import { charset, exposeSchema } from './upstream.js';

export const profileSchema = section({
  $schema: z.string().optional(),
  version,
  dialect: dialectSchema.optional(),
  fallbackCharset: charset.optional(),
  login: loginSchema.optional(),
  expose: exposeSchema.prefault({}),
  faults: faultRules.default([]),
  routes: routes.default([]),
});
