import { expect, test } from 'vitest';
import { expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { fault, introspectable, reset } from '../support/peer.js';

const LOOKS_LIKE_A_FAULT = { faultCode: 5, faultString: 'only data' };
const RESULTS = { one: ['only'], text: 'idle', record: LOOKS_LIKE_A_FAULT, 'system.listMethods': ['one'] };
const batchOf = (...methods) => ({ calls: methods.map((method) => ({ method, params: [] })) });

async function startServer(style, upstream = {}) {
  const wrap = (result) => (style === 'wrapped' ? [result] : result);
  const multicall = ({ params: [calls] }) =>
    calls.map(({ methodName }) =>
      methodName in RESULTS ? wrap(RESULTS[methodName]) : { faultCode: 9, faultString: 'no' },
    );
  const methods = {
    one: { signature: ['array'], run: () => RESULTS.one },
    text: { signature: ['string'], run: () => RESULTS.text },
    record: { signature: ['struct'], run: () => RESULTS.record },
    fails: { signature: ['int'], run: () => fault(9, 'no') },
    ...(style !== 'none' && { 'system.multicall': { run: multicall } }),
  };
  const { peer, gateway } = await runWithPeer(introspectable(methods), { discovery: {}, ...upstream });
  await gateway.discovered();
  peer.calls.length = 0;
  return { peer, gateway, methods, sent: () => peer.calls.map(({ method }) => method) };
}

test.each([
  ['wrapped', {}, ['system.multicall']],
  ['unwrapped', {}, ['system.multicall']],
  ['none', {}, ['one', 'fails', 'text']],
  ['wrapped', { multicall: false }, ['one', 'fails', 'text']],
])(
  'a server whose multicall is %s (%j) gives every result in order',
  async (style, upstream, expectedCalls) => {
    const { gateway, sent } = await startServer(style, upstream);
    const { status, body } = await gateway.post(
      '/batch',
      batchOf('one', 'fails', 'ulxmlrpcpp.pretty_print', 'text'),
    );
    expect(status).toBe(200);
    expect(body.results).toMatchObject([
      { result: ['only'] },
      { problem: { status: 422, fault: { code: 9, string: 'no' } } },
      { problem: { status: 404, code: 'unknown-method' } },
      { result: 'idle' },
    ]);
    expect(sent()).toEqual(expectedCalls);
  },
);

test.each(['wrapped', 'unwrapped'])('a result that looks like a fault stays a result (%s)', async (style) => {
  const { gateway } = await startServer(style);
  expect((await gateway.post('/batch', batchOf('record', 'text'))).body.results).toEqual([
    { result: LOOKS_LIKE_A_FAULT },
    { result: 'idle' },
  ]);
});

test('a null goes call by call, so that it cannot fail the others', async () => {
  const { gateway, sent } = await startServer('wrapped');
  await gateway.post('/batch', { calls: [{ method: 'one', params: [null] }, { method: 'text' }] });
  expect(sent()).toEqual(['one', 'text']);
});

test.each([
  ['is cut', reset],
  ['fails whole', fault(1, 'cannot marshal')],
  ['is short', [['a']]],
])('a multicall that %s is not sent again', async (_name, behaviour) => {
  const { gateway, methods, sent } = await startServer('wrapped');
  methods['system.multicall'].run = () => behaviour;
  const unknown = { problem: { status: 502, outcome: 'unknown' } };
  expect((await gateway.post('/batch', batchOf('one', 'text'))).body.results).toMatchObject([
    unknown,
    unknown,
  ]);
  expect(sent()).toEqual(['system.multicall']);
});

test('a multicall that has gone falls back to single calls', async () => {
  const { gateway, methods } = await startServer('wrapped');
  delete methods['system.multicall'];
  expect((await gateway.post('/batch', batchOf('one', 'text'))).body.results).toEqual([
    { result: ['only'] },
    { result: 'idle' },
  ]);
});

test('a bad envelope is refused whole, and a bad value alone', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  expectProblem(await gateway.post('/batch', batchOf(...Array(101).fill('m'))), 422, 'validation-failed');
  const response = await gateway.post('/batch', {
    calls: [{ method: 'm' }, { methodName: 'm' }, { method: 'm', params: 1 }],
  });
  expect(pointersOf(response)).toEqual(['/calls/1/methodName', '/calls/1/method', '/calls/2/params']);
  expect(peer.calls).toEqual([]);

  const { body } = await gateway.post('/batch', {
    calls: [{ method: 'm', params: ['\0'] }, { method: 'm' }],
  });
  expect(body.results).toMatchObject([
    { problem: { errors: [{ pointer: '/calls/0/params/0' }] } },
    { result: 1 },
  ]);
  expect((await gateway.post('/batch', { calls: [] })).body).toEqual({ results: [] });
});
