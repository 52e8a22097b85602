import { once } from 'node:events';
import http from 'node:http';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { Agent, request } from 'undici';
import { expect, onTestFinished, test } from 'vitest';
import { expectProblem, sendRaw, STREAM } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway, runWithPeer } from '../support/gateway.js';
import { createCertificate, fault, startPeer } from '../support/peer.js';

const SCOPES = ['read', 'write', 'rpc', 'admin'];
const keyFor = (scope) => `${scope}-key-0123456789abcdef`;
const as = (scope) => ({ 'x-api-key': keyFor(scope) });
const AUTH = {
  auth: { apiKeys: SCOPES.map((scope) => ({ name: scope, key: keyFor(scope), scopes: [scope] })) },
};
const READ = { routes: [{ route: 'GET /status', call: 'status', cacheMs: 60_000 }] };
const PORTAL = 'https://portal.example';

test.each([
  ['GET', '/status', undefined, ['read']],
  ['GET', '/upstreams/tv/status', undefined, ['read']],
  ['POST', '/streams', STREAM, ['write']],
  ['POST', '/rpc/m', {}, ['rpc']],
  ['POST', '/batch', { calls: [] }, ['rpc']],
  ['GET', '/rpc', undefined, ['read', 'rpc']],
  ['GET', '/upstreams', undefined, ['read']],
  ['GET', '/metrics', undefined, ['read', 'admin']],
  ['GET', '/admin/config', undefined, ['admin']],
  ['POST', '/admin/reload', undefined, ['admin']],
])('%s %s needs its scope', async (verb, path, body, admitted) => {
  const { gateway } = await runWithPeer(() => 1, READ, AUTH);
  // "read" comes first and fills the cache, which the others must not get.
  for (const scope of SCOPES) {
    const response = await gateway.send(verb, path, body, as(scope));
    if (admitted.includes(scope)) expect(response.status).toBeLessThan(300);
    else expectProblem(response, 403, 'insufficient-scope');
  }
  for (const headers of [
    {},
    { 'x-api-key': keyFor('read').slice(0, -1) },
    { authorization: 'Bearer wrong' },
    { accept: 'text/event-stream' },
  ]) {
    const response = await gateway.send(verb, path, body, headers);
    expectProblem(response, 401, 'unauthenticated');
    expect(response.headers['www-authenticate']).toMatch(/^Bearer realm=/);
  }
});

test('the public routes need no key', async () => {
  const { gateway } = await runWithPeer(() => 1, {}, AUTH);
  for (const path of ['/healthz', '/readyz', '/openapi.json', '/docs/', '/problems/conflict']) {
    expect((await gateway.get(path)).status).toBe(200);
  }
});

test('keys from the environment have every scope, as a header or a bearer but not in the URL', async () => {
  const { url } = await startPeer(() => 1);
  const gateway = await runGateway(
    { auth: 'none', upstreams: { tv: { url, ...QUIET } } },
    { GATEWAY_API_KEYS: 'first, second' },
  );
  expect((await gateway.get('/admin/config', { 'x-api-key': 'first' })).status).toBe(200);
  expect((await gateway.post('/streams', STREAM, { authorization: 'bearer second' })).status).toBe(201);
  expectProblem(await gateway.get('/upstreams?x-api-key=first&access_token=first'), 401, 'unauthenticated');
});

