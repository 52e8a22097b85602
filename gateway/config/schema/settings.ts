import { z } from 'zod';
import { routes } from '../../operations/schema/route.js';
import { isHost } from '../../support/hosts.js';
import { integer, section, text, version } from '../../support/schema-parts.js';
import { authSchema, origin, trustedProxy } from './access.js';
import { idempotencySchema, storeSchema } from './store.js';
import { upstreamSchema } from './upstream.js';

const MIB = 1024 * 1024;
const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;

const host = text().refine(isHost, 'Must be a host name or an address, without a scheme or port.');

const listen = section({
  host: host.default('127.0.0.1').describe('The address to listen on.'),
  port: integer(0, 65535).default(8080).describe('The port to listen on. 0 chooses any free port.'),
  tls: section({
    certFile: text().describe('Serve HTTPS with this PEM certificate chain.'),
    keyFile: text().describe('The file with the certificate’s private key.'),
  })
    .optional()
    .describe('Serves HTTPS in place of HTTP.'),
  allowedHosts: z
    .array(host)
    .default([])
    .describe('Additional names to accept in the `Host` header when there is no authentication.'),
  trustProxy: z
    .array(trustedProxy)
    .default([])
    .describe('The proxies whose `X-Forwarded-*` headers are trusted.'),
  shutdownMs: integer(0)
    .default(25_000)
    .describe('How long the gateway waits for requests in flight after SIGTERM.'),
});

const limits = section({
  requestBytes: integer(1).default(MIB).describe('The maximum size of a request body, after decompression.'),
  requestTimeoutMs: integer(100)
    .default(10_000)
    .describe('How long a client may take to send a whole request.'),
  bufferedBytes: integer(1)
    .default(16 * MIB)
    .describe('The maximum total size of the bodies of all requests in progress.'),
  memoryBytes: integer(16 * MIB)
    .optional()
    .describe(
      'The memory budget of the process. By default it is derived from the container’s memory limit and the heap limit.',
    ),
  slowReaderMs: integer(10)
    .default(30_000)
    .describe('How long a client may stop reading a response before it is disconnected.'),
  replyBytes: integer(1, 500 * MIB)
    .default(32 * MIB)
    .describe('The maximum size of an upstream’s reply, after decompression.'),
  nesting: integer(1, 500)
    .default(64)
    .describe('The maximum nesting depth of arrays and structs, in both requests and replies.'),
  batch: integer(1).default(100).describe('The maximum number of calls in a batch.'),
  queue: integer(0).default(1000).describe('The maximum number of calls queued for each upstream.'),
  cacheBytes: integer(0)
    .default(16 * MIB)
    .describe('The maximum size of each upstream’s cache of reads.'),
  ledgerEntries: integer(0).default(10_000).describe('The maximum number of entries in each ledger.'),
  ledgerCharacters: integer(0)
    .default(4_000_000)
    .describe(
      'The maximum total number of characters in each ledger’s entries, not counting the first 500 of each entry.',
    ),
  watchers: integer(0).default(10_000).describe('The maximum number of open event streams.'),
  watchedReads: integer(0)
    .default(100)
    .describe('The maximum number of distinct reads that are polled for event streams on each upstream.'),
});

/** The schema of a config file. Its descriptions become the table of settings in the manual. */
export const configSchema = section({
  $schema: z.string().optional().describe('The JSON Schema that an editor checks this file with.'),
  version,
  listen: listen.prefault({}).describe('Where and how the gateway listens.'),
  auth: authSchema.optional(),
  cors: section({
    origins: z
      .array(origin)
      .default([])
      .describe(
        'The origins of the web pages that may call the gateway. `*` is allowed only with authentication.',
      ),
  })
    .prefault({})
    .describe('Access from web pages of other origins.'),
  rateLimit: section({
    requests: integer(1).describe(
      'How many requests each caller may make in one window. There is no rate limit unless this is set.',
    ),
    windowMs: integer(1000)
      .refine((ms) => ms % 1000 === 0, 'Must be whole seconds.')
      .default(60_000)
      .describe('The length of the rate limit’s window.'),
  })
    .optional()
    .describe('Limits how many requests each caller may make.'),
  store: storeSchema.prefault({}).describe('Where Idempotency-Keys and ledgers are stored.'),
  idempotency: idempotencySchema.prefault({}).describe('How Idempotency-Keys are remembered.'),
  limits: limits.prefault({}).describe('Bounds on sizes, counts and times.'),
  events: section({
    heartbeatMs: integer(10).default(15_000).describe('The time between heartbeats on an event stream.'),
    slowReaderMs: integer(10)
      .default(30_000)
      .describe('How long a client may stop reading an event stream before it is disconnected.'),
  })
    .prefault({})
    .describe('Event streams, which callers use to watch a GET route.'),
  log: section({
    level: z
      .preprocess((level) => (typeof level === 'string' ? level.toLowerCase() : level), z.enum(LOG_LEVELS))
      .default('info')
      .describe('The minimum level to log. Audit lines are written at every level except `silent`.'),
  })
    .prefault({})
    .describe('The log, which goes to standard output.'),
  // A name must begin with a letter, because JavaScript would sort a key such as "1" first, making it the default.
  upstreams: z
    .record(z.string().regex(/^[A-Za-z][\w-]*$/), upstreamSchema)
    .default({})
    .describe('The XML-RPC servers, by name. The first is the default.'),
  routes: routes.default([]).describe('More routes for the default upstream, which is the first.'),
});

/** The settings after validation, with defaults applied, but before any files and profiles are read in. */
export type GatewaySettings = z.output<typeof configSchema>;
