import { expect, test } from 'vitest';
import { expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { fault } from '../support/peer.js';

const declare = (routes, handler = () => 1) => runWithPeer(handler, { profile: 'none', routes });

const TUNE = {
  route: 'PUT /cards/{card}/tuning',
  call: 'tune',
  status: 202,
  result: { name: 'job', type: 'int' },
  params: [
    { name: 'token', type: 'string', const: 'hush-hush' },
    { name: 'card', type: 'int' },
    { name: 'force', type: 'boolean', in: 'query', default: false },
    {
      name: 'transponder',
      type: 'struct',
      required: ['frequency'],
      additionalProperties: false,
      properties: {
        frequency: { type: 'double', minimum: 950 },
        polarity: { type: 'string', enum: ['h', 'v'], default: 'h' },
        pids: { type: 'array', maxItems: 2, items: { type: 'integer', maximum: 8191 } },
      },
    },
    { name: 'pin', type: 'string', writeOnly: true, optional: true },
  ],
};

test('parameters come from constants, the path, the query and the body', async () => {
  const { peer, gateway } = await declare([TUNE]);
  const response = await gateway.send('PUT', '/cards/2/tuning?force=true', {
    card: 2,
    transponder: { frequency: 1200, pids: ['17'] },
    pin: '0000',
  });
  const transponder = { frequency: 1200, pids: [17], polarity: 'h' };
  expect([response.status, response.body]).toEqual([202, { job: 1, card: 2, force: true, transponder }]);
  expect(peer.calls[0].params).toEqual(['hush-hush', 2, true, transponder, '0000']);
  expect(peer.calls[0].xml).toContain('<double>1200.0</double>');

  await gateway.send('PUT', '/cards/2/tuning', { transponder: { frequency: 1200 } });
  expect(peer.calls[1].params).toHaveLength(4);
  for (const path of ['/openapi.json', '/admin/config'])
    expect((await gateway.get(path)).text).not.toContain('hush-hush');
});

test('mistakes at every depth are reported together', async () => {
  const { gateway } = await declare([TUNE]);
  const body = {
    token: 'mine',
    card: 3,
    transponder: { frequency: 'NaN', polarity: 'x', pids: ['a', 9000], pid: 1 },
  };
  expect(
    pointersOf(await gateway.send('PUT', '/cards/2/tuning?force=1&force=0&fast=1', body)).sort(),
  ).toEqual([
    '/card',
    '/fast',
    '/force',
    '/token',
    '/transponder/frequency',
    '/transponder/pid',
    '/transponder/pids/0',
    '/transponder/pids/1',
    '/transponder/polarity',
  ]);
});

test('the URL is decoded once, lists repeat, and a literal beats a placeholder', async () => {
  const params = [
    { name: 'name', type: 'string' },
    { name: 'id', type: 'array', items: { type: 'int' }, default: [] },
  ];
  const routes = [
    { route: 'GET /items/{name}', call: 'one', params },
    { route: 'GET /items/all', call: 'all' },
  ];
  const { gateway } = await declare(routes, ({ method, params }) => [method, ...params]);
  expect((await gateway.get('/items/a%2Fb+%2541%C3%A4?id=1&id=2')).body).toEqual(['one', 'a/b+%41ä', [1, 2]]);
  expect((await gateway.get('/items/all/')).body).toEqual(['all']);
});

test('limits hold for long integers, and a list of types allows null', async () => {
  const params = [{ name: 'size', type: ['i8', 'null'], maximum: 100 }];
  const { peer, gateway } = await declare([{ route: 'PATCH /quota', call: 'm', params }]);
  expect(pointersOf(await gateway.send('PATCH', '/quota', { size: '9007199254740993' }))).toEqual(['/size']);
  for (const size of [5, null]) await gateway.send('PATCH', '/quota', { size });
  expect(peer.calls.map(({ xml }) => /<i8>5|<nil\/>/.exec(xml)[0])).toEqual(['<i8>5', '<nil/>']);
});

test('an optional parameter cannot be skipped over', async () => {
  const params = ['a', 'b'].map((name) => ({ name, type: 'int', optional: true }));
  const { gateway } = await declare([{ route: 'POST /m', call: 'm', params }]);
  expect(pointersOf(await gateway.post('/m', { b: 1 }))).toEqual(['/b']);
});

test('a result is checked against its schema', async () => {
  const result = {
    type: 'array',
    items: { type: 'struct', required: ['id'], properties: { id: { type: 'int' } } },
  };
  const { peer, gateway } = await declare([{ route: 'GET /list', call: 'm', result }], () => [
    { id: 1, more: 'x' },
  ]);
  expect((await gateway.get('/list')).body).toEqual([{ id: 1, more: 'x' }]);
  peer.handler = () => [{ id: 1 }, { id: 'two' }];
  expect(expectProblem(await gateway.get('/list'), 502, 'unexpected-result').detail).toContain('result/1/id');
});

test.each([
  [10, 'BAD_NAME', 404, 'not-found'],
  [1, 'card (a.b) is LOCKED', 423, 'upstream-fault'],
  [2, 'card (a.b) is locked', 422, 'upstream-fault'],
  [1, 'card axb is locked', 422, 'upstream-fault'],
  [-32601, 'gone', 410, 'upstream-fault'],
])('rules map fault %d "%s" to %d', async (code, string, status, problemCode) => {
  const faults = [
    { code: 10, status: 404 },
    { code: 1, match: '(a.b) is locked', status: 423 },
    { match: ['lost', 'gone'], status: 410 },
  ];
  const { gateway } = await declare([{ route: 'DELETE /m', call: 'm', faults }], () => fault(code, string));
  expectProblem(await gateway.send('DELETE', '/m'), status, problemCode, { fault: { code, string } });
});

test('Location holds the escaped id, under the path that was used', async () => {
  const routes = [
    { route: 'POST /jobs', call: 'add', status: 201, result: { name: 'id' } },
    { route: 'GET /jobs/{id}', call: 'get', params: [{ name: 'id' }] },
  ];
  const { gateway } = await declare(routes, () => 'a/b\nc');
  expect((await gateway.post('/upstreams/tv/jobs')).headers.location).toBe('/upstreams/tv/jobs/a%2Fb%0Ac');
});
