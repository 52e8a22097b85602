import { z } from 'zod';
import { integer, section, text } from '../../support/schema-parts.js';
import { readRedisUrl } from './redis-url.js';

export const storeSchema = section({
  redis: z
    .string({ error: 'Must be a URL such as redis://127.0.0.1:6379.' })
    .trim()
    .superRefine((url, context) => {
      try {
        readRedisUrl(url);
      } catch (error) {
        context.addIssue({ code: 'custom', message: (error as Error).message });
      }
    })
    .meta({ format: 'uri' })
    .optional()
    .describe('Share Idempotency-Keys, ledgers and rate limits through this Redis, in place of `dir`.'),
  dir: text()
    .optional()
    .describe(
      'The folder for Idempotency-Keys and ledgers. `none` keeps them in memory. The commands default to `nmm-gateway` in the user’s folder for state.',
    ),
  prefix: text().default('nmm-gateway').describe('Begins every Redis key.'),
});

export const idempotencySchema = section({
  ttlMs: integer(1).default(86_400_000).describe('How long an Idempotency-Key is remembered.'),
  maxRecords: integer(1).default(100_000).describe('The most keys remembered. Beyond it, new keys get 503.'),
  maxBytes: integer(1)
    .default(64 * 2 ** 20)
    .describe('The most bytes of answers kept in memory or on disk. Redis has `maxmemory`.'),
  leaseMs: integer(100)
    .default(5000)
    .describe('How long a gateway may be silent before its keys count as interrupted.'),
});
