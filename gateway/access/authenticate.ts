import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { AuthConfig } from '../config/config.js';
import { type Caller, invalidCredentials, unknownCaller } from './caller.js';
import type { VerifyToken } from './tokens.js';

export type Authenticate = (headers: IncomingHttpHeaders) => Caller | Promise<Caller>;

export function createAuthenticate(
  { apiKeys }: AuthConfig,
  verifyToken: VerifyToken | undefined,
): Authenticate {
  // Digests have one length, so the comparison gives away neither a key's characters nor its size.
  const digest = (text: string): Buffer => hash('sha256', text, 'buffer');
  const known = apiKeys.map(({ key, ...caller }) => ({ digest: digest(key), caller }));

  return (headers) => {
    const apiKey = headers['x-api-key']?.toString();
    const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    const given = apiKey || bearer;
    if (!given)
      throw unknownCaller('Send an API key in X-API-Key, or a key or token as "Authorization: Bearer …".');
    const givenDigest = digest(given);
    const [match] = known.filter((key) => timingSafeEqual(key.digest, givenDigest));
    if (match) return match.caller;
    if (verifyToken && given === bearer) return verifyToken(bearer);
    throw invalidCredentials('The API key is not one that this gateway knows.');
  };
}