async function startProvider() {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const keys = [{ ...(await exportJWK(publicKey)), kid: 'k1' }];
  const provider = { isUp: true };
  const server = http.createServer((req, res) => {
    const { issuer } = provider;
    res
      .writeHead(provider.isUp ? 200 : 500)
      .end(JSON.stringify(req.url === '/keys' ? { keys } : { issuer, jwks_uri: `${issuer}/keys` }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  provider.issuer = `http://127.0.0.1:${server.address().port}`;
  provider.claims = {
    iss: provider.issuer,
    aud: 'gateway',
    sub: 'ada',
    scope: 'openid read',
    exp: Date.now() / 1000 + 300,
  };
  provider.sign = async (claims = {}, key = privateKey, alg = 'ES256') => ({
    authorization: `Bearer ${await new SignJWT({ ...provider.claims, ...claims }).setProtectedHeader({ alg, kid: 'k1' }).sign(key)}`,
  });
  const { gateway } = await runWithPeer(() => 1, READ, {
    auth: { jwt: { issuer: provider.issuer, audience: 'gateway' } },
  });
  return { provider, gateway };
}

test('a token is checked against the provider, and gives its scopes', async () => {
  const { provider, gateway } = await startProvider();
  provider.isUp = false;
  expectProblem(await gateway.get('/status', await provider.sign()), 503, 'auth-unavailable');
  provider.isUp = true;
  expect((await gateway.get('/status', await provider.sign())).status).toBe(200);
  expectProblem(await gateway.post('/streams', STREAM, await provider.sign()), 403, 'insufficient-scope');
  expect(
    (await gateway.post('/streams', STREAM, await provider.sign({ scope: undefined, scp: ['write'] })))
      .status,
  ).toBe(201);
  expect(gateway.logs.at(-1).caller).toBe('ada');

  const invalid = [
    ...[
      { iss: 'https://other.example' },
      { aud: 'other' },
      { exp: 1 },
      { exp: undefined },
      { sub: undefined },
    ].map((claims) => provider.sign(claims)),
    provider.sign({}, (await generateKeyPair('ES256')).privateKey),
    provider.sign({}, new Uint8Array(32), 'HS256'),
    { authorization: `Bearer ${new UnsecuredJWT(provider.claims).encode()}` },
  ];
  for (const headers of invalid)
    expectProblem(await gateway.get('/status', await headers), 401, 'unauthenticated');
});

test('an event stream ends with its token', async () => {
  const { provider, gateway } = await startProvider();
  const stream = await gateway.watch('/status', await provider.sign({ exp: Date.now() / 1000 - 3 }));
  expect([stream.response.status, await stream.ended]).toEqual([200, 'cleanly']);
});

test('without authentication, a web page cannot drive the gateway', async () => {
  const { peer, gateway } = await runWithPeer(() => 1, READ, {
    listen: { allowedHosts: ['Gateway.LAN'] },
    cors: { origins: [PORTAL] },
  });
  const get = (...headers) =>
    sendRaw(gateway.url, ['GET /status HTTP/1.1', ...headers, 'Connection: close', '', ''].join('\r\n'));
  expectProblem(await get('Host: rebound.example:8080'), 403, 'host-not-allowed');
  expectProblem(
    await get('Host: localhost', 'Sec-Fetch-Site: cross-site', 'Sec-Fetch-Dest: image'),
    403,
    'origin-not-allowed',
  );
  for (const origin of ['https://other.example', 'null', 'http://127.0.0.1:1', `${PORTAL}.other.example`]) {
    expectProblem(await gateway.post('/rpc/m', undefined, { origin }), 403, 'origin-not-allowed');
  }
  expect(peer.calls).toEqual([]);
  for (const host of ['localhost:1', '[::1]:1', '127.0.0.1', 'gateway.lan'])
    expect((await get(`Host: ${host}`)).status).toBe(200);
  for (const origin of [gateway.url, PORTAL])
    expect((await gateway.post('/rpc/m', undefined, { origin })).status).toBe(200);
});

test('a listed origin gets CORS headers, on errors too', async () => {
  const { gateway } = await runWithPeer(() => 1, READ, { ...AUTH, cors: { origins: [`${PORTAL}/`] } });
  const ask = { 'access-control-request-method': 'POST', 'access-control-request-headers': 'x-api-key' };
  const allowed = { 'access-control-allow-origin': PORTAL };
  expect(await gateway.send('OPTIONS', '/streams', undefined, { ...ask, origin: PORTAL })).toMatchObject({
    status: 204,
    headers: allowed,
  });
  expect(await gateway.get('/status', { origin: PORTAL })).toMatchObject({ status: 401, headers: allowed });
  expect((await gateway.get('/status', { origin: PORTAL, ...as('read') })).headers).toMatchObject({
    ...allowed,
    vary: 'Origin, Accept',
  });

  const origin = 'https://other.example';
  expectProblem(
    await gateway.send('OPTIONS', '/streams', undefined, { ...ask, origin }),
    403,
    'origin-not-allowed',
  );
  expect(
    (await gateway.get('/status', { origin, ...as('read') })).headers['access-control-allow-origin'],
  ).toBeUndefined();
});

test('each caller has a rate limit of its own', async () => {
  const { gateway } = await runWithPeer(() => 1, {}, { ...AUTH, rateLimit: { requests: 2 } });
  for (let call = 0; call < 2; call++) expect((await gateway.get('/rpc', as('read'))).status).toBe(200);
  const refused = await gateway.get('/rpc', as('read'));
  expectProblem(refused, 429, 'rate-limited');
  expect(Number(refused.headers['retry-after'])).toBeGreaterThan(0);
  expect([(await gateway.get('/rpc', as('rpc'))).status, (await gateway.get('/healthz')).status]).toEqual([
    200, 200,
  ]);
});

test.each([
  [['loopback'], 200, '/tv/problems/route-not-found'],
  [[], 429, '/problems/route-not-found'],
])('with trustProxy %j, X-Forwarded headers count accordingly', async (trustProxy, status, type) => {
  const { gateway } = await runWithPeer(() => 1, {}, { listen: { trustProxy }, rateLimit: { requests: 1 } });
  await gateway.get('/rpc', { 'x-forwarded-for': '192.0.2.1' });
  expect((await gateway.get('/rpc', { 'x-forwarded-for': '192.0.2.2' })).status).toBe(status);
  expect((await gateway.get('/nowhere', { 'x-forwarded-prefix': '/tv/' })).body.type).toBe(type);
});

test('the listener speaks TLS, and takes a renewed certificate', async () => {
  const folder = scratchFolder();
  const save = ({ cert, key }) => ({
    certFile: folder.write('cert.pem', cert),
    keyFile: folder.write('key.pem', key),
  });
  const [first, renewed] = [await createCertificate(), await createCertificate()];
  const { gateway } = await runWithPeer(() => 1, {}, { listen: { tls: save(first) } });
  const statusTrusting = async ({ cert }) => {
    const dispatcher = new Agent({ connect: { ca: cert } });
    return (await request(`${gateway.url}/healthz`, { dispatcher, reset: true })).statusCode;
  };
  expect(await statusTrusting(first)).toBe(200);
  save(renewed);
  await gateway.reload(gateway.config);
  expect(await statusTrusting(renewed)).toBe(200);
});

test('no secret shows in logs, problems, metrics or the config', async () => {
  const peer = await startPeer(({ headers }) =>
    fault(-32400, `bad ${headers.authorization} for hush-password`),
  );
  const upstreams = { tv: { url: `${peer.url}?token=hush-token`, user: 'u', password: 'hush-password' } };
  const gateway = await runGateway({ upstreams, log: { level: 'trace' } }, { GATEWAY_API_KEYS: 'hush-key' });
  const key = { 'x-api-key': 'hush-key' };
  const responses = [
    await gateway.post('/streams', STREAM, key),
    await gateway.get('/rpc?key=hush-key', { 'x-api-key': 'hush-wrong' }),
  ];
  for (const path of ['/metrics', '/admin/config', '/upstreams', '/openapi.json'])
    responses.push(await gateway.get(path, key));
  expect(responses.map(({ status }) => status)).toEqual([502, 401, 200, 200, 200, 200]);
  expect(JSON.stringify([responses, gateway.logs])).not.toMatch(
    new RegExp(`hush-|${btoa('u:hush-password')}`),
  );
});
