import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';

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
