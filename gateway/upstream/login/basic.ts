import type { ConnectionSettings } from '../settings.js';
import type { AuthScheme } from './auth-scheme.js';

export const BASIC: AuthScheme = {
  title: 'Basic',
  fixedAuthorization(settings) {
    const credentials = basicCredentials(settings);
    return credentials && `Basic ${credentials}`;
  },
};

export function basicCredentials({
  user,
  password,
}: Pick<ConnectionSettings, 'user' | 'password'>): string | undefined {
  if (user === undefined && password === undefined) return undefined;
  return Buffer.from(`${user ?? ''}:${password ?? ''}`).toString('base64');
}
