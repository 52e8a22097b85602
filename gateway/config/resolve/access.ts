import { createPrivateKey, hash, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { isLoopback } from '../../support/hosts.js';
import type { ApiKey, AuthConfig, Config, UpstreamConfig } from '../config.js';
import { readText } from '../sources/files.js';
import { SCOPES } from '../schema/access.js';
import type { GatewaySettings } from '../schema/settings.js';
import type { Location } from '../sources/location.js';

/** Describes the application that has mounted the gateway, when the gateway does not listen by itself. */
export interface Mounting {
  /** Whether that application authenticates callers itself. */
  hasHostLogin: boolean;
}

/**
 * Reports an error if strangers could reach the gateway without authentication by accident. An open gateway needs an
 * explicit `auth: none`, unless it listens on loopback, and may never allow every CORS origin.
 */
export function checkUnauthenticatedAccess(
  { auth, listen, cors }: GatewaySettings,
  mounting: Mounting | undefined,
  root: Location,
): void {
  const fix = 'GATEWAY_API_KEYS or auth.apiKeys, or write "auth: none" in the config file if that is meant.';
  if (auth === undefined && mounting && !mounting.hasHostLogin) {
    root.loading.mistakes.push(
      `auth: A mounted gateway cannot know who can reach its host. Pass \`caller\` to createGateway, set ${fix}`,
    );
  }
  if (auth === undefined && !mounting && !isLoopback(listen.host))
    root
      .at('listen', 'host')
      .reportError(`Listening on ${listen.host} would let the whole network in. Set ${fix}`);
  if (typeof auth !== 'object' && cors.origins.includes('*'))
    root
      .at('cors', 'origins')
      .reportError('"*" without authentication by key or token would let any web page in.');
}

/** Reads and validates the API keys. Returns undefined if no authentication is configured. */
export function resolveAuth(
  { auth }: GatewaySettings,
  upstreams: UpstreamConfig[],
  keys: Location,
): AuthConfig | undefined {
  if (typeof auth !== 'object') return undefined;
  const named = upstreams
    .flatMap((upstream) => [upstream, ...upstream.operations])
    .flatMap(({ scope }) => scope ?? []);
  const known = [...new Set([...SCOPES, ...named])];
  const areKeysFromEnv = keys.source.variableAt(keys.path) !== undefined;
  const apiKeys: ApiKey[] = [];
  auth.apiKeys.forEach(({ name, key: written, keyFile, scopes }, index) => {
    scopes.forEach((scope, at) => {
      if (!known.includes(scope))
        keys.at(index, 'scopes', at).reportError(`Must be one of: ${known.join(', ')}.`);
    });
    keys.at(index).attempt(() => {
      if ((written === undefined) === (keyFile === undefined))
        throw new Error('Needs exactly one of key and keyFile.');
      const key = written ?? keys.at(index).readSecret(keyFile!);
      if (!/^[\x21-\x7e]+$/.test(key))
        throw new Error('A key must be ASCII without spaces, to fit in a header.');
      if (apiKeys.some((earlier) => earlier.key === key)) throw new Error('The same key is listed twice.');
      apiKeys.push({
        name,
        key,
        // The environment variable has no syntax for scopes, so its keys have all of them.
        scopes: areKeysFromEnv ? known : scopes,
        // Keys from the environment are named by position, which changes when the list is edited, so a hash is used.
        identity: areKeysFromEnv ? `env:${hash('sha256', key)}` : `key:${name}`,
      });
    });
  });
  return { apiKeys, jwt: auth.jwt };
}

/** Reads and validates the certificate and private key that the gateway serves HTTPS with, if `listen.tls` is set. */
export function resolveCertificate(
  { listen: { tls } }: GatewaySettings,
  location: Location,
): Config['certificate'] {
  const read = (file: string): string => readText(location.resolvePath(file), location.loading.stamps);
  if (!tls) return undefined;
  return location.attempt(() => {
    const certificate = { cert: read(tls.certFile), key: read(tls.keyFile) };
    try {
      createSecureContext(certificate);
    } catch (cause) {
      const { code } = cause as NodeJS.ErrnoException;
      throw new Error(`certFile and keyFile are not a PEM certificate and its key (${code}).`, { cause });
    }
    // OpenSSL compares the two only if they use the same algorithm, so it accepts an EC key with an RSA certificate.
    if (!new X509Certificate(certificate.cert).checkPrivateKey(createPrivateKey(certificate.key)))
      throw new Error('keyFile is not the key of the first certificate in certFile.');
    return certificate;
  });
}
