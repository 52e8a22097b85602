import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SEED } from '../support/arbitraries.js';
import { expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { raw, replyXml } from '../support/peer.js';

/** Gives a function from what the server returns to the answer, which must fit the document if it is a success. */
async function declare(result) {
  const { peer, gateway } = await runWithPeer(undefined, {
    profile: 'none',
    routes: [{ route: 'GET /m', call: 'm', result }],
  });
  const { paths, components } = (await gateway.get('/openapi.json?only=declared')).body;
  const { schema } = paths['/m'].get.responses[200].content['application/json'];
  const fits = new Ajv({ strict: false, validateFormats: false }).compile({ ...schema, components });
  return async (returned) => {
    peer.handler = () => returned;
    const answer = await gateway.get('/m');
    if (answer.status !== 200) return expectProblem(answer, 502, 'unexpected-result').detail;
    expect(fits(answer.body) || fits.errors).toBe(true);
    return answer.body;
  };
}

test('pick unwraps each item, and others: drop keeps private members in', async () => {
  const user = {
    pick: '/user',
    others: 'drop',
    properties: { name: { type: 'string' }, room: { pick: '/0/id' } },
  };
  const answerTo = await declare({ pick: '/users', type: 'array', items: user });
  const ann = { user: { name: 'ann', hash: 'private', room: [{ id: 7 }] } };
  expect(await answerTo({ users: [ann] })).toEqual([{ name: 'ann', room: 7 }]);
  expect(await answerTo({ users: [ann, {}] })).toContain(
    'result/1: Is of type struct with nothing at /user.',
  );
  expect(await answerTo({ users: [{ user: [ann.user] }] })).toContain('result/0: Must be object.');
});

test('numbers that come as text become numbers, or a 502 that says where', async () => {
  const columns = [
    { name: 'count', type: 'int', wireType: 'string', nullIf: '' },
    { name: 'load', type: 'double', wireType: 'string' },
    { name: 'bytes', type: 'i8', wireType: 'string', nullIf: -1 },
    { name: 'up', type: 'boolean', wireType: 'string' },
  ];
  const answerTo = await declare({ columns });
  expect(await answerTo(['12', '0.50', '9007199254740993', '1'])).toEqual({
    count: 12,
    load: 0.5,
    bytes: '9007199254740993',
    up: true,
  });
  expect(await answerTo(['', 2, '-1', 'false'])).toEqual({ count: null, load: 2, bytes: null, up: false });
  for (const count of ['12abc', '1.5', '4294967296', false])
    expect(await answerTo([count, '1', '1', '1'])).toContain('result/count: Must');
  expect(await answerTo(['1', '0.12345678901234567890', '1', '1'])).toContain('result/load: Has more digits');
});

test('false means none in a field of any type, and 0 stays 0', async () => {
  const orNone = (schema) => ({ ...schema, nullIf: false });
  const answerTo = await declare(
    orNone({
      type: 'struct',
      properties: {
        size: orNone({ type: 'int' }),
        state: orNone({ type: 'string', enum: ['open'] }),
        ownerId: orNone({ type: 'int', wireName: 'owner', pick: '/0' }),
        ownerName: orNone({ type: 'string', wireName: 'owner', pick: '/1' }),
        place: orNone({ columns: [{ name: 'id' }] }),
      },
    }),
  );
  expect(await answerTo({ size: 0, state: 'open', owner: [7, 'Ann'], place: [1] })).toEqual({
    size: 0,
    state: 'open',
    ownerId: 7,
    ownerName: 'Ann',
    place: { id: 1 },
  });
  expect(await answerTo({ size: false, state: false, owner: false, place: false })).toEqual({
    size: null,
    state: null,
    ownerId: null,
    ownerName: null,
    place: null,
  });
  expect(await answerTo(false)).toBeNull();
});

test('text that comes as base64 must be UTF-8', async () => {
  const answerTo = await declare({ type: 'string', wireType: 'base64' });
  expect(await answerTo(Buffer.from('é'))).toBe('é');
  expect(await answerTo(Buffer.from([0xe9]))).toContain('result: Must be UTF-8 text.');
});

test('a pick that finds nothing lists the members that are there', async () => {
  const answerTo = await declare({ pick: '/data/users' });
  expect(await answerTo({ rows: [], total: 0 })).toContain('It has the members "rows", "total".');
  expect(await answerTo({ data: { Users: [] } })).toContain('At /data it has the members "Users".');
  expect(await answerTo({ data: [1] })).toContain('At /data it has a list of length 1.');
  const many = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`m${index}`, 1]));
  expect(await answerTo(many)).toContain('"m19", 10 more.');
});

