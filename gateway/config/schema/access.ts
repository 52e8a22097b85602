import { z } from 'zod';
import { integer, scopeName, section, text } from '../../support/schema-parts.js';

export const SCOPES = ['read', 'write', 'rpc', 'admin'];
export type Scope = string;

const httpUrl = z.url({ protocol: /^https?$/, error: 'Must be an http or https URL.' });

const apiKey = section({
  name: text().describe(
    'Names the caller in logs. Keys of one name share Idempotency-Keys and the rate limit.',
  ),
  key: text().optional().describe('The secret.'),
  keyFile: text().optional().describe('A file that holds the secret.'),
  scopes: z
    .array(scopeName())
    .min(1, 'Must name at least one scope.')
    .describe('Any of `read`, `write`, `rpc` and `admin`, and those that routes and upstreams name.'),
});

const jwt = section({
  issuer: text().describe('The `iss` that a token must have.'),
  audience: text().describe('The `aud` that a token must have.'),
  jwksUri: httpUrl
    .optional()
    .describe('The provider’s keys. By default, found through the issuer’s OIDC discovery.'),
  scopeClaim: text()
    .optional()
    .describe(
      'The claim that lists the scopes. By default `scope`, else `scp`. Dots lead into a nested one.',
    ),
  keepKeysMs: integer(0)
    .default(86_400_000)
    .describe('How long the last keys stay in use, past their ten minutes, while the provider is away.'),
}).refine(
  ({ issuer, jwksUri }) => jwksUri ?? httpUrl.safeParse(issuer).success,
  'Needs a jwksUri, as issuer is no URL.',
);

export type JwtSettings = z.output<typeof jwt>;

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
  .describe('`none` lets everyone in, and must be written to do so beyond loopback.');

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

export const trustedProxy = text().refine(
  (entry) => PROXY_RANGES.includes(entry) || (proxyAddress.safeParse(entry).success && !entry.endsWith('/0')),
  `Must be an address, a CIDR range, or one of: ${PROXY_RANGES.join(', ')}.`,
);
