import { expect, test } from 'vitest';
import { eventually, expectProblem, STREAM } from '../support/client.js';
import { runWithPeer, withUpstream } from '../support/gateway.js';
import { createGate, fault, raw, reset, silence } from '../support/peer.js';

const KEY = { 'idempotency-key': 'k1' };
const counting = () => {
  let last = 0;
  return () => ++last;
};

test.each([
  ['/streams', STREAM],
  ['/rpc/m', { params: [1] }],
  ['/batch', { calls: [{ method: 'm' }] }],
])('a repeat of POST %s is replayed and marked', async (path, body) => {
  const { peer, gateway } = await runWithPeer(counting());
  const first = await gateway.post(path, body, KEY);
  await gateway.reload(withUpstream(gateway.config, { password: 'rotated' }));
  const reordered = JSON.stringify(Object.fromEntries(Object.entries(body).reverse()), null, 2);
  const again = await gateway.post(`/upstreams/tv${path}`, reordered, { 'idempotency-key': '"k1"' });
  expect([again.status, again.text]).toEqual([first.status, first.text]);
  expect([first.headers['idempotency-replayed'], again.headers['idempotency-replayed']]).toEqual([
    undefined,
    'true',
  ]);
  expect(peer.calls).toHaveLength(1);
});

test('concurrent duplicates wait for the first, even if its client leaves', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened);
  const abort = new AbortController();
  gateway.post('/streams', STREAM, KEY, { signal: abort.signal }).catch(() => undefined);
  await eventually(() => expect(peer.calls).toHaveLength(1));
  const duplicates = Array.from({ length: 20 }, () => gateway.post('/streams', STREAM, KEY));
  abort.abort();
  expectProblem(await gateway.post('/streams', { ...STREAM, card: 1 }, KEY), 422, 'idempotency-key-reused');
  gate.open(7);
  expect((await Promise.all(duplicates)).map(({ body }) => body.id)).toEqual(Array(20).fill(7));
  expect(peer.calls).toHaveLength(1);
});

test('the same key on another route is refused, and a key belongs to its caller', async () => {
  const apiKeys = ['a', 'b'].map((name) => ({ name, key: name, scopes: ['rpc'] }));
  const { gateway } = await runWithPeer(counting(), {}, { auth: { apiKeys } });
  const call = (method, key) => gateway.post(`/rpc/${method}`, {}, { ...KEY, 'x-api-key': key });
  expect([(await call('m', 'a')).body, (await call('m', 'b')).body]).toEqual([{ result: 1 }, { result: 2 }]);
  expectProblem(await call('other', 'a'), 422, 'idempotency-key-reused');
});

test.each([
  ['a reset', reset, 502],
  ['a timeout', silence, 504],
  ['a fault', fault(1, 'no'), 422],
  ['a wrong result', 'text', 502],
])('after %s the key never sends again', async (_name, behaviour, status) => {
  const { peer, gateway } = await runWithPeer(() => behaviour, { timeoutMs: 1000 });
  const first = await gateway.post('/streams', STREAM, KEY);
  peer.handler = () => 1;
  expect(await gateway.post('/streams', STREAM, KEY)).toMatchObject({ status, text: first.text });
  expect(peer.calls).toHaveLength(1);
});

test('a key that sent nothing may try again', async () => {
  const { peer, gateway } = await runWithPeer(() => raw('', 401), { retries: 0 });
  expectProblem(await gateway.post('/streams', { ...STREAM, card: -1 }, KEY), 422, 'validation-failed');
  expectProblem(await gateway.post('/streams', STREAM, KEY), 502, 'upstream-auth', { outcome: 'not-sent' });
  peer.stop();
  await eventually(async () => expect((await gateway.call('m')).body.code).toBe('upstream-unreachable'));
  expectProblem(await gateway.post('/streams', STREAM, KEY), 502, 'upstream-unreachable', {
    outcome: 'not-sent',
  });
  peer.handler = () => 1;
  await peer.start();
  expect((await gateway.post('/streams', STREAM, KEY)).status).toBe(201);
});

test.each([{ maxRecords: 1 }, { maxBytes: 10 }])(
  'a store bounded by %j refuses new keys until one expires',
  async (bound) => {
    const { gateway } = await runWithPeer(counting(), {}, { idempotency: { ttlMs: 1500, ...bound } });
    const create = (key) => gateway.post('/streams', STREAM, { 'idempotency-key': key });
    await create('a');
    expectProblem(await create('b'), 503, 'store-full', { outcome: 'not-sent' });
    expect((await create('a')).body.id).toBe(1);
    await eventually(async () => expect((await create('b')).body.id).toBe(2));
  },
);

test.each(['', 'x'.repeat(256)])('key %# is refused, not ignored', async (key) => {
  const { gateway } = await runWithPeer(() => 1);
  expectProblem(await gateway.post('/streams', STREAM, { 'idempotency-key': key }), 400, 'malformed-request');
});
