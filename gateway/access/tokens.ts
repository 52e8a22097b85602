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
import { adviseOnTrailingSlash } from './fetch-keys.js';
import { createProviderKeys, type TokenDependencies } from './provider-keys.js';
import { scopesOf } from './scope-claim.js';

/** Verifies a JWT and returns its caller. Rejects with a 401, or with `auth-unavailable` if there are no keys. */
export type VerifyToken = (token: string) => Promise<Caller>;

const CLOCK_TOLERANCE_S = 5;

/** Creates the JWT verifier. If a token's signing key is unknown, it fetches the provider's keys again and retries. */
export function createTokenVerifier(settings: JwtSettings, dependencies: TokenDependencies): VerifyToken {
  const { issuer, audience, scopeClaim } = settings;
  const options = { issuer, audience, requiredClaims: ['exp'], clockTolerance: CLOCK_TOLERANCE_S };
  const keys = createProviderKeys(settings, dependencies);
  // jose calls this only for a well-formed token, so a mistyped API key causes no request to the provider.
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
      const advice =
        error instanceof errors.JWTClaimValidationFailed && adviseOnTrailingSlash(issuer, error.payload.iss);
      throw invalidCredentials(
        advice
          ? `The token's "iss" ${advice}.`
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

/** Verifies a token against each key that could have signed it. Several can match if the token has no `kid`. */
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

/** Whether the token could be valid under a key that the provider has published since the last fetch. */
function mayNeedNewKey(token: string, error: unknown, issuer: string): boolean {
  const isKeyUnknown =
    error instanceof errors.JWKSNoMatchingKey ||
    (error instanceof errors.JWSSignatureVerificationFailed &&
      decodeProtectedHeader(token).kid === undefined);
  if (!isKeyUnknown) return false;
  const { iss, exp = 0 } = decodeJwt(token);
  return iss === issuer && exp + CLOCK_TOLERANCE_S > Date.now() / 1000;
}
