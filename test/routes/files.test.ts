import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { createGate } from '../support/peer.js';

const BYTES = Buffer.from(Array.from({ length: 3000 }, (_, index) => index % 256));
const FILE = { name: 'file', type: 'base64', in: 'content' };
const declare = (routes, handler, config?) =>
  runWithPeer(handler, { profile: 'none', routes: routes.map((route) => ({ call: 'm', ...route })) }, config);

test('the body is the file, of any media type, and the other fields are in the query', async () => {
  const route = { route: 'POST /m', params: [{ name: 'name' }, FILE], result: { name: 'id' } };
  const { peer, gateway } = await declare([route], () => 1);
  expect((await gateway.post('/m?name=a', BYTES, { 'content-type': 'image/png' })).body).toEqual({
    id: 1,
    name: 'a',
  });
  await gateway.post('/m?name=b', '{ "not": json');
  expect(peer.calls.map(({ params }) => params)).toEqual([
    ['a', BYTES],
    ['b', Buffer.from('{ "not": json')],
  ]);
  expect((await gateway.post('/m?name=empty', '')).status).toBe(200);
  expect(pointersOf(await gateway.post('/m?name=c'))).toEqual(['/file']);

  const { parameters, requestBody } = (await gateway.get('/openapi.json')).body.paths['/m'].post;
  expect(parameters[0]).toMatchObject({ name: 'name', in: 'query' });
  expect(requestBody.content).toEqual({
    'application/octet-stream': { schema: { type: 'string', format: 'binary' } },
  });
});

test('a result with a contentType is an attachment, also when replayed, and problems stay JSON', async () => {
  const result = { type: 'base64', contentType: 'image/svg+xml', nullIf: false };
  const { peer, gateway } = await declare(
    [
      { route: 'GET /m', result },
      { route: 'POST /m', params: [FILE], result },
    ],
    () => BYTES,
  );
  const keyed = { method: 'POST', body: 'a', headers: { 'idempotency-key': 'k' } };
  for (const init of [{ headers: { accept: 'text/event-stream' } }, keyed, keyed]) {
    const response = await fetch(`${gateway.url}/m`, init);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(BYTES);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': 'image/svg+xml',
      'content-disposition': 'attachment',
      'content-security-policy': expect.stringContaining('sandbox'),
      'x-content-type-options': 'nosniff',
    });
  }
  expect(peer.calls).toHaveLength(2);
  expectProblem(await gateway.post('/m', 'b', keyed.headers), 422, 'idempotency-key-reused');
  peer.handler = () => false;
  expectProblem(await gateway.get('/m'), 404, 'not-found');
  const { responses } = (await gateway.get('/openapi.json')).body.paths['/m'].get;
  expect(Object.keys(responses[200].content)).toEqual(['image/svg+xml']);
  expect(responses).toHaveProperty('404');
});

test('a route has its own limits, which its problems name, and an upload leaves room for other writes', async () => {
  const gate = createGate();
  const routes = [
    { route: 'PUT /file', params: [FILE], requestBytes: BYTES.length },
    { route: 'POST /small', params: [{ name: 'a' }] },
    { route: 'POST /hasty', call: 'slow', timeoutMs: 20 },
  ];
  const handler = ({ method, params }) =>
    method === 'slow' ? sleep(200, 1) : params[0].length ? gate.opened : 1;
  const { peer, gateway } = await declare(routes, handler, {
    limits: { requestBytes: 100, bufferedBytes: 100 },
  });
  const upload = gateway.send('PUT', '/file', BYTES);
  await eventually(() => expect(peer.calls).toHaveLength(1));
  expect((await gateway.post('/small', { a: 1 })).status).toBe(200);
  gate.open(1);
  expect((await upload).status).toBe(200);

  const detailOf = async (answer, status, code) => expectProblem(await answer, status, code).detail;
  expect(
    await detailOf(gateway.send('PUT', '/file', `${'x'.repeat(3001)}`), 413, 'request-too-large'),
  ).toContain("3000 bytes (the route's requestBytes)");
  expect(await detailOf(gateway.post('/small', BYTES), 413, 'request-too-large')).toContain(
    'limits.requestBytes',
  );
  expect(await detailOf(gateway.post('/hasty'), 504, 'upstream-timeout')).toContain(
    "the route's timeoutMs (20)",
  );
});
