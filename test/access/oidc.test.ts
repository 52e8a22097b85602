import { setTimeout as sleep } from 'node:timers/promises';
import { Agent, setGlobalDispatcher } from 'undici';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually, expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { AUDIENCE, createKey, startProvider } from '../support/oidc.js';

const MINUTE = 60_000;
const DISCOVERY = '/.well-known/openid-configuration';
const down = (_req, res) => res.writeHead(502).end('hush');
const hang = () => undefined;

async function setUp(jwt = {}, providerOptions = {}) {
  const provider = await startProvider(providerOptions);
  const auth = {
    jwt: { issuer: provider.url, audience: AUDIENCE, ...(typeof jwt === 'function' ? jwt(provider) : jwt) },
  };
  const routes = [{ route: 'GET /status', call: 'status' }];
  const { gateway } = await runWithPeer(() => 1, { routes }, { auth, listen: { shutdownMs: 0 } });
  const ask = (headers) => gateway.get('/upstreams', headers);
  return {
    provider,
    gateway,
    ask,
    token: await provider.login(),
    statusFor: async (headers) => (await ask(headers)).status,
  };
}

/** Gives a function that moves both clocks on. Timers run as they do. */
function takeClocks() {
  let skipped = 0;
  for (const clock of [Date, performance]) {
    const now = clock.now.bind(clock);
    vi.spyOn(clock, 'now').mockImplementation(() => now() + skipped);
  }
  onTestFinished(() => void vi.restoreAllMocks());
  return (ms) => (skipped += ms);
}

test('in an outage the last keys serve for keepKeysMs, and fetches back off', async () => {
  const { provider, gateway, token, ask, statusFor } = await setUp({ keepKeysMs: 60 * MINUTE });
  const skip = takeClocks();
  expect(await statusFor(token)).toBe(200);
  provider.trouble = down;
  skip(11 * MINUTE);
  for (let request = 0; request < 30; request++) expect(await statusFor(token)).toBe(200);
  expect(provider.fetches.filter((path) => path === DISCOVERY).length).toBeLessThan(8);
  expect(gateway.logs.filter(({ level }) => level === 'warn')).toMatchObject([
    { msg: expect.stringMatching(/HTTP 502.*last keys stay/) },
  ]);
  expectProblem(
    await ask(await provider.sign(await createKey('new'), { kid: 'new' })),
    503,
    'auth-unavailable',
  );

  const apiKeys = [{ name: 'added', key: 'k', scopes: ['read'] }];
  await gateway.reload({ ...gateway.config, auth: { ...gateway.config.auth, apiKeys } });
  skip(58 * MINUTE);
  expect(await statusFor(token)).toBe(200);
  skip(2 * MINUTE);
  expectProblem(await ask(token), 503, 'auth-unavailable', { detail: expect.stringContaining('HTTP 502') });

  provider.trouble = undefined;
  skip(MINUTE / 2);
  expect(await statusFor(token)).toBe(200);
  expect(JSON.stringify(gateway.logs)).toContain('answers again');
  expect(JSON.stringify(gateway.logs)).not.toContain('hush');
});

test('a provider that hangs does not hold back a token that the last keys know', async () => {
  const { provider, token, statusFor } = await setUp();
  await statusFor(token);
  provider.trouble = hang;
  takeClocks()(11 * MINUTE);
  expect(await statusFor(token)).toBe(200);
});

test('each new key is taken at once, and a withdrawn one lapses', async () => {
  const { provider, token, statusFor } = await setUp();
  expect(await statusFor(token)).toBe(200);
  for (const kid of ['second', 'third']) {
    await provider.restart({ keys: [await createKey(kid), ...provider.keys] });
    expect([await statusFor(await provider.login()), await statusFor(token)]).toEqual([200, 200]);
  }
  await provider.restart({ keys: provider.keys.slice(0, 1) });
  takeClocks()(11 * MINUTE);
  expect(await statusFor(token)).toBe(401);
});

test('unknown kids share their fetches, and foreign or expired tokens cause none', async () => {
  const { provider, token, statusFor } = await setUp();
  await statusFor(token);
  const key = await createKey('other');
  for (const claims of [{ iss: 'https://other.example' }, { exp: 1 }])
    expect(await statusFor(await provider.sign(key, { kid: 'other' }, claims))).toBe(401);
  expect(provider.fetches).toEqual([DISCOVERY, '/jwks']);
  const tokens = await Promise.all(
    Array.from({ length: 20 }, (_, index) => provider.sign(key, { kid: `k${index}` })),
  );
  expect(new Set(await Promise.all(tokens.map(statusFor)))).toEqual(new Set([401]));
  expect(provider.fetches.filter((path) => path === '/jwks').length).toBeLessThan(6);
});

