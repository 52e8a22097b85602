import { expect, test } from 'vitest';
import { expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { callsTo, fault } from '../support/peer.js';

const declare = (route, upstream = {}, config = {}) =>
  runWithPeer(
    () => 1,
    { profile: 'none', routes: [{ route: 'POST /m', call: 'm', ...route }], ...upstream },
    config,
  );
const hole = ($param) => ({ $param });
const optional = (name) => ({ name, optional: true });

test('send lays the fields out, and leaves out what is not given', async () => {
  const { peer, gateway } = await declare({
    params: [optional('q'), optional('low'), optional('high'), { name: 'limit', type: 'int', default: 20 }],
    send: [
      [{ $ifGiven: ['name', hole('q')] }, { $ifGiven: [hole('low'), hole('high')] }, true],
      { limit: hole('limit'), q: hole('q') },
    ],
  });
  for (const body of [{}, { q: 'a', low: 1 }, { low: 1, high: 2, limit: 5 }]) await gateway.post('/m', body);
  expect(peer.calls.map(({ params }) => params)).toEqual([
    [[true], { limit: 20 }],
    [[['name', 'a'], true], { limit: 20, q: 'a' }],
    [[[1, 2], true], { limit: 5 }],
  ]);
});

test('a value that looks like a hole stays a value, and a literal may be tagged', async () => {
  const { peer, gateway } = await declare({
    params: [{ name: 'value' }, { name: 'token', const: 'the-token' }],
    send: [hole('value'), { $double: 2 }, { $struct: { $param: hole('token') } }],
  });
  await gateway.post('/m', { value: [hole('token'), { $ifGiven: 1 }] });
  expect(peer.calls[0].params).toEqual([[hole('token'), { $ifGiven: 1 }], 2, { $param: 'the-token' }]);
  expect(peer.calls[0].xml).toContain('<double>2.0</double>');
});

test('the last values of a list may be optional, but leave no gap', async () => {
  const { peer, gateway } = await declare({
    params: [optional('b'), optional('a')],
    send: [[0, hole('a'), hole('b')]],
  });
  expectProblem(await gateway.post('/m', { b: 2 }), 422, 'validation-failed', {
    errors: [{ pointer: '/b', detail: 'Needs "a" to be given too.' }],
  });
  await gateway.post('/m', { a: 1 });
  expect(peer.calls.map(({ params }) => params)).toEqual([[[0, 1]]]);
});

test('a literal is in no output', async () => {
  const { peer, gateway } = await declare({
    params: [{ name: 'a' }],
    send: [{ key: 'open-sesame' }, hole('a')],
    result: { name: 'id' },
  });
  expect((await gateway.post('/m', { a: 2 })).body).toEqual({ id: 1, a: 2 });
  peer.handler = () => fault(1, 'bad key open-sesame');
  for (const answer of [
    gateway.post('/m', { a: 2 }),
    gateway.get('/admin/config'),
    gateway.get('/openapi.json'),
  ])
    expect((await answer).text).not.toContain('open-sesame');
});

test('the session goes wherever send puts it', async () => {
  const { peer, gateway } = await declare(
    { params: [{ name: 'session', from: 'session' }], send: [{ auth: [hole('session')] }] },
    { login: { call: 'logIn' } },
  );
  peer.handler = ({ method }) => (method === 'logIn' ? 'session-1' : 1);
  await gateway.post('/m');
  expect(callsTo(peer, 'm')[0].params).toEqual([{ auth: ['session-1'] }]);
});

test('wireType converts on the way in, exactly or not at all, and the echo is the caller’s', async () => {
  const properties = {
    port: { type: 'int', wireType: 'string', wireName: 'p' },
    id: { type: 'string', wireType: 'int' },
    on: { type: 'boolean', wireType: 'int' },
    note: { type: 'string', wireType: 'base64' },
    sizes: { type: 'array', items: { type: 'double', wireType: 'int' } },
  };
  const { peer, gateway } = await declare({
    params: [{ name: 'p', flatten: true, properties }],
    result: { name: 'result' },
  });
  const body = { port: 5060, id: '7', on: true, note: 'é', sizes: [2] };
  expect((await gateway.post('/m', body)).body).toEqual({ result: 1, ...body });
  expect(peer.calls[0].params).toEqual([{ p: '5060', id: 7, on: 1, note: Buffer.from('é'), sizes: [2] }]);
  expect(peer.calls[0].xml).not.toContain('double');
  for (const id of ['007', '1.5', '', '4294967296'])
    expect(pointersOf(await gateway.post('/m', { id, sizes: [1, 2.5] }))).toEqual(['/id', '/sizes/1']);
  expect(peer.calls).toHaveLength(1);
});

test('a ledger restores through send and wireType', async () => {
  const { peer, gateway } = await declare({
    params: [{ name: 'port', type: 'int', wireType: 'string' }],
    send: [['add', { port: hole('port') }]],
    result: { name: 'id', type: 'int' },
    ledger: { path: '/kept', key: ['port'] },
  });
  await gateway.post('/m', { port: 5060 });
  expect((await gateway.get('/kept')).body.entries).toMatchObject([{ port: 5060 }]);
  await gateway.post('/kept/restore');
  expect(peer.calls.map(({ params }) => params)).toEqual(Array(2).fill([['add', { port: '5060' }]]));
});

test('from: caller sends the name, which no caller can choose, and a cache never crosses callers', async () => {
  const apiKeys = ['ann', 'bob'].map((name) => ({ name, key: `the-long-key-of-${name}`, scopes: ['read'] }));
  const route = { route: 'GET /m', params: [{ name: 'user', from: 'caller' }], cacheMs: 60_000 };
  const { peer, gateway } = await declare(route, {}, { auth: { apiKeys } });
  peer.handler = ({ params }) => params[0];
  const ask = (name, query = '') => gateway.get(`/m${query}`, { 'x-api-key': `the-long-key-of-${name}` });
  for (const name of ['ann', 'bob', 'ann']) expect((await ask(name)).body).toBe(name);
  expect(peer.calls).toHaveLength(2);
  expect(pointersOf(await ask('ann', '?user=bob'))).toEqual(['/user']);
});
