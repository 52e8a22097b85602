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
  port: integer(0, 65535).default(8080).describe('The port. 0 takes a free one.'),
  tls: section({
    certFile: text().describe('Serve HTTPS with this PEM certificate chain.'),
    keyFile: text().describe('Its private key.'),
  })
    .optional()
    .describe('Serves HTTPS in place of HTTP.'),
  allowedHosts: z
    .array(host)
    .default([])
    .describe('More `Host` names to accept when there is no authentication.'),
  trustProxy: z
    .array(trustedProxy)
    .default([])
    .describe('Proxies whose `X-Forwarded-*` headers are believed.'),
  shutdownMs: integer(0).default(25_000).describe('How long SIGTERM waits for requests in flight.'),
});

const limits = section({
  requestBytes: integer(1).default(MIB).describe('A request body, after inflating.'),
  requestTimeoutMs: integer(100).default(10_000).describe('The time for a request to arrive whole.'),
  bufferedBytes: integer(1)
    .default(16 * MIB)
    .describe('The bodies of all requests in progress, together.'),
  memoryBytes: integer(16 * MIB)
    .optional()
    .describe('The memory budget of the process. By default it follows the container’s limit and the heap.'),
  slowReaderMs: integer(10)
    .default(30_000)
    .describe('How long a client may take nothing of an answer before it is dropped.'),
  replyBytes: integer(1, 500 * MIB)
    .default(32 * MIB)
    .describe('An upstream’s reply, after inflating.'),
  nesting: integer(1, 500).default(64).describe('Levels of arrays and structs, in either direction.'),
  batch: integer(1).default(100).describe('Calls in a batch.'),
  queue: integer(0).default(1000).describe('Calls waiting for each upstream.'),
  cacheBytes: integer(0)
    .default(16 * MIB)
    .describe('Cached reads of each upstream.'),
  ledgerEntries: integer(0).default(10_000).describe('Entries in each ledger.'),
  ledgerCharacters: integer(0)
    .default(4_000_000)
    .describe('Characters that the entries of each ledger may have together, beyond 500 each.'),
  watchers: integer(0).default(10_000).describe('Open event streams.'),
  watchedReads: integer(0).default(100).describe('Different reads being polled on each upstream.'),
});

export const configSchema = section({
  $schema: z.string().optional().describe('The JSON Schema that an editor checks this file with.'),
  version,
  listen: listen.prefault({}).describe('Where and how the gateway listens.'),
  auth: authSchema.optional(),
  cors: section({
    origins: z
      .array(origin)
      .default([])
      .describe('The web pages that may call the gateway. `*` needs authentication.'),
  })
    .prefault({})
    .describe('Access from web pages of other origins.'),
  rateLimit: section({
    requests: integer(1).describe('The requests that each caller may make in a window. Off until set.'),
    windowMs: integer(1000)
      .refine((ms) => ms % 1000 === 0, 'Must be whole seconds.')
      .default(60_000)
      .describe('The window.'),
  })
    .optional()
    .describe('Limits how many requests each caller may make.'),
  store: storeSchema.prefault({}).describe('Where Idempotency-Keys and ledgers are kept.'),
  idempotency: idempotencySchema.prefault({}).describe('How Idempotency-Keys are remembered.'),
  limits: limits.prefault({}).describe('Bounds on sizes, counts and times.'),
  events: section({
    heartbeatMs: integer(10).default(15_000).describe('The time between heartbeats on an event stream.'),
    slowReaderMs: integer(10)
      .default(30_000)
      .describe('How long a watcher may not read before it is dropped.'),
  })
    .prefault({})
    .describe('Event streams, which callers use to watch a GET route.'),
  log: section({
    level: z
      .preprocess((level) => (typeof level === 'string' ? level.toLowerCase() : level), z.enum(LOG_LEVELS))
      .default('info')
      .describe('Audit lines are written at every level but `silent`.'),
  })
    .prefault({})
    .describe('The log, which goes to standard output.'),
  // A name begins with a letter, as JavaScript would move "1" to the front and make it the default.
  upstreams: z
    .record(z.string().regex(/^[A-Za-z][\w-]*$/), upstreamSchema)
    .default({})
    .describe('The XML-RPC servers, by name. The first is the default.'),
  routes: routes.default([]).describe('More routes for the default upstream, which is the first.'),
});

export type Settings = z.output<typeof configSchema>;
