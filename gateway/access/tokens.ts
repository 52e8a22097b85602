import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify, type JWTVerifyGetKey } from 'jose';
import type { JwtSettings } from '../config/access-schema.js';
import { Problem, retryAfter } from '../problems/problem.js';
import { type Caller, invalidCredentials } from './caller.js';

const PROVIDER_TIMEOUT_MS = 5000;
const CLOCK_TOLERANCE_S = 5;

export function createTokenVerifier(settings: JwtSettings): (token: string) => Promise<Caller> {
  const { issuer, audience, scopeClaim } = settings;
  let keySet: Promise<JWTVerifyGetKey> | undefined;

  // Tells a provider that is away, which is not the caller's fault, from a token that it never signed.
  const getKey: JWTVerifyGetKey = async (header, token) => {
    try {
      keySet ??= findKeySet(settings).catch((error: unknown) => {
        keySet = undefined;
        throw error;
      });
      return await (
        await keySet
      )(header, token);
    } catch (error) {
      const tokenFaults = [
        errors.JWKSNoMatchingKey,
        errors.JWKSMultipleMatchingKeys,
        errors.JOSENotSupported,
      ];
      if (tokenFaults.some((fault) => error instanceof fault)) throw error;
      const detail = 'The keys of the token provider cannot be fetched. Check auth.jwt.issuer and jwksUri.';
      throw new Problem('auth-unavailable', detail, { headers: retryAfter(PROVIDER_TIMEOUT_MS) });
    }
  };

  return async (token) => {
    const options = { issuer, audience, requiredClaims: ['exp'], clockTolerance: CLOCK_TOLERANCE_S };
    const { payload } = await jwtVerify(token, getKey, options).catch((error: Error) => {
      if (error instanceof Problem) throw error;
      throw invalidCredentials(
        `The bearer value is neither a known key nor a valid token (${error.message}).`,
      );
    });
    const name = payload.sub ?? payload.client_id ?? payload.azp;
    if (typeof name !== 'string' || !name)
      throw invalidCredentials('The token has no "sub" to name its caller.');
    return {
      name,
      identity: `jwt:${name}`,
      scopes: scopesOf(payload, scopeClaim),
      expiresAt: payload.exp! * 1000,
    };
  };
}

async function findKeySet({ issuer, jwksUri }: JwtSettings): Promise<JWTVerifyGetKey> {
  const uri = jwksUri ?? (await discoverJwksUri(issuer));
  return createRemoteJWKSet(new URL(uri), { timeoutDuration: PROVIDER_TIMEOUT_MS });
}

async function discoverJwksUri(issuer: string): Promise<string> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(PROVIDER_TIMEOUT_MS) });
  const provider = (await response.json()) as { issuer?: string; jwks_uri: string };
  if (provider.issuer !== issuer) throw new Error('the provider names another issuer');
  return provider.jwks_uri;
}

function scopesOf(payload: JWTPayload, claim: string | undefined): string[] {
  const scopes = claim ? payload[claim] : (payload.scope ?? payload.scp);
  if (typeof scopes === 'string') return scopes.split(' ');
  return Array.isArray(scopes) ? scopes.filter((scope) => typeof scope === 'string') : [];
}
