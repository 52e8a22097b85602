import { hash } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { isLoopback } from '../support/hosts.js';
import type { ApiKey, AuthConfig, Config } from './config.js';
import { readSecret, readText } from './files.js';
import type { Settings } from './schema.js';
import { attempt, type Loading, type Source } from './source.js';

export function resolveAuth(
  { auth, listen, cors }: Settings,
  source: Source,
  loading: Loading,
  areKeysNameless: boolean,
): AuthConfig | undefined {
  if (auth === undefined && !isLoopback(listen.host)) {
    loading.mistakes.push(
      `${source.locate(['listen', 'host'])}: Listening on ${listen.host} would let the whole network in. ` +
        'Set GATEWAY_API_KEYS or auth.apiKeys, or write "auth: none" in the config file if that is meant.',
    );
  }
  if (auth === undefined || auth === 'none') {
    if (cors.origins.includes('*')) {
      loading.mistakes.push(
        `${source.locate(['cors', 'origins'])}: "*" without authentication would let any web page in.`,
      );
    }
    return undefined;
  }

  const apiKeys: ApiKey[] = [];
  auth.apiKeys.forEach(({ name, key: written, keyFile, scopes }, index) => {
    const path = ['auth', 'apiKeys', index];
    attempt(source, path, loading, () => {
      if ((written === undefined) === (keyFile === undefined))
        throw new Error('Needs exactly one of key and keyFile.');
      const key = written ?? readSecret(source.resolvePath(keyFile!, path), loading.stamps);
      if (!/^[\x21-\x7e]+$/.test(key))
        throw new Error('A key must be ASCII without spaces, to fit in a header.');
      if (apiKeys.some((earlier) => earlier.key === key)) throw new Error('The same key is listed twice.');
      // A place in a list would change hands when the list is edited.
      apiKeys.push({
        name,
        key,
        scopes,
        identity: areKeysNameless ? `env:${hash('sha256', key)}` : `key:${name}`,
      });
    });
  });
  return { apiKeys, jwt: auth.jwt };
}

export function resolveCertificate(
  { listen }: Settings,
  source: Source,
  loading: Loading,
): Config['certificate'] {
  const { tls } = listen;
  const path = ['listen', 'tls'];
  const read = (file: string): string => readText(source.resolvePath(file, path), loading.stamps);
  if (!tls) return undefined;
  return attempt(source, path, loading, () => {
    const certificate = { cert: read(tls.certFile), key: read(tls.keyFile) };
    try {
      createSecureContext(certificate);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new Error(`certFile and keyFile are not a PEM certificate and its key (${code}).`, {
        cause: error,
      });
    }
    return certificate;
  });
}
