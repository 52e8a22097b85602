import { z } from 'zod';
import { integer, section, text } from '../../support/schema-parts.js';
import { readRedisUrl } from './redis-url.js';

/** The schema of the `store` setting, which says where idempotency keys and ledgers are stored. */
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
    .describe(
      'The URL of a Redis server through which replicas share Idempotency-Keys, ledgers and rate limits. It is used instead of `dir`.',
    ),
  dir: text()
    .optional()
    .describe(
      'The folder for Idempotency-Keys and ledgers. `none` keeps them in memory. On the command line, the default is `nmm-gateway` in the user’s state folder.',
    ),
  prefix: text().default('nmm-gateway').describe('The prefix of every Redis key.'),
});

/** The schema of the `idempotency` setting, which limits how many idempotency keys are stored and for how long. */
export const idempotencySchema = section({
  ttlMs: integer(1).default(86_400_000).describe('How long an Idempotency-Key is remembered.'),
  maxRecords: integer(1)
    .default(100_000)
    .describe(
      'The maximum number of stored Idempotency-Keys. Beyond it, a request with a new key gets a 503.',
    ),
  maxBytes: integer(1)
    .default(64 * 2 ** 20)
    .describe(
      'The maximum total size of the responses stored in memory or on disk. With Redis, use its `maxmemory` instead.',
    ),
  leaseMs: integer(100)
    .default(5000)
    .describe(
      'The length of a gateway’s lease on an Idempotency-Key in use. If the lease is not renewed in time, the request counts as interrupted.',
    ),
});
