import { z } from 'zod';
import { integer, section, text } from '../support/schema-parts.js';

export const storeSchema = section({
  redis: z
    .url({ protocol: /^rediss?$/, error: 'Must be a URL such as redis://127.0.0.1:6379.' })
    .optional()
    .describe('Share keys and rate limits through this Redis. Without it they are in memory.'),
  dir: text()
    .optional()
    .describe('The folder for Idempotency-Keys and ledgers. `none` keeps them in memory.'),
  prefix: text().default('nmm-gateway').describe('Begins every Redis key.'),
});

export type StoreSettings = z.output<typeof storeSchema>;

export const idempotencySchema = section({
  ttlMs: integer(1).default(86_400_000).describe('How long an Idempotency-Key is remembered.'),
  maxRecords: integer(1).default(100_000).describe('The most keys remembered. Beyond it, new keys get 503.'),
  maxBytes: integer(1)
    .default(64 * 2 ** 20)
    .describe('The most bytes of answers kept in memory. Redis has `maxmemory`.'),
  leaseMs: integer(100)
    .default(5000)
    .describe('How long a replica may be silent before its keys count as interrupted.'),
});
