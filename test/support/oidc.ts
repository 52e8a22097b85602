import { once } from 'node:events';
import http from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import Provider from 'oidc-provider';
import { onTestFinished } from 'vitest';

export const AUDIENCE = 'https://gateway.example';

export async function createKey(kid) {
  const { privateKey } = await generateKeyPair('ES256', { extractable: true });
  return { ...(await exportJWK(privateKey)), kid, alg: 'ES256' };
}

/** oidc-provider on a free port. `restart` gives it other keys or routes, and `trouble` answers in its place. */
export async function startProvider({ issuerEnd = '', ...first } = {}) {
  let callback;
  const server = http.createServer((req, res) => {
    if (req.method === 'GET') provider.fetches.push(req.url);
    (provider.trouble ?? callback)(req, res, callback);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  const issuer = url + issuerEnd;
  const provider = { url, issuer, fetches: [], trouble: undefined, restart, login, sign, connections };

  async function restart({ keys, jwks = '/jwks', claims }) {
    provider.keys = keys ?? provider.keys ?? [await createKey('first')];
    const resourceServer = {
      scope: 'read write',
      accessTokenFormat: 'jwt',
      jwt: { sign: { alg: 'ES256', kid: provider.keys[0].kid } },
    };
    callback = new Provider(issuer, {
      // Nothing needs storing, and the built-in store warns on every start.
      adapter: () => ({ upsert: async () => undefined }),
      jwks: { keys: provider.keys },
      routes: { jwks },
      clients: [
        {
          client_id: 'portal',
          client_secret: 'secret',
          grant_types: ['client_credentials'],
          response_types: [],
          id_token_signed_response_alg: 'ES256',
        },
      ],
      cookies: { keys: ['unused'] },
      ttl: { ClientCredentials: 7 * 86_400 },
      extraTokenClaims: () => claims,
      features: {
        devInteractions: { enabled: false },
        clientCredentials: { enabled: true },
        resourceIndicators: { defaultResource: () => AUDIENCE, getResourceServerInfo: () => resourceServer },
      },
    }).callback();
  }

  /** The headers of a client that has got a token from the provider. */
  async function login() {
    const response = await fetch(`${url}/token`, {
      method: 'POST',
      headers: { authorization: `Basic ${btoa('portal:secret')}`, connection: 'close' },
      body: new URLSearchParams({ grant_type: 'client_credentials', scope: 'read' }),
    });
    return { authorization: `Bearer ${(await response.json()).access_token}` };
  }

  /** For the tokens that this provider would not issue. */
  async function sign(key, header, claims = {}) {
    const payload = {
      iss: issuer,
      aud: AUDIENCE,
      sub: 'ada',
      scope: 'read',
      exp: Date.now() / 1000 + 3600,
      ...claims,
    };
    return {
      authorization: `Bearer ${await new SignJWT(payload).setProtectedHeader({ alg: 'ES256', ...header }).sign(key)}`,
    };
  }

  function connections() {
    return new Promise((resolve) => server.getConnections((_error, count) => resolve(count)));
  }

  await restart(first);
  return provider;
}