test('values turns codes into names, and an unlisted code into a 502 that quotes it', async () => {
  const properties = {
    state: { values: { idle: 0, busy: 1 }, nullIf: -1 },
    isOpen: { type: 'boolean', wireName: 'open', values: { true: 'Y', false: 'N' } },
  };
  const answerTo = await declare({ type: 'array', items: { properties } });
  expect(await answerTo([{ state: 0, open: 'N' }, { state: -1 }])).toEqual([
    { state: 'idle', isOpen: false },
    { state: null },
  ]);
  expect(await answerTo([{ state: 1 }, { state: 7 }])).toContain(
    'result/1/state: Is 7, which its "values" do',
  );
  expect(await answerTo([{ state: '1' }])).toContain('result/0/state: Is "1"');
  expect(await answerTo([{ state: 'idle' }])).toContain('result/0/state: Is "idle"');
});

test('seconds since 1970 become a time in UTC', async () => {
  const answerTo = await declare({ type: 'dateTime', wireType: 'int', nullIf: 0 });
  const reply = (xml) => answerTo(raw(replyXml(xml)));
  expect(await answerTo(1_700_000_000)).toBe('2023-11-14T22:13:20Z');
  expect(await answerTo(0)).toBeNull();
  expect(await reply('<double>0.0</double>')).toBeNull();
  expect(await reply('<double>1700000000.123456</double>')).toBe('2023-11-14T22:13:20.123456Z');
  expect(await reply('<double>-0.25</double>')).toBe('1969-12-31T23:59:59.75Z');
  expect(await reply('<i8>4102444800</i8>')).toBe('2100-01-01T00:00:00Z');
  expect(await reply('<i8>1700000000000</i8>')).toContain('result: Must be seconds since 1970');
  expect(await answerTo('1700000000')).toContain('Must be of type int on the wire, not string.');
});

test('any second from the year 0 to 9999 is written as Date writes it', async () => {
  const answerTo = await declare({ items: { type: 'dateTime', wireType: 'i8' } });
  const seconds = fc.sample(fc.integer({ min: -62_167_219_200, max: 253_402_300_799 }), {
    seed: SEED,
    numRuns: 500,
  });
  const xml = `<array><data>${seconds.map((each) => `<value><i8>${each}</i8></value>`).join('')}</data></array>`;
  expect(await answerTo(raw(replyXml(xml)))).toEqual(
    seconds.map((each) => new Date(each * 1000).toISOString().replace('.000', '')),
  );
});

test('a default fills in a member that the server leaves out, in the form that callers see', async () => {
  const answerTo = await declare({
    type: 'struct',
    required: ['size'],
    properties: {
      size: { type: 'int', wireName: 'n', default: 0 },
      state: { values: { idle: 0, busy: 1 }, default: 'idle' },
      misfit: { type: 'int', default: 'none' },
    },
  });
  expect(await answerTo({ n: 3, state: 1 })).toEqual({ size: 3, state: 'busy' });
  expect(await answerTo({})).toEqual({ size: 0, state: 'idle' });
  expect(await answerTo([])).toEqual({ size: 0, state: 'idle' });
});

test('an empty struct counts as an empty array, and the reverse', async () => {
  const answerTo = await declare({
    columns: [
      { name: 'list', type: 'array' },
      { name: 'map', type: 'struct' },
    ],
  });
  expect(await answerTo([{}, []])).toEqual({ list: [], map: {} });
  expect(await answerTo([{ a: 1 }, {}])).toContain('result/list: Must be array');
  expect(await answerTo([[], [1]])).toContain('result/map: Must be object');
  expect(await (await declare('array'))({})).toEqual([]);
});

test('one value on the wire can be shown in several forms', async () => {
  const properties = { state: { type: 'int' }, status: { wireName: 'state', values: { busy: 1 } } };
  expect(await (await declare({ properties }))({ state: 1 })).toEqual({ state: 1, status: 'busy' });
});

test('a broken limit is found in any item, and a value that only Ajv can judge is still accepted', async () => {
  const properties = {
    id: { type: 'int', minimum: 1 },
    kind: { enum: ['a', 2.5] },
    tags: { type: ['array', 'nil'], items: { type: 'string', maxLength: 2 } },
  };
  const answerTo = await declare({
    items: { type: 'struct', required: ['id'], properties, additionalProperties: false },
  });
  const good = [
    { id: 1, kind: 'a', tags: null },
    { id: 2, kind: 2.5, tags: ['😀😀'] },
  ];
  expect(await answerTo(good)).toEqual(good);
  for (const [item, words] of [
    [{}, '/id: Is required'],
    [{ id: 0 }, '/id: Must be >= 1'],
    [{ id: null }, '/id: Must be integer'],
    [{ id: 1, kind: 'b' }, '/kind: Must be one of'],
    [{ id: 1, tags: ['abc'] }, '/tags/0: Must not have more than 2'],
    [{ id: 1, tags: 'a' }, '/tags: Must be array'],
    [{ more: 1, id: 1 }, '/more: Is not a known field'],
    [null, ': Must be object'],
  ])
    expect(await answerTo([good[0], item])).toContain(`result/1${words}`);
});
