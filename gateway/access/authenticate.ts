import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import type { Scope } from '../config/access-schema.js';
import type { AuthConfig } from '../config/config.js';
import { Problem } from '../problems/problem.js';

export interface Caller {
  name: string;
  /** What Idempotency-Keys and rate limits are counted under. */
  identity: string;
  scopes: readonly string[];
  /** When a token lapses, in milliseconds since 1970. */
  expiresAt?: number;
}

export type Authenticate = (headers: IncomingHttpHeaders) => Caller | Promise<Caller>;

const CHALLENGE = 'Bearer realm="nmm-gateway"';

export async function createAuthenticate({ apiKeys, jwt }: AuthConfig): Promise<Authenticate> {
  const verifyToken = jwt && (await import('./tokens.js')).createTokenVerifier(jwt);
  // Digests have one length, so the comparison gives away neither a key's characters nor its size.
  const digest = (text: string): Buffer => hash('sha256', text, 'buffer');
  const known = apiKeys.map(({ key, ...caller }) => ({ digest: digest(key), caller }));

  return (headers) => {
    const apiKey = headers['x-api-key']?.toString();
    const bearer = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    const given = apiKey || bearer;
    if (!given) {
      const detail = 'Send an API key in X-API-Key, or a key or token as "Authorization: Bearer …".';
      throw new Problem('unauthenticated', detail, { headers: { 'WWW-Authenticate': CHALLENGE } });
    }
    const givenDigest = digest(given);
    const [match] = known.filter((key) => timingSafeEqual(key.digest, givenDigest));
    if (match) return match.caller;
    if (verifyToken && given === bearer) return verifyToken(bearer);
    throw invalidCredentials('The API key is not one that this gateway knows.');
  };
}

export function invalidCredentials(detail: string): Problem {
  const headers = { 'WWW-Authenticate': `${CHALLENGE}, error="invalid_token"` };
  return new Problem('unauthenticated', detail, { headers });
}

export function authorize(caller: Caller, scopes: Scope[]): void {
  if (scopes.some((scope) => caller.scopes.includes(scope))) return;
  const headers = { 'WWW-Authenticate': `${CHALLENGE}, error="insufficient_scope", scope="${scopes[0]}"` };
  const detail = `This route needs the scope "${scopes.join('" or "')}", which the key or token lacks.`;
  throw new Problem('insufficient-scope', detail, { headers });
}