test('keys are followed to a new jwks_uri, and found there while discovery is down', async () => {
  const { provider, token, statusFor } = await setUp();
  await statusFor(token);
  await provider.restart({ keys: [await createKey('second')], jwks: '/moved' });
  expect(await statusFor(await provider.login())).toBe(200);
  await provider.restart({ keys: [await createKey('third')], jwks: '/moved' });
  provider.trouble = (req, res, serve) => (req.url === DISCOVERY ? down : serve)(req, res);
  expect(await statusFor(await provider.login())).toBe(200);
});

test('a token without a kid is tried against each key', async () => {
  const keys = [await createKey('a'), await createKey('b')];
  const { provider, ask, statusFor } = await setUp({}, { keys });
  for (const key of keys) expect(await statusFor(await provider.sign(key))).toBe(200);
  expect((await ask(await provider.sign(keys[1], {}, { exp: 1 }))).body.detail).toContain('"exp"');
  const next = await createKey('c');
  expect(await statusFor(await provider.sign(next))).toBe(401);
  await provider.restart({ keys: [...keys, next] });
  expect(await statusFor(await provider.sign(next))).toBe(200);
});

test.each([
  ['realm_access.roles', { realm_access: { roles: ['admin'] } }, 200],
  ['resource_access.tv.portal.roles', { resource_access: { 'tv.portal': { roles: ['admin'] } } }, 200],
  ['https://tv.example/roles', { 'https://tv.example/roles': 'admin' }, 200],
  ['a.b', { 'a.b': ['read'], a: { b: ['admin'] } }, 403],
  ['a.b', { a: null }, 403],
])('the scopeClaim %s in %j gives %i', async (scopeClaim, claims, status) => {
  const { gateway, token } = await setUp({ scopeClaim }, { claims });
  expect((await gateway.get('/admin/config', token)).status).toBe(status);
});

test('an event stream that opens inside the clock tolerance lasts to the end of it', async () => {
  const { provider, gateway } = await setUp();
  const token = await provider.sign(provider.keys[0], { kid: 'first' }, { exp: Date.now() / 1000 - 2 });
  const stream = await gateway.watch('/status', token);
  expect(await Promise.race([stream.ended, sleep(500, 'open')])).toBe('open');
  expect([await stream.ended, stream.values]).toEqual(['cleanly', [1]]);
});

test.each([
  ['add it', 503, () => ({}), '/'],
  ['remove it', 503, ({ url }) => ({ issuer: `${url}/` }), ''],
  ['add it', 401, ({ url }) => ({ jwksUri: `${url}/jwks` }), '/'],
])(
  'an issuer that differs by a trailing slash is named: %s, with %i',
  async (cure, status, jwt, issuerEnd) => {
    const { token, ask } = await setUp(jwt, { issuerEnd });
    expect((await ask(token)).body).toMatchObject({
      status,
      detail: expect.stringContaining(`trailing slash: ${cure}`),
    });
  },
);

test.each([
  ['is not JSON', (_req, res) => res.end('<html>')],
  ['has no list of "keys"', (_req, res) => res.end('null')],
  ['is over 1 MiB', (_req, res) => res.end(' '.repeat(2 ** 21))],
  ['is answered with HTTP 302', (_req, res) => res.writeHead(302, { location: '/jwks' }).end()],
  ['cannot be reached', (_req, res) => res.destroy()],
])('a key set that %s is named, and its address is not', async (reason, trouble) => {
  const { provider, token, ask } = await setUp(({ url }) => ({ jwksUri: `${url}/jwks?hush` }));
  provider.trouble = trouble;
  const { detail } = expectProblem(await ask(token), 503, 'auth-unavailable');
  expect(detail).toContain(reason);
  expect(detail).not.toContain('hush');
});

test.each([
  ['after a fetch', undefined, 200],
  ['during a fetch', hang, 503],
])('closing %s leaves no connection to the provider', async (_name, trouble, status) => {
  // The pool that `serve` has. Node 20's own, which an earlier file may have loaded, connects again after an abort.
  setGlobalDispatcher(new Agent());
  const { provider, gateway, token, statusFor } = await setUp();
  provider.trouble = trouble;
  const answered = statusFor(token);
  await (trouble ? eventually(() => expect(provider.fetches).toHaveLength(1)) : answered);
  await gateway.close();
  expect(await answered).toBe(status);
  await sleep(200);
  expect(await provider.connections()).toBe(0);
});
