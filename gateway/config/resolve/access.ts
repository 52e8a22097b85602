import { createPrivateKey, hash, X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { isLoopback } from '../../support/hosts.js';
import type { ApiKey, AuthConfig, Config, UpstreamConfig } from '../config.js';
import { readText } from '../sources/files.js';
import { SCOPES } from '../schema/access.js';
import type { Settings } from '../schema/settings.js';
import type { Location } from '../sources/location.js';

/** Present when another application serves the gateway. */
export interface Mounting {
  hasHostLogin: boolean;
}

/** A gateway that strangers could reach must have been opened on purpose. */
export function checkOpenness(
  { auth, listen, cors }: Settings,
  mounting: Mounting | undefined,
  root: Location,
): void {
  const cure = 'GATEWAY_API_KEYS or auth.apiKeys, or write "auth: none" in the config file if that is meant.';
  if (auth === undefined && mounting && !mounting.hasHostLogin) {
    root.loading.mistakes.push(
      `auth: A mounted gateway cannot know who can reach its host. Pass \`caller\` to createGateway, set ${cure}`,
    );
  }
  if (auth === undefined && !mounting && !isLoopback(listen.host))
    root
      .at('listen', 'host')
      .complain(`Listening on ${listen.host} would let the whole network in. Set ${cure}`);
  if (typeof auth !== 'object' && cors.origins.includes('*'))
    root
      .at('cors', 'origins')
      .complain('"*" without authentication by key or token would let any web page in.');
}

export function resolveAuth(
  { auth }: Settings,
  upstreams: UpstreamConfig[],
  keys: Location,
): AuthConfig | undefined {
  if (typeof auth !== 'object') return undefined;
  const named = upstreams
    .flatMap((upstream) => [upstream, ...upstream.operations])
    .flatMap(({ scope }) => scope ?? []);
  const known = [...new Set([...SCOPES, ...named])];
  const areKeysNameless = keys.source.variableAt(keys.path) !== undefined;
  const apiKeys: ApiKey[] = [];
  auth.apiKeys.forEach(({ name, key: written, keyFile, scopes }, index) => {
    scopes.forEach((scope, at) => {
      if (!known.includes(scope))
        keys.at(index, 'scopes', at).complain(`Must be one of: ${known.join(', ')}.`);
    });
    keys.at(index).attempt(() => {
      if ((written === undefined) === (keyFile === undefined))
        throw new Error('Needs exactly one of key and keyFile.');
      const key = written ?? keys.at(index).readSecret(keyFile!);
      if (!/^[\x21-\x7e]+$/.test(key))
        throw new Error('A key must be ASCII without spaces, to fit in a header.');
      if (apiKeys.some((earlier) => earlier.key === key)) throw new Error('The same key is listed twice.');
      // A place in a list would change hands when the list is edited.
      apiKeys.push({
        name,
        key,
        // A key from the environment has no place to list scopes, and has them all.
        scopes: areKeysNameless ? known : scopes,
        identity: areKeysNameless ? `env:${hash('sha256', key)}` : `key:${name}`,
      });
    });
  });
  return { apiKeys, jwt: auth.jwt };
}

export function resolveCertificate({ listen: { tls } }: Settings, location: Location): Config['certificate'] {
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
    // OpenSSL compares the two only when they are of one kind, so an EC key passes with an RSA certificate.
    if (!new X509Certificate(certificate.cert).checkPrivateKey(createPrivateKey(certificate.key)))
      throw new Error('keyFile is not the key of the first certificate in certFile.');
    return certificate;
  });
}
