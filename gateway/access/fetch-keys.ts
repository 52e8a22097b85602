import { createLocalJWKSet, type JSONWebKeySet, type JWTVerifyGetKey } from 'jose';
import type { JwtSettings } from '../config/schema/access.js';

/**
 * Downloads the token provider's signing keys. An error's message is safe to show to any caller: it contains no address
 * and no text from the provider.
 */
export type FetchKeys = (signal: AbortSignal) => Promise<JWTVerifyGetKey>;

const MAX_DOCUMENT_BYTES = 2 ** 20;

/** Creates the function that downloads the key set from `jwksUri`, or else finds it by OpenID discovery. */
export function createKeyFetcher({ issuer, jwksUri }: JwtSettings): FetchKeys {
  let lastUri: string | undefined;

  /**
   * Repeats discovery for each fetch, because the keys may move while their old address still responds. If discovery
   * fails, the last known address is used.
   */
  async function locate(signal: AbortSignal): Promise<string> {
    try {
      lastUri = await discoverJwksUri(issuer, signal);
      return lastUri;
    } catch (error) {
      if (lastUri === undefined) throw error;
      return lastUri;
    }
  }

  return async (signal) => {
    const keySet = await fetchJson('key set', jwksUri ?? (await locate(signal)), signal);
    try {
      return createLocalJWKSet(keySet as JSONWebKeySet);
    } catch {
      throw new Error('its key set has no list of "keys"');
    }
  };
}

/** Returns advice for an error message if `other` differs from the configured issuer only by a trailing slash. */
export function adviseOnTrailingSlash(configured: string, other: unknown): string | undefined {
  const difference = 'differs from auth.jwt.issuer only by a trailing slash';
  if (other === `${configured}/`) return `${difference}: add it to the setting`;
  if (typeof other === 'string' && configured === `${other}/`)
    return `${difference}: remove it from the setting`;
  return undefined;
}

async function discoverJwksUri(issuer: string, signal: AbortSignal): Promise<string> {
  const url = `${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const provider = (await fetchJson('discovery document', url, signal)) as Record<string, unknown> | null;
  if (provider?.issuer !== issuer)
    throw new Error(
      `the issuer that it names ${adviseOnTrailingSlash(issuer, provider?.issuer) ?? 'is not auth.jwt.issuer'}`,
    );
  if (typeof provider.jwks_uri !== 'string') throw new Error('its discovery document has no jwks_uri');
  return provider.jwks_uri;
}

async function fetchJson(what: string, url: string, signal: AbortSignal): Promise<unknown> {
  const fail = (reason: string): never => {
    throw new Error(`its ${what} ${reason}`);
  };
  const broken = ({ cause }: Error): never => {
    const code = (cause as NodeJS.ErrnoException | undefined)?.code;
    return fail(signal.aborted ? 'did not come in time' : `cannot be reached (${code ?? 'unusable URL'})`);
  };
  // Fetches are minutes apart, so an idle connection would only outlive the gateway.
  const headers = { accept: 'application/json, application/jwk-set+json', connection: 'close' };
  const response = await fetch(url, { headers, redirect: 'manual', signal }).catch(broken);
  const text = await readText(response).catch(broken);
  if (response.status !== 200) return fail(`is answered with HTTP ${response.status}`);
  if (text === undefined) return fail('is over 1 MiB');
  try {
    return JSON.parse(text);
  } catch {
    return fail('is not JSON');
  }
}

/** Returns undefined if the body is over the size limit. */
async function readText({ body }: Response): Promise<string | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > MAX_DOCUMENT_BYTES) return undefined;
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
