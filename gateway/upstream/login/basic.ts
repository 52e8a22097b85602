import type { ConnectionSettings } from '../settings.js';

export function basicCredentials({
  user,
  password,
}: Pick<ConnectionSettings, 'user' | 'password'>): string | undefined {
  if (user === undefined && password === undefined) return undefined;
  return Buffer.from(`${user ?? ''}:${password ?? ''}`).toString('base64');
}
