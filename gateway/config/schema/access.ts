import { z } from 'zod';
import { integer, scopeName, section, text } from '../../support/schema-parts.js';

/** The built-in scopes. Routes and upstreams can name others. */
export const SCOPES = ['read', 'write', 'rpc', 'admin'];
/** The name of a permission that a caller can have. */
export type Scope = string;

const httpUrl = z.url({ protocol: /^https?$/, error: 'Must be an http or https URL.' });

const apiKey = section({
  name: text().describe(
    'The caller’s name in logs. API keys with the same name share their Idempotency-Keys and their rate limit.',
  ),
  key: text().optional().describe('The API key itself.'),
  keyFile: text().optional().describe('A file that contains the API key, as an alternative to `key`.'),
  scopes: z
    .array(scopeName())
    .min(1, 'Must name at least one scope.')
    .describe(
      'What the API key permits: any of `read`, `write`, `rpc` and `admin`, and any scope that a route or upstream names.',
    ),
});

const jwt = section({
  issuer: text().describe('The `iss` claim that a token must have.'),
  audience: text().describe('The `aud` claim that a token must have.'),
  jwksUri: httpUrl
    .optional()
    .describe(
      'The URL of the provider’s signing keys. By default it is found through the issuer’s OIDC discovery.',
    ),
  scopeClaim: text()
    .optional()
    .describe(
      'The claim that lists the scopes. By default it is `scope`, or else `scp`. Use dots to name a nested claim.',
    ),
  keepKeysMs: integer(0)
    .default(86_400_000)
    .describe(
      'How long cached signing keys stay in use while the provider is unavailable, beyond the ten minutes for which they are normally cached.',
    ),
}).refine(
  ({ issuer, jwksUri }) => jwksUri ?? httpUrl.safeParse(issuer).success,
  'Needs a jwksUri, as issuer is no URL.',
);

/** The settings for accepting bearer tokens from an OpenID Connect provider. */
export type JwtSettings = z.output<typeof jwt>;

/** The schema of the `auth` setting. */
export const authSchema = z
  .union([
    z.literal('none', 'Must be "none", or a mapping with apiKeys or jwt.'),
    section({
      apiKeys: z.array(apiKey).default([]).describe('The API keys.'),
      jwt: jwt.optional().describe('Accepts bearer tokens from an OpenID Connect provider.'),
    }).refine(
      (auth) => auth.apiKeys.length > 0 || auth.jwt,
      'Names no key and no provider. To let everyone in, write "auth: none".',
    ),
  ])
  .describe(
    'How callers authenticate. `none` turns authentication off, and must be set explicitly to listen beyond loopback without it.',
  );

/** The schema of one CORS origin, or "*". It normalises the origin to its scheme and host. */
export const origin = text().transform((written, context) => {
  const url = URL.parse(written);
  if (written === '*') return written;
  if (!url?.host || url.host.includes('*') || url.pathname.length > 1 || url.search) {
    context.addIssue('Must be an origin such as https://portal.example, with no path or wildcard.');
  }
  return `${url?.protocol}//${url?.host}`;
});

const PROXY_RANGES = ['loopback', 'linklocal', 'uniquelocal'];
const proxyAddress = z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]);

/** The schema of one item of `listen.trustProxy`: an address, a CIDR range or a named range. */
export const trustedProxy = text().refine(
  (entry) => PROXY_RANGES.includes(entry) || (proxyAddress.safeParse(entry).success && !entry.endsWith('/0')),
  `Must be an address, a CIDR range, or one of: ${PROXY_RANGES.join(', ')}.`,
);
