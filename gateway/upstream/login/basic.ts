import type { ConnectionSettings } from '../settings.js';
import type { AuthScheme } from './auth-scheme.js';

/** HTTP Basic authentication (RFC 7617). */
export const BASIC: AuthScheme = {
  title: 'Basic',
  fixedAuthorization(settings) {
    const credentials = basicCredentials(settings);
    return credentials && `Basic ${credentials}`;
  },
};

/** Returns `user:password` in Base64, or undefined if neither is set. */
export function basicCredentials({
  user,
  password,
}: Pick<ConnectionSettings, 'user' | 'password'>): string | undefined {
  if (user === undefined && password === undefined) return undefined;
  return Buffer.from(`${user ?? ''}:${password ?? ''}`).toString('base64');
}
