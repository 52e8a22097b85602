import { expect, test } from 'vitest';
import { expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { fault, introspectable, raw, replyXml } from '../support/peer.js';

const declare = (route, handler, upstream = {}) =>
  runWithPeer(handler, { profile: 'none', routes: [{ call: 'm', ...route }], ...upstream });

async function describedAt(gateway, path, verb) {
  const { paths, components } = (await gateway.get('/openapi.json')).body;
  const { parameters, requestBody, responses } = paths[path][verb];
  const inline = (_key, node) => (node?.$ref ? components.schemas[node.$ref.split('/').at(-1)] : node);
  const schemaOf = (part) =>
    part && JSON.parse(JSON.stringify(part.content['application/json'].schema, inline));
  return { parameters, request: schemaOf(requestBody), reply: schemaOf(responses[200]) };
}

const TRIPLE = [
  { at: '/0', equals: -1, message: '/1', match: 'not set', status: 404 },
  { at: '/0', not: 1, message: '/1', status: 422 },
];

test('a failure inside a result is never a 204', async () => {
  const { peer, gateway } = await declare({ route: 'DELETE /m', status: 204, faults: TRIPLE });
  const remove = (result) => ((peer.handler = () => result), gateway.send('DELETE', '/m'));
  expect((await remove([1, 'deleted', 0])).status).toBe(204);
  expectProblem(await remove([-1, 'x is not set', 0]), 404, 'not-found', {
    detail: 'm failed: x is not set.',
    fault: { code: -1, string: 'x is not set' },
  });
  expectProblem(await remove([-1, 'bad key', 0]), 422, 'upstream-fault');
  expectProblem(await remove([0]), 422, 'upstream-fault', { detail: 'm failed: it answered 0.' });
  expect(expectProblem(await remove('no'), 502, 'unexpected-result').detail).toContain('nothing at /0');
  // A rule on a result does not take a real fault.
  expectProblem(await remove(fault(-32601, 'not set')), 501, 'not-implemented');
});

test('equals and not compare what a value means', async () => {
  const faults = [
    { at: '', equals: false, status: 409 },
    { at: '', equals: [], status: 404 },
    { at: '/a~1b', equals: '7', status: 423, detail: 'Locked.' },
    { at: '/error', not: null, message: '/error', status: 422 },
  ];
  const { peer, gateway } = await declare({ route: 'POST /m', faults }, undefined, { password: 'hunter22' });
  const cases = [
    [false, 409],
    [raw(replyXml('<i8>0</i8>')), 409],
    [[], 404],
    [{ 'a/b': 7 }, 423],
    [{ error: 'not hunter22' }, 422],
    [{ error: null }, 200],
    [{ 'a/b': 8 }, 200],
    ['', 200],
  ];
  for (const [result, status] of cases) {
    peer.handler = () => result;
    const response = await gateway.post('/m');
    expect(response.status, response.text).toBe(status);
    expect(response.text).not.toContain('hunter22');
  }
});

test('a failure inside a result spends its Idempotency-Key', async () => {
  const { peer, gateway } = await declare({ route: 'POST /m', faults: TRIPLE }, () => [0, 'half done', 0]);
  const send = () => gateway.post('/m', {}, { 'idempotency-key': 'k' });
  expectProblem(await send(), 422, 'upstream-fault');
  expect((await send()).headers['idempotency-replayed']).toBe('true');
  expect(peer.calls).toHaveLength(1);
});

test("an upstream's rules on results hold for /rpc and /batch, but not for system.*", async () => {
  const results = { good: [1, '', 5], bad: [0, 'no', 0], other: 'text' };
  const methods = Object.fromEntries(Object.entries(results).map(([name, it]) => [name, { run: () => it }]));
  const { gateway } = await runWithPeer(introspectable(methods), { profile: 'none', faults: TRIPLE });
  expectProblem(await gateway.call('bad'), 422, 'upstream-fault');
  const calls = ['good', 'bad', 'other', 'system.listMethods'].map((method) => ({ method }));
  expect((await gateway.post('/batch', { calls })).body.results).toEqual([
    { result: [1, '', 5] },
    { problem: expect.objectContaining({ status: 422, fault: { code: 0, string: 'no' } }) },
    { result: 'text' },
    { result: ['good', 'bad', 'other'] },
  ]);
});

const ROWS = {
  pick: '/rows',
  type: 'array',
  items: {
    columns: [
      { name: 'id', type: 'int' },
      { name: 'active', type: 'boolean' },
      { name: 'owner', type: 'struct', properties: { name: { type: 'string', wireName: 'user_name' } } },
    ],
  },
};

test('pick, columns, wireName and 0 or 1 shape a result, and the document shows that shape', async () => {
  const rows = [
    [1, 1, { user_name: 'ann', name: 'shadowed', age: 3 }],
    [0, 0, {}],
  ];
  const { gateway } = await declare({ route: 'GET /m', result: ROWS }, () => ({ rows }));
  expect((await gateway.get('/m')).body).toEqual([
    { id: 1, active: true, owner: { name: 'ann', age: 3 } },
    { id: 0, active: false, owner: {} },
  ]);
  expect((await gateway.get('/m?typed=true')).body[1]).toEqual({ id: { $int: 0 }, active: false, owner: {} });
  const { reply } = await describedAt(gateway, '/m', 'get');
  expect(reply.items).toMatchObject({ type: 'object', required: ['id', 'active', 'owner'] });
  expect(reply.items.properties.owner.properties).toEqual({ name: { type: 'string' } });
});

test('a result of another shape is a 502 that says where it differs', async () => {
  const { peer, gateway } = await declare({ route: 'GET /m', result: ROWS });
  const cases = [
    [[], 'a result of type array with nothing at /rows'],
    [{ rows: 'none' }, 'a result of type string at /rows'],
    [{ rows: [[1, 1]] }, 'result/0: Must be a row of 3 columns, and has 2.'],
    [{ rows: [[1, 1, {}], { id: 1 }] }, 'result/1: Must be a row of 3 columns, and is of type struct.'],
    [{ rows: [[1, 2, {}]] }, 'result/0/active: Must be boolean.'],
    [{ rows: [[1, 1, { user_name: 5 }]] }, 'result/0/owner/name: Must be string.'],
  ];
  for (const [result, words] of cases) {
    peer.handler = () => result;
    const problem = expectProblem(await gateway.get('/m'), 502, 'unexpected-result', { outcome: 'unknown' });
    expect(problem.detail).toContain(words);
  }
});

const POST = {
  name: 'post',
  flatten: true,
  required: ['title'],
  properties: {
    blog: { type: 'int', wireName: 'blog_id' },
    title: { type: 'string', wireName: 'post_title', maxLength: 5 },
    status: { type: 'string', default: 'draft' },
    kind: { const: 'page' },
    tags: { type: 'array', items: { type: 'struct', properties: { id: { type: 'int', wireName: 'ID' } } } },
  },
};

test('the members of a flattened struct are fields, under their own names', async () => {
  const route = { route: 'POST /blogs/{blog}', params: [POST], result: { name: 'id' } };
  const { peer, gateway } = await declare(route, () => 9);
  const { body } = await gateway.post('/blogs/2?title=Hi', { tags: [{ id: '3' }] });
  expect(body).toEqual({ id: 9, blog: 2, title: 'Hi', status: 'draft', tags: [{ id: 3 }] });
  expect(peer.calls[0].params).toEqual([
    { blog_id: 2, post_title: 'Hi', status: 'draft', kind: 'page', tags: [{ ID: 3 }] },
  ]);

  const wrong = { post: {}, post_title: 'x', kind: 'post', tags: [{ ID: 'unchecked' }] };
  const pointers = ['/blog', '/kind', '/post', '/post_title', '/tags/0/ID', '/title'];
  expect(pointersOf(await gateway.post('/blogs/x', wrong)).sort()).toEqual(pointers);
  expect(pointersOf(await gateway.post('/blogs/2', { title: 'Too long' }))).toEqual(['/title']);

  const { parameters, request, reply } = await describedAt(gateway, '/blogs/{blog}', 'post');
  expect(parameters[0]).toMatchObject({ name: 'blog', in: 'path' });
  expect([Object.keys(request.properties), request.required]).toEqual([
    ['title', 'status', 'tags'],
    ['title'],
  ]);
  expect(Object.keys(reply.properties)).toEqual(['id', 'blog', 'title', 'status', 'tags']);
});

test('an optional flattened struct is sent only when a member is given', async () => {
  const filter = { name: 'filter', flatten: true, optional: true, properties: { limit: { type: 'int' } } };
  const { peer, gateway } = await declare({ route: 'GET /m', params: [filter] }, () => 1);
  for (const query of ['', '?limit=', '?limit=2']) await gateway.get(`/m${query}`);
  expect(peer.calls.map(({ params }) => params)).toEqual([[], [], [{ limit: 2 }]]);
});

test('null means "not given" in an optional field that cannot be nil', async () => {
  const properties = { a: { type: 'int', default: 1 }, b: { type: 'int' }, c: {}, d: { type: 'int' } };
  const params = [
    { name: 'struct', type: 'struct', properties, required: ['d'] },
    { name: 'count', type: 'int', default: 5 },
    { name: 'nullable', type: ['int', 'nil'], default: 5 },
    { name: 'last', type: 'string', optional: true },
  ];
  const { peer, gateway } = await declare({ route: 'POST /m', params }, () => 1);
  await gateway.post('/m', {
    struct: { a: null, b: null, c: null, d: 4 },
    count: null,
    nullable: null,
    last: null,
  });
  expect(peer.calls[0].params).toEqual([{ a: 1, c: null, d: 4 }, 5, null]);
  expect(pointersOf(await gateway.post('/m', { struct: { d: null } }))).toEqual(['/struct/d']);
  expect(pointersOf(await gateway.post('/m', { struct: null }))).toEqual(['/struct']);
});
