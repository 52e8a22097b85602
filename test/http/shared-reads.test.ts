import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { callsTo, createGate, fault, reset } from '../support/peer.js';

const routes = (cacheMs) => ({
  routes: [{ route: 'GET /value', call: 'get', cacheMs, params: [{ name: 'n', type: 'int', default: 0 }] }],
});
const whenShared = (gateway, count) =>
  eventually(async () =>
    expect((await gateway.get('/metrics')).text).toContain(`source="shared"} ${count}\n`),
  );

test('100 simultaneous readers cost one call, even if the first leaves', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened, { ...routes(0), concurrency: 1 });
  const blocker = gateway.call('block');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  const abort = new AbortController();
  gateway.send('GET', '/value', undefined, {}, { signal: abort.signal }).catch(() => undefined);
  await eventually(async () => expect((await gateway.get('/upstreams/tv')).body.queued).toBe(1));
  const readers = Array.from({ length: 100 }, () => gateway.get('/value?n=0'));
  await whenShared(gateway, 100);
  abort.abort();

  gate.open('shared');
  expect((await Promise.all(readers)).map(({ body }) => body)).toEqual(Array(100).fill('shared'));
  await blocker;
  expect(callsTo(peer, 'get')).toHaveLength(1);
  await gateway.get('/value');
  expect(callsTo(peer, 'get')).toHaveLength(2);
});

test('the cache tells reads apart, answers 304, and keeps no failure', async () => {
  const { peer, gateway } = await runWithPeer(
    ({ params: [n] }) => (n < 0 ? fault(1, 'no') : n),
    routes(60_000),
  );
  const { headers } = await gateway.get('/value?n=1');
  expect(await gateway.get('/value?n=1', { 'if-none-match': `"other", W/${headers.etag}` })).toMatchObject({
    status: 304,
    text: '',
  });
  expect(peer.calls).toHaveLength(1);
  expect((await gateway.get('/value?n=2', { 'if-none-match': headers.etag })).body).toBe(2);
  expect((await gateway.get('/value?n=1&typed=true')).body).toEqual({ $int: 1 });
  for (let call = 0; call < 2; call++) await gateway.get('/value?n=-1');
  expect(peer.calls).toHaveLength(5);
});

test('the cache expires, and drops its oldest entries when full', async () => {
  let count = 0;
  const brief = await runWithPeer(() => ++count, routes(50));
  await eventually(async () => expect((await brief.gateway.get('/value')).body).toBe(2));

  const { peer, gateway } = await runWithPeer(() => 'x'.repeat(4000), routes(60_000), {
    limits: { cacheBytes: 10_000 },
  });
  for (const n of [1, 2, 3, 3, 2, 1]) await gateway.get(`/value?n=${n}`);
  expect(peer.calls.map(({ params }) => params[0])).toEqual([1, 2, 3, 1]);
});

test.each([
  ['succeeds', 1],
  ['has an unknown outcome', reset],
])('a caller sees a write that %s, past the cache and an older read', async (_name, behaviour) => {
  const gate = createGate();
  let value = 'old';
  const { peer, gateway } = await runWithPeer(({ method, params }) => {
    if (method === 'set') return ((value = 'new'), behaviour);
    return params[0] === 1 && value === 'old' ? gate.opened : value;
  }, routes(60_000));
  await gateway.get('/value');
  const older = gateway.get('/value?n=1');
  await eventually(() => expect(peer.calls).toHaveLength(2));

  await gateway.call('set');
  expect([(await gateway.get('/value')).body, (await gateway.get('/value?n=1')).body]).toEqual([
    'new',
    'new',
  ]);
  gate.open('old');
  await older;
  expect((await gateway.get('/value?n=1')).body).toBe('new');
});
