import { z } from 'zod';
import { faultRules, routes } from '../operations/route-schema.js';
import { section, version } from '../support/schema-parts.js';

export const profileSchema = section({
  $schema: z.string().optional(),
  version,
  faults: faultRules.default([]),
  routes: routes.default([]),
});
