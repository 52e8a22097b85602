import { expect, onTestFinished, test } from 'vitest';
import { Upstream } from '../../gateway/bridge/upstream.js';
import { loadConfig } from '../../gateway/config/load.js';
import { eventually } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { runWithPeer, withUpstream } from '../support/gateway.js';
import { callsTo, echo, fault, introspectable, raw, startPeer } from '../support/peer.js';

const TYPED = { signature: [['double', 'double']], help: 'Does it.', run: echo };

const many = (count, method) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`m${100 + index}`, method]));
const askedAbout = (peer, question = 'system.methodSignature') =>
  callsTo(peer, question).map(({ params }) => params[0]);
const sendTwo = async (gateway, method) =>
  (await gateway.post(`/rpc/${method}?typed`, { params: [2] })).body.result;

async function discover(methods, upstream = {}) {
  const running = await runWithPeer(typeof methods === 'function' ? methods : introspectable(methods), {
    discovery: { enabled: true },
    profile: 'none',
    ...upstream,
  });
  await running.gateway.discovered();
  return running;
}

async function afterTwoRefreshes(peer) {
  const rounds = callsTo(peer, 'system.listMethods').length + 2;
  await eventually(() => expect(callsTo(peer, 'system.listMethods').length).toBeGreaterThanOrEqual(rounds));
}

test('asks only about exposed methods and those of routes, also after a reload', async () => {
  const routes = [{ route: 'GET /b', call: 'b' }];
  const { peer, gateway } = await discover(
    { a: TYPED, b: TYPED, c: TYPED, d: TYPED },
    { expose: { allow: ['a'] }, routes },
  );
  expect(askedAbout(peer)).toEqual(['a', 'b']);

  await gateway.reload(withUpstream(gateway.config, { expose: { allow: ['a', 'c'] }, routes: [] }));
  await gateway.discovered();
  expect(askedAbout(peer)).toEqual(['a', 'b', 'c']);
  expect(askedAbout(peer, 'system.methodHelp')).toEqual(['a', 'b', 'c']);
  expect((await gateway.get('/rpc')).body.methods).toMatchObject([
    { name: 'a', help: 'Does it.' },
    { name: 'c', help: 'Does it.' },
  ]);
});

test.each([
  ['blanks', { signature: 'undef', help: 'No help is available for this method.' }, 12, 12],
  ['faults', { signature: fault(1, 'no'), help: fault(1, 'no') }, 12, 12],
  ['error pages', { signature: raw('', 500), help: raw('', 500) }, 3, 3],
  ['help alone', { signature: 'signatures not supported', help: 'Does it.' }, 3, 40],
])('stops asking a server that gives %s', async (_name, method, signatures, helps) => {
  const { peer, gateway } = await discover(many(40, method));
  expect([askedAbout(peer).length, askedAbout(peer, 'system.methodHelp').length]).toEqual([
    signatures,
    helps,
  ]);
  expect((await gateway.get('/rpc')).body.methods).toHaveLength(40);
});

test('a run of undescribed methods does not hide the described ones after it', async () => {
  const { gateway } = await discover({ ...many(30, {}), x: TYPED, y: TYPED, z: TYPED });
  expect((await gateway.get('/rpc')).body.methods.filter(({ help }) => help)).toHaveLength(3);
});

test('a method that was passed over is still typed, at the cost of one question', async () => {
  const { peer, gateway } = await discover({ ...many(40, {}), m103: TYPED });
  expect(askedAbout(peer)).not.toContain('m103');
  expect([await sendTwo(gateway, 'm103'), await sendTwo(gateway, 'm103')]).toEqual([
    { $double: 2 },
    { $double: 2 },
  ]);
  expect(askedAbout(peer).filter((name) => name === 'm103')).toHaveLength(1);
});

test('a refresh asks about what is new, and again where it got an error page', async () => {
  const methods = { old: TYPED, busy: { ...TYPED, signature: raw('', 503) }, 'system.multicall': {} };
  const { peer, gateway } = await discover(methods, { discovery: { refreshMs: 100 } });
  Object.assign(methods, { busy: TYPED, fresh: TYPED });
  await afterTwoRefreshes(peer);
  expect(askedAbout(peer, 'system.methodHelp')).toEqual(['busy', 'old', 'fresh']);
  expect((await gateway.get('/rpc/busy')).body.signatures).toHaveLength(1);
  peer.calls.length = 0;
  await afterTwoRefreshes(peer);
  expect(new Set(peer.calls.map(({ method }) => method))).toEqual(new Set(['system.listMethods']));
});

test('after an outage, a signature is checked when its method is next called', async () => {
  const { peer, gateway } = await discover({ a: TYPED, b: TYPED }, { retries: 0 });
  peer.stop();
  await gateway.call('a');
  peer.handler = introspectable({ a: { ...TYPED, signature: [['int', 'int']] }, b: TYPED });
  await peer.start();
  await gateway.call('system.listMethods');
  expect(await sendTwo(gateway, 'a')).toEqual({ $int: 2 });
  expect(askedAbout(peer)).toEqual(['a', 'b', 'a']);
});

test('the revision changes with the inventory, and only then', async () => {
  const methods = { a: TYPED };
  const peer = await startPeer(introspectable(methods));
  const upstreams = { tv: { url: peer.url, profile: 'none', discovery: { refreshMs: 100 } } };
  const [config] = loadConfig({ file: scratchFolder().write('g.yaml', { upstreams }), env: {} }).upstreams;
  const upstream = new Upstream(config, () => undefined);
  onTestFinished(() => upstream.close());
  const seen = [upstream.discovery.inventory.revision];
  const look = () => seen.push(upstream.discovery.inventory.revision);

  await afterTwoRefreshes(peer).then(look);
  await afterTwoRefreshes(peer);
  expect(upstream.discovery.inventory.revision).toBe(seen.at(-1));
  methods.b = TYPED;
  await afterTwoRefreshes(peer).then(look);
  upstream.reconfigure({ ...config, expose: { allow: ['b'], deny: [] } });
  look();
  expect(new Set(seen).size).toBe(4);
});
