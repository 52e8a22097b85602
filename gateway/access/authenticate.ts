import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { AuthConfig } from '../config/config.js';
import { type Caller, invalidCredentials, missingCredentials } from './caller.js';
import type { VerifyToken } from './tokens.js';

/** Identifies the caller from a request's headers. Fails with a 401 if the credentials are missing or invalid. */
export type Authenticate = (headers: IncomingHttpHeaders) => Caller | Promise<Caller>;

/** Creates the check for API keys and tokens. A bearer value that is not an API key is verified as a JWT. */
export function createAuthenticate(
  { apiKeys }: AuthConfig,
  verifyToken: VerifyToken | undefined,
): Authenticate {
  // All digests have the same length, so the comparison reveals neither a key's characters nor its length.
  const digest = (text: string): Buffer => hash('sha256', text, 'buffer');
  const known = apiKeys.map(({ key, ...caller }) => ({ digest: digest(key), caller }));

  return (headers) => {
    const apiKey = headers['x-api-key']?.toString();
    const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    const given = apiKey || bearer;
    if (!given)
      throw missingCredentials(
        'Send an API key in X-API-Key, or a key or token as "Authorization: Bearer …".',
      );
    const givenDigest = digest(given);
    const [match] = known.filter((key) => timingSafeEqual(key.digest, givenDigest));
    if (match) return match.caller;
    if (verifyToken && given === bearer) return verifyToken(bearer);
    throw invalidCredentials('The API key is not one that this gateway knows.');
  };
}
