import { expect, test } from 'vitest';
import { eventually, expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { callsTo, createGate, echo, fault, introspectable, raw, reset, silence } from '../support/peer.js';

const DISCOVER = { discovery: { enabled: true }, profile: 'none' };

async function discover(methods, upstream = {}) {
  const running = await runWithPeer(introspectable(methods), { ...DISCOVER, ...upstream });
  await running.gateway.discovered();
  return running;
}

test.each([
  ['the standard form', [['int', 'i4', 'dateTime.iso8601'], ['struct']], ['int: int dateTime', 'struct: ']],
  ['one flat list', ['struct', 'string'], ['struct: string']],
  ['a cut-up prototype', [['int m(string', 'double', 'bool)']], ['int: string double boolean']],
  ['overloaded prototypes', [['void m(void)'], ['array m(base64)']], ['nil: ', 'array: base64']],
  ['an unknown type', [['mixed', 'widget', 'int']], ['any: any int']],
  ['a sentence', 'signatures not supported', []],
  ['an integer', 1, []],
  ['a broken prototype', [['int m(string', 'int']], []],
  ['nonsense', [[], [1, 2], { a: 1 }], []],
])('reads a signature given as %s', async (_name, signature, expected) => {
  const { gateway } = await discover({ m: { signature, help: 'Does it.' } });
  const { body } = await gateway.get('/rpc/m');
  expect(body.signatures.map(({ result, params }) => `${result}: ${params.join(' ')}`)).toEqual(expected);
  expect(body.help).toBe('Does it.');
});

test.each([
  [['double'], 2, { $double: 2 }],
  [['int'], '12', { $int: 12 }],
  [['boolean'], 'true', true],
  [['i8'], '9007199254740993', { $i8: '9007199254740993' }],
  [['base64'], 'aGk=', { $base64: 'aGk=' }],
  [['double', 'int'], 2, { $int: 2 }],
  [['int', 'double'], 2.5, { $double: 2.5 }],
  [['int', 'string'], '7', '7'],
  [['boolean', 'double'], 1, { $double: 1 }],
  [['int'], { $double: 2 }, { $double: 2 }],
])('with overloads for %j, %j goes out as %j', async (types, param, result) => {
  const { gateway } = await discover({ m: { signature: types.map((type) => [type, type]), run: echo } });
  expect((await gateway.post('/rpc/m?typed=true', { params: [param] })).body).toEqual({ result });
});

test('a wrong name is told from wrong parameters', async () => {
  const { peer, gateway } = await discover({
    m: { signature: [['int', 'double', 'int']], run: () => fault(-32601, 'unknown') },
  });
  expect(pointersOf(await gateway.call('m', 'text', 1.5))).toEqual(['/params/0', '/params/1']);
  expect(expectProblem(await gateway.call('m', 2), 422, 'wrong-parameters').detail).toContain(
    'int m(double, int)',
  );
  expect(callsTo(peer, 'm')[0].xml).toContain('<double>2.0</double>');
  expectProblem(await gateway.call('unlisted'), 404, 'unknown-method', {
    fault: { code: -32601, string: 'no such method' },
  });
  expectProblem(await gateway.get('/rpc/unlisted'), 404, 'unknown-method');
});

test('a call is typed even while discovery is stuck', async () => {
  const methods = introspectable({ m: { signature: [['double', 'double']], run: echo } });
  const { gateway } = await runWithPeer(
    (call) => (call.method === 'system.listMethods' ? silence : methods(call)),
    DISCOVER,
  );
  expect((await gateway.post('/rpc/m?typed', { params: [2] })).body).toEqual({ result: { $double: 2 } });
});

test.each([
  ['faults', fault(1, 'off')],
  ['numbers', 42],
  ['pages', raw('<html>', 500)],
  ['resets', reset],
  ['silence', silence],
])('introspection that gives %s leaves calls working', async (_name, behaviour) => {
  const { gateway } = await runWithPeer(({ method }) => (method.startsWith('system.') ? behaviour : 'done'), {
    ...DISCOVER,
    timeoutMs: 1500,
  });
  expect((await gateway.call('m', 1)).body).toEqual({ result: 'done' });
  expect((await gateway.get('/rpc')).body.methods).toEqual([]);
});

test('callers go ahead of discovery', async () => {
  const gate = createGate();
  const methods = introspectable({ a: {}, b: {} });
  const { peer, gateway } = await runWithPeer((call) => gate.opened.then(() => methods(call)), {
    ...DISCOVER,
    concurrency: 1,
  });
  const calls = [gateway.call('a'), gateway.call('a')];
  await eventually(async () => expect((await gateway.get('/upstreams/tv')).body.queued).toBe(2));
  gate.open();
  await Promise.all(calls);
  expect(peer.calls.slice(0, 3).map(({ method }) => method)).toEqual(['system.listMethods', 'a', 'a']);
});

test('refreshes on a timer, and when the upstream comes back', async () => {
  const listed = (gateway, names) =>
    eventually(async () =>
      expect((await gateway.get('/rpc')).body.methods.map(({ name }) => name)).toEqual(names),
    );
  const timed = await discover({ old: {} }, { discovery: { refreshMs: 100 } });
  timed.peer.handler = introspectable({ fresh: {} });
  await listed(timed.gateway, ['fresh']);

  const { peer, gateway } = await discover({ old: {} });
  peer.stop();
  expect((await gateway.call('old')).status).toBe(502);
  peer.handler = introspectable({ upgraded: {} });
  await peer.start();
  await gateway.call('upgraded');
  await listed(gateway, ['upgraded']);
});

test('warns where a declared route disagrees with the server', async () => {
  const route = (call) => ({ route: `POST /${call}`, call, params: [{ name: 'level', type: 'int' }] });
  const methods = { right: { signature: [['int', 'int']] }, wrong: { signature: [['int', 'double']] } };
  const { gateway } = await discover(methods, {
    routes: ['right', 'wrong', 'absent'].map(route),
    expose: { allow: [] },
  });
  const { warnings } = (await gateway.get('/upstreams/tv')).body;
  expect(warnings).toEqual([
    expect.stringContaining('has int wrong(double)'),
    expect.stringContaining('absent'),
  ]);
  expect(gateway.logs.filter(({ level }) => level === 'warn').map(({ msg }) => msg)).toEqual(warnings);
  expect((await gateway.get('/rpc')).body.methods).toEqual([]);
});

const GUARDED = { status: {}, doReboot: {}, 'ulxmlrpcpp.pretty_print': {}, 'system.multicall': {} };

test('a hidden method can be neither called nor seen', async () => {
  const { peer, gateway } = await discover(GUARDED, { expose: { deny: ['*reboot*'] } });
  peer.calls.length = 0;
  for (const method of [
    'doReboot',
    'DOREBOOT',
    'ulxmlrpcpp.pretty_print',
    'system.multicall',
    'System.MultiCall',
    ' system.multicall',
  ]) {
    expectProblem(await gateway.call(encodeURIComponent(method), []), 404, 'unknown-method');
    expectProblem(await gateway.get(`/rpc/${encodeURIComponent(method)}`), 404, 'unknown-method');
    expect((await gateway.post('/batch', { calls: [{ method }] })).body.results[0].problem.status).toBe(404);
  }
  expectProblem(await gateway.call('system.methodHelp', 'doReboot'), 404, 'unknown-method');
  expect(peer.calls).toEqual([]);
  expect((await gateway.call('system.listMethods')).body.result).toEqual(['status']);
  for (const path of ['/rpc', '/openapi.json'])
    expect((await gateway.get(path)).text).not.toMatch(/doReboot|pretty_print/);
});

test('an exposed system.multicall does not get round a deny rule', async () => {
  const { peer, gateway } = await discover(GUARDED, {
    expose: { allow: ['*', 'system.multicall'], deny: ['*reboot*'] },
  });
  peer.calls.length = 0;
  const entry = (methodName, ...params) => ({ methodName, params });
  const attempts = [
    [entry('status'), entry('doReboot')],
    [entry('system.multicall', [entry('doReboot')])],
    [entry({ $base64: btoa('doReboot') })],
    [{ ...entry('status'), methodname: 'doReboot' }],
    [entry('system.listMethods')],
    { 0: entry('doReboot') },
  ];
  for (const calls of attempts)
    expectProblem(await gateway.call('system.multicall', calls), 404, 'unknown-method');
  expect(peer.calls).toEqual([]);
  expect((await gateway.call('system.multicall', [entry('status')])).status).toBe(200);
});
