import { expect, test } from 'vitest';
import { eventually, expectProblem, sendRaw, STREAM } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';

const request = (line, ...headers) => [line, ...headers, 'Connection: close', '', ''].join('\r\n');
const HOST = 'Host: localhost';

test.each([
  ['POST', '/streams', '{"card":', {}, 400, 'malformed-json'],
  ['POST', '/streams', Buffer.from('{"a":"\xe4"}', 'latin1'), {}, 400, 'malformed-json'],
  [
    'POST',
    '/streams',
    'card=0',
    { 'content-type': 'application/x-www-form-urlencoded' },
    415,
    'unsupported-media-type',
  ],
  ['POST', '/streams', '{}', { 'content-type': 'text/plain' }, 415, 'unsupported-media-type'],
  ['POST', '/streams', '{}', { 'content-encoding': 'zstd' }, 415, 'unsupported-media-type'],
  ['POST', '/streams', '{}', { 'content-encoding': 'gzip' }, 400, 'malformed-request'],
  ['POST', '/streams', undefined, {}, 422, 'validation-failed'],
  ['POST', '/streams?typed=perhaps', STREAM, {}, 422, 'validation-failed'],
  ['GET', '/nowhere', undefined, { accept: 'text/html' }, 404, 'route-not-found'],
  ['GET', '/rpc/%ff', undefined, {}, 400, 'malformed-request'],
  ['GET', '/docs/missing.js', undefined, {}, 404, 'route-not-found'],
  ['GET', '/docs/package.json', undefined, {}, 404, 'route-not-found'],
  ['GET', '/docs/swagger-ui-none.js', undefined, {}, 404, 'route-not-found'],
  ['GET', '/docs/%ff', undefined, {}, 404, 'route-not-found'],
  ['GET', '/docs/swagger-ui.css', undefined, { range: 'bytes=99999999-' }, 404, 'route-not-found'],
  ['POST', '/docs', undefined, {}, 405, 'method-not-allowed'],
  ['GET', '/problems/constructor', undefined, {}, 404, 'route-not-found'],
])('%s %s (%#) is a problem', async (verb, path, body, headers, status, code) => {
  const { gateway } = await runWithPeer(() => 1);
  expectProblem(await gateway.send(verb, path, body, headers), status, code);
});

test.each([
  ['not HTTP', 'hello\r\n\r\n', 400, 'malformed-request'],
  ['no Host', request('GET /healthz HTTP/1.1'), 400, 'malformed-request'],
  [
    'huge headers',
    request('GET /healthz HTTP/1.1', HOST, `Cookie: ${'a'.repeat(20_000)}`),
    431,
    'headers-too-large',
  ],
  ['a URL that Express cannot parse', request('GET http://[bad/x HTTP/1.1', HOST), 404, 'route-not-found'],
  [
    'an unknown expectation',
    request('GET /nowhere HTTP/1.1', HOST, 'Expect: miracles'),
    404,
    'route-not-found',
  ],
])('%s is a problem', async (_name, text, status, code) => {
  const { gateway } = await runWithPeer(() => 1);
  expectProblem(await sendRaw(gateway.url, text), status, code);
});

test('a wrong verb is told the right ones', async () => {
  const { gateway } = await runWithPeer(() => 1);
  const response = await gateway.get('/streams');
  expectProblem(response, 405, 'method-not-allowed');
  expect(response.headers.allow).toBe('POST');
  expect((await gateway.send('DELETE', '/rpc/a')).headers.allow).toBe('GET, HEAD, POST');
  expect(await gateway.send('HEAD', '/healthz')).toMatchObject({ status: 200, text: '' });
});

test('every code has a page', async () => {
  const { gateway } = await runWithPeer(() => 1);
  const { problems } = (await gateway.get('/problems')).body;
  expect(problems.length).toBeGreaterThan(30);
  for (const kind of problems) {
    expect((await gateway.get(`/problems/${kind.code}`)).body).toEqual(kind);
    expect((await gateway.get(`/problems/${kind.code}`, { accept: 'text/html' })).text).toContain(
      `<h1>${kind.title}</h1>`,
    );
  }
});

test("a request keeps a tidy id, and answers carry helmet's headers", async () => {
  const { gateway } = await runWithPeer(() => 1);
  const { headers, body } = await gateway.get('/nowhere', { 'x-request-id': 'edge-17' });
  expect(headers).toMatchObject({ 'x-request-id': 'edge-17', 'x-content-type-options': 'nosniff' });
  expect(headers['x-powered-by']).toBeUndefined();
  expect([body.requestId, gateway.logs.at(-1).requestId]).toEqual(['edge-17', 'edge-17']);
  expect((await gateway.get('/healthz', { 'x-request-id': '"a b"' })).headers['x-request-id']).toMatch(
    /^[\da-f-]{36}$/,
  );
});

test.each([
  ['/a|b/{id}/"c"/[d]^`\\', '/a%7Cb/%7Bid%7D/%22c%22/%5Bd%5D%5E%60%5C'],
  ['/100%/%zz/%C3%a4', '/100%25/%25zz/%C3%a4'],
  ['/a#b#c', '/a%23b%23c'],
  ['//elsewhere.example/a', '/.//elsewhere.example/a'],
  ["/a:b@c/it's;(fine)", "/a:b@c/it's;(fine)"],
])('the instance for %s is a URI reference to this gateway', async (path, instance) => {
  const { gateway } = await runWithPeer(() => 1);
  const { body } = await sendRaw(gateway.url, request(`GET ${path} HTTP/1.1`, HOST));
  expect(body.instance).toBe(instance);
  expect(new URL(body.instance, gateway.url).origin).toBe(gateway.url);
});

const PORTAL = 'https://portal.example';

test.each([
  [408, 'Content-Length: 50'],
  [431, `Cookie: ${'a'.repeat(20_000)}`],
])('a page of a listed origin can read a %i', async (status, header) => {
  const config = {
    cors: { origins: [PORTAL] },
    limits: { requestTimeoutMs: 200 },
    auth: { apiKeys: [{ name: 'n', key: 'k', scopes: ['rpc'] }] },
  };
  const { gateway } = await runWithPeer(() => 1, {}, config);
  const from = (origin) =>
    sendRaw(gateway.url, request('POST /rpc/m HTTP/1.1', HOST, 'X-API-Key: k', `Origin: ${origin}`, header));
  const [listed, other] = await Promise.all([from(PORTAL), from('https://other.example')]);
  expect(listed).toMatchObject({ status, headers: { 'access-control-allow-origin': PORTAL } });
  expect(listed.headers['access-control-expose-headers'].split(',')).toEqual(
    expect.arrayContaining(['X-Request-Id', 'Ledger-Recorded']),
  );
  expect([other.status, other.headers['access-control-allow-origin']]).toEqual([status, undefined]);
});

test('a write that stalls in its body is audited once, as the 408 that it got', async () => {
  const { gateway } = await runWithPeer(() => 1, {}, { limits: { requestTimeoutMs: 200 } });
  const { body } = await sendRaw(gateway.url, request('POST /rpc/m HTTP/1.1', HOST, 'Content-Length: 50'));
  await eventually(() =>
    expect(gateway.logs.filter(({ code }) => code)).toMatchObject([
      { audit: true, status: 408, code: 'request-timeout', requestId: body.requestId },
    ]),
  );
});
