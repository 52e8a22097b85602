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

// Takes the line as openssl prints it, too.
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
    .describe('Trust any certificate. Whoever is in between can read the password.'),
  legacy: flag().default(false).describe('Allow TLS 1.0, short keys and old ciphers.'),
  certFile: text().optional().describe('A client certificate to show, as a PEM file.'),
  keyFile: text().optional().describe('Its private key, unless that is in the same file.'),
})
  .refine(
    (trust) => [trust.fingerprint, trust.caFile, trust.insecure].filter(Boolean).length < 2,
    'Use only one of fingerprint, caFile and insecure.',
  )
  .refine(({ certFile, keyFile }) => certFile || !keyFile, {
    path: ['keyFile'],
    error: 'Needs certFile beside it.',
  });

export const exposeSchema = section({
  allow: z
    .array(text())
    .default(['*'])
    .describe('The methods that `/rpc` and `/batch` reach. `*` is a wildcard.'),
  deny: z.array(text()).default([]).describe('Methods hidden from them, whatever `allow` says.'),
});

export const charset = text().refine(
  canonicalCharset,
  'Is not a known charset. Try windows-1252 or iso-8859-1.',
);

export const DEFAULT_PROFILE = 'tvcaster';

export const upstreamSchema = section({
  url: upstreamUrl.describe(
    'A bare host means `https://HOST:8111/RPC2`. Also `http://`, `unix://` and `scgi://`.',
  ),
  user: z
    .string()
    .regex(/^[^:]*$/, 'Cannot hold a colon in Basic or Digest authentication.')
    .optional()
    .describe('For Basic or Digest authentication.'),
  password: z.string().optional().describe('For Basic or Digest authentication.'),
  passwordFile: text().optional().describe('A file that holds the password.'),
  authScheme: z
    .enum(Object.keys(AUTH_SCHEMES))
    .default(DEFAULT_AUTH_SCHEME)
    .describe('`basic`, or `digest`, which never sends the password itself.'),
  headers: headersSchema.optional().describe('Sent with every call. Their values are secrets.'),
  login: loginSchema.optional().describe('A call that logs in, for a server that has sessions.'),
  tls: tls.prefault({}).describe('Which certificate to trust, and which to show.'),
  proxy: proxyUrl
    .optional()
    .describe('An HTTP proxy, as `http://USER:PASSWORD@HOST:PORT`. The login is optional.'),
  keepAlive: flag().default(true).describe('`false` opens a connection for each call.'),
  profile: text()
    .default(DEFAULT_PROFILE)
    .describe(
      'Ready-made routes: the name of a [shipped profile](routes.md#profiles), `none`, or the path of a file.',
    ),
  timeoutMs: integer(1).default(10_000).describe('The deadline of a call, queue and retries included.'),
  concurrency: integer(1, 1024).default(4).describe('The most calls in flight.'),
  retries: integer(0, 10)
    .default(2)
    .describe('Further attempts at a GET route, or at a call that was not sent.'),
  breaker: section({
    failures: integer(1)
      .default(5)
      .describe('Calls in a row that must fail in transport to open the breaker.'),
    openMs: integer(1).default(5000).describe('How long it stays open before one call may try again.'),
  })
    .prefault({})
    .describe('The circuit breaker, which fails calls at once while the server is down.'),
  fallbackCharset: charset.optional().describe('Decodes text that is invalid in the reply’s own charset.'),
  discovery: section({
    enabled: flag().default(true).describe('Ask the server for its methods.'),
    refreshMs: integer(100).default(300_000).describe('How often to ask again.'),
  })
    .prefault({})
    .describe('How the gateway learns the server’s methods.'),
  multicall: flag().default(true).describe('Send a batch as one `system.multicall` where that is safe.'),
  expose: exposeSchema
    .prefault({})
    .describe('Which methods `/rpc` and `/batch` may call. Declared routes are not affected.'),
  dialect: dialectSchema.optional().describe('How dates, nulls and text are written for this server.'),
  description: text().optional().describe('Says what it is, at the top of Swagger UI. The page is public.'),
  scope: scopeName().optional().describe('A scope that all its routes need as well.'),
  probeMs: integer(100, 60_000)
    .default(30_000)
    .describe('How often to check that it answers, while a ledger of it has entries.'),
  restoreMs: integer(100)
    .optional()
    .describe('Send every entry of its ledgers again this often, and after an outage. Off until set.'),
  playlist: section({
    public: flag().default(false).describe('Serve the M3U playlist without a key, as players send none.'),
    udpxy: z
      .string()
      .regex(/^https?:\/\/[^\s@?#]+$/, 'Must be a URL such as http://relay:4000, without a login or a query.')
      .optional()
      .describe('Point the playlist at this udpxy relay.'),
    source: z
      .string()
      .refine(isIP, 'Must be the IP address that the streams come from.')
      .optional()
      .describe('Write source-specific multicast addresses, with this sender.'),
  })
    .prefault({})
    .describe('The M3U playlist of its ledgers.'),
  faults: faultRules.default([]).describe('Fault rules for every call to this upstream.'),
  routes: routes.default([]).describe('Declared routes, added to the profile’s.'),
});

export type UpstreamSection = z.output<typeof upstreamSchema>;
