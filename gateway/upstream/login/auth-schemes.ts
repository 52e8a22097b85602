import type { ConnectionSettings } from '../settings.js';
import type { AuthScheme } from './auth-scheme.js';
import { BASIC } from './basic.js';
import { DIGEST } from './digest.js';

/**
 * The values of an upstream's `authScheme`. Each key is the scheme's name in a WWW-Authenticate header, in lower case.
 * When a server offers several, messages recommend the one that is listed last.
 */
export const AUTH_SCHEMES: Record<string, AuthScheme> = {
  basic: BASIC,
  digest: DIGEST,
};

export const DEFAULT_AUTH_SCHEME = 'basic';

/** Returns the HTTP authentication scheme that an upstream is configured to use. */
export function authSchemeOf({ authScheme }: Pick<ConnectionSettings, 'authScheme'>): AuthScheme {
  return AUTH_SCHEMES[authScheme ?? DEFAULT_AUTH_SCHEME]!;
}
