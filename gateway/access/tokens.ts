import {
  decodeJwt,
  decodeProtectedHeader,
  errors,
  type JWTPayload,
  jwtVerify,
  type JWTVerifyGetKey,
  type JWTVerifyOptions,
} from 'jose';
import type { JwtSettings } from '../config/schema/access.js';
import { Problem } from '../problems/problem.js';
import { type Caller, invalidCredentials } from './caller.js';
import { slashCure } from './fetch-keys.js';
import { createProviderKeys, type Surroundings } from './provider-keys.js';
import { scopesOf } from './scope-claim.js';

export type VerifyToken = (token: string) => Promise<Caller>;

const CLOCK_TOLERANCE_S = 5;

export function createTokenVerifier(settings: JwtSettings, surroundings: Surroundings): VerifyToken {
  const { issuer, audience, scopeClaim } = settings;
  const options = { issuer, audience, requiredClaims: ['exp'], clockTolerance: CLOCK_TOLERANCE_S };
  const keys = createProviderKeys(settings, surroundings);
  // Called only for a token that is well formed, so a mistyped API key never troubles the provider.
  const currentKey: JWTVerifyGetKey = async (header, token) => (await keys.current())(header, token);

  async function verify(token: string): Promise<JWTPayload> {
    const arrivedAt = performance.now();
    try {
      return await verifyWithAny(token, currentKey, options);
    } catch (error) {
      if (!mayNeedNewKey(token, error, issuer)) throw error;
      return verifyWithAny(token, await keys.since(arrivedAt), options);
    }
  }

  return async (token) => {
    const payload = await verify(token).catch((error: Error) => {
      if (error instanceof Problem) throw error;
      const cure = error instanceof errors.JWTClaimValidationFailed && slashCure(issuer, error.payload.iss);
      throw invalidCredentials(
        cure
          ? `The token's "iss" ${cure}.`
          : `The bearer value is neither a known key nor a valid token (${error.message}).`,
      );
    });
    const name = payload.sub ?? payload.client_id ?? payload.azp;
    if (typeof name !== 'string' || !name)
      throw invalidCredentials('The token has no "sub" to name its caller.');
    return {
      name,
      identity: `jwt:${name}`,
      scopes: scopesOf(payload, scopeClaim),
      expiresAt: (payload.exp! + CLOCK_TOLERANCE_S) * 1000,
    };
  };
}

/** Without a `kid`, several keys may fit a token, and each is tried. */
async function verifyWithAny(
  token: string,
  keys: JWTVerifyGetKey,
  options: JWTVerifyOptions,
): Promise<JWTPayload> {
  try {
    return (await jwtVerify(token, keys, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, options)).payload;
      } catch (failure) {
        // Claims are checked after the signature, so this was the token's key.
        if (failure instanceof errors.JWTClaimValidationFailed || failure instanceof errors.JWTExpired)
          throw failure;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

/** Whether a key that the provider has published since the last fetch could make the token good. */
function mayNeedNewKey(token: string, error: unknown, issuer: string): boolean {
  const isKeyUnknown =
    error instanceof errors.JWKSNoMatchingKey ||
    (error instanceof errors.JWSSignatureVerificationFailed &&
      decodeProtectedHeader(token).kid === undefined);
  if (!isKeyUnknown) return false;
  const { iss, exp = 0 } = decodeJwt(token);
  return iss === issuer && exp + CLOCK_TOLERANCE_S > Date.now() / 1000;
}
