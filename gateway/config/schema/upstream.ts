import { isIP } from 'node:net';
import { z } from 'zod';
import { faultRules } from '../../operations/schema/fault-rule.js';
import { routes } from '../../operations/schema/route.js';
import { flag, integer, scopeName, section, text } from '../../support/schema-parts.js';
import { AUTH_SCHEMES, DEFAULT_AUTH_SCHEME } from '../../upstream/login/auth-schemes.js';
import { canonicalCharset } from '../../xmlrpc/charset.js';
import { dialectSchema } from './dialect.js';
import { headersSchema } from './headers.js';
import { loginSchema } from './login.js';
import { proxyUrl, upstreamUrl } from './upstream-url.js';

// This also accepts the whole line that openssl prints.
const fingerprint = text().transform((written, context) => {
  const hex = written.replace(/^\s*sha-?256(?: fingerprint)?\s*[=:]|[\s:]/gi, '').toUpperCase();
  if (!/^[\dA-F]{64}$/.test(hex)) {
    context.addIssue('Must be a SHA-256 fingerprint, 64 hex digits. `nmm-gateway doctor` prints it.');
  }
  return hex.replace(/..(?!$)/g, '$&:');
});

const tls = section({
  fingerprint: fingerprint.optional().describe('Trust only the certificate with this SHA-256 fingerprint.'),
  caFile: text().optional().describe('Trust certificates from this PEM file in place of the system’s.'),
  insecure: flag()
    .default(false)
    .describe('Trust any certificate. Anyone who intercepts the connection can then read the password.'),
  legacy: flag().default(false).describe('Allow TLS 1.0, short keys and old ciphers.'),
  certFile: text().optional().describe('A client certificate to present, as a PEM file.'),
  keyFile: text()
    .optional()
    .describe('The file with the client certificate’s private key, unless the key is in `certFile`.'),
})
  .refine(
    (trust) => [trust.fingerprint, trust.caFile, trust.insecure].filter(Boolean).length < 2,
    'Use only one of fingerprint, caFile and insecure.',
  )
  .refine(({ certFile, keyFile }) => certFile || !keyFile, {
    path: ['keyFile'],
    error: 'Needs certFile beside it.',
  });

/** The schema of the `expose` setting, which says which methods `/rpc` and `/batch` may call. */
export const exposeSchema = section({
  allow: z
    .array(text())
    .default(['*'])
    .describe('The methods that `/rpc` and `/batch` may call. `*` is a wildcard.'),
  deny: z
    .array(text())
    .default([])
    .describe('The methods that `/rpc` and `/batch` may not call, even if `allow` matches them.'),
});

/** The schema of the name of a charset that the gateway can decode. */
export const charset = text().refine(
  canonicalCharset,
  'Is not a known charset. Try windows-1252 or iso-8859-1.',
);

export const DEFAULT_PROFILE = 'tvcaster';

/** The schema of one upstream's settings. */
export const upstreamSchema = section({
  url: upstreamUrl.describe(
    'The server’s address. A bare host means `https://HOST:8111/RPC2`. The schemes `http://`, `unix://` and `scgi://` also work.',
  ),
  user: z
    .string()
    .regex(/^[^:]*$/, 'Cannot hold a colon in Basic or Digest authentication.')
    .optional()
    .describe('The user name for Basic or Digest authentication.'),
  password: z.string().optional().describe('The password for Basic or Digest authentication.'),
  passwordFile: text().optional().describe('A file that holds the password.'),
  authScheme: z
    .enum(Object.keys(AUTH_SCHEMES))
    .default(DEFAULT_AUTH_SCHEME)
    .describe('The HTTP authentication scheme: `basic`, or `digest`, which never sends the password itself.'),
  headers: headersSchema
    .optional()
    .describe('Extra HTTP headers to send with every call. Their values are treated as secrets.'),
  login: loginSchema.optional().describe('A call that logs in, for a server that has sessions.'),
  tls: tls.prefault({}).describe('Which certificate to trust, and which client certificate to present.'),
  proxy: proxyUrl
    .optional()
    .describe('An HTTP proxy, as `http://USER:PASSWORD@HOST:PORT`. The login is optional.'),
  keepAlive: flag()
    .default(true)
    .describe('Reuse connections. `false` opens a new connection for each call.'),
  profile: text()
    .default(DEFAULT_PROFILE)
    .describe(
      'Ready-made routes: the name of a [shipped profile](routes.md#profiles), `none`, or the path of a file.',
    ),
  timeoutMs: integer(1)
    .default(10_000)
    .describe('The timeout of a call, including its time in the queue and its retries.'),
  concurrency: integer(1, 1024)
    .default(4)
    .describe('The maximum number of calls in flight to this upstream.'),
  retries: integer(0, 10)
    .default(2)
    .describe('How many times to retry a GET route’s call, or any call that was never sent.'),
  breaker: section({
    failures: integer(1)
      .default(5)
      .describe('How many consecutive transport failures open the circuit breaker.'),
    openMs: integer(1)
      .default(5000)
      .describe('How long the circuit breaker stays open before it lets one trial call through.'),
  })
    .prefault({})
    .describe('The circuit breaker, which fails calls at once while the server is down.'),
  fallbackCharset: charset
    .optional()
    .describe('The charset for decoding text that is invalid in the reply’s own charset.'),
  discovery: section({
    enabled: flag().default(true).describe('Ask the server for its methods.'),
    refreshMs: integer(100).default(300_000).describe('How often to refresh the list of methods.'),
  })
    .prefault({})
    .describe('How the gateway learns the server’s methods.'),
  multicall: flag().default(true).describe('Send a batch as one `system.multicall` where that is safe.'),
  expose: exposeSchema
    .prefault({})
    .describe('Which methods `/rpc` and `/batch` may call. Declared routes are not affected.'),
  dialect: dialectSchema.optional().describe('How dates, nulls and text are written for this server.'),
  description: text()
    .optional()
    .describe('A description of the upstream, shown at the top of Swagger UI, which is public.'),
  scope: scopeName()
    .optional()
    .describe('An additional scope that callers need for all of this upstream’s routes.'),
  probeMs: integer(100, 60_000)
    .default(30_000)
    .describe('How often to check that the upstream is reachable, while any of its ledgers has entries.'),
  restoreMs: integer(100)
    .optional()
    .describe(
      'How often to send every entry of the upstream’s ledgers again. They are then also sent after an outage. Off by default.',
    ),
  playlist: section({
    public: flag()
      .default(false)
      .describe('Serve the M3U playlist without an API key, since players cannot send one.'),
    udpxy: z
      .string()
      .regex(/^https?:\/\/[^\s@?#]+$/, 'Must be a URL such as http://relay:4000, without a login or a query.')
      .optional()
      .describe('Point the playlist at this udpxy relay.'),
    source: z
      .string()
      .refine(isIP, 'Must be the IP address that the streams come from.')
      .optional()
      .describe('The sender’s IP address, for source-specific multicast addresses in the playlist.'),
  })
    .prefault({})
    .describe('The M3U playlist of the upstream’s ledgers.'),
  faults: faultRules.default([]).describe('Fault rules for every call to this upstream.'),
  routes: routes.default([]).describe('Declared routes, in addition to those of the profile.'),
});

/** One upstream's settings after validation, before they are merged with its profile. */
export type UpstreamSection = z.output<typeof upstreamSchema>;
