import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, expectProblem, STREAM } from '../support/client.js';
import { QUIET, runGateway, runWithPeer } from '../support/gateway.js';
import { createGate, cutOff, fault, raw, reset, silence, startPeer } from '../support/peer.js';

const READ = { routes: [{ route: 'GET /status', call: 'status' }] };
const stateOf = async (gateway) => (await gateway.get('/upstreams/tv')).body;
const whenLoaded = (gateway, load) =>
  eventually(async () => expect(await stateOf(gateway)).toMatchObject(load));

function trickle(res) {
  res.writeHead(200);
  const timer = setInterval(() => res.write(' '), 20);
  res.on('close', () => clearInterval(timer));
}

test.each([
  ['a reset', reset, 502, 'upstream-connection-lost', 'unknown'],
  ['a cut-off reply', cutOff, 502, 'upstream-connection-lost', 'unknown'],
  ['silence', silence, 504, 'upstream-timeout', 'unknown'],
  ['an endless reply', trickle, 504, 'upstream-timeout', 'unknown'],
  ['a wrong password', raw('<html>401</html>', 401), 502, 'upstream-auth', 'not-sent'],
])('a write that meets %s is sent once', async (_name, behaviour, status, code, outcome) => {
  const { peer, gateway } = await runWithPeer(() => behaviour, { timeoutMs: 1000 });
  expectProblem(await gateway.post('/streams', STREAM), status, code, { outcome });
  expect(peer.calls).toHaveLength(1);
});

test('a closed port is "not-sent", and such a write is retried', async () => {
  const { peer, gateway } = await runWithPeer(() => 1, { retries: 1 }, { log: { level: 'debug' } });
  peer.stop();
  expectProblem(await gateway.post('/streams', STREAM), 502, 'upstream-unreachable', { outcome: 'not-sent' });
  expect(gateway.logs.filter(({ msg }) => msg === 'call')).toHaveLength(2);
});

test('a handshake that hangs is "not-sent", and its socket is closed', async () => {
  const server = net.createServer((socket) => socket.resume().on('close', () => server.emit('hung-up')));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const hungUp = once(server, 'hung-up');
  const gateway = await runGateway({
    upstreams: { tv: { url: `127.0.0.1:${server.address().port}`, timeoutMs: 200, ...QUIET } },
  });
  expectProblem(await gateway.post('/streams', STREAM), 504, 'upstream-timeout', { outcome: 'not-sent' });
  await hungUp;
});

test('a GET route is retried after a reset, but not after a fault', async () => {
  const script = [reset, cutOff, 'up', fault(1, 'no'), 'never asked for'];
  const { gateway } = await runWithPeer(() => script.shift(), READ);
  expect((await gateway.get('/status')).body).toBe('up');
  expectProblem(await gateway.get('/status'), 422, 'upstream-fault');
  expect(script).toHaveLength(1);
});

test('calls in flight and the queue are bounded', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    () => gate.opened,
    { concurrency: 2 },
    { limits: { queue: 3 } },
  );
  const admitted = Array.from({ length: 5 }, () => gateway.post('/streams', STREAM));
  await whenLoaded(gateway, { inFlight: 2, queued: 3 });

  const refused = await gateway.post('/streams', STREAM);
  expectProblem(refused, 503, 'queue-full', { outcome: 'not-sent' });
  expect(refused.headers['retry-after']).toBe('1');
  gate.open(1);
  expect((await Promise.all(admitted)).map(({ status }) => status)).toEqual([201, 201, 201, 201, 201]);
  expect(peer.mostInFlight).toBe(2);
});

test('time in the queue counts toward the deadline', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened, { concurrency: 1 });
  const first = gateway.post('/streams', STREAM);
  await eventually(() => expect(peer.calls).toHaveLength(1));
  await gateway.reload({ upstreams: { tv: { ...gateway.config.upstreams.tv, timeoutMs: 100 } } });

  expectProblem(await gateway.post('/streams', STREAM), 504, 'upstream-timeout', { outcome: 'not-sent' });
  gate.open(1);
  expect((await first).status).toBe(201);
  expect(peer.calls).toHaveLength(1);
});

test('a queued call whose client has left is never sent', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened, { concurrency: 1 });
  const first = gateway.call('first');
  await whenLoaded(gateway, { inFlight: 1 });
  const abort = new AbortController();
  const left = gateway.post('/rpc/left', {}, {}, { signal: abort.signal }).catch(() => undefined);
  await whenLoaded(gateway, { queued: 1 });
  abort.abort();
  await left;
  const last = gateway.call('last');
  await whenLoaded(gateway, { queued: 2 });

  gate.open(1);
  await Promise.all([first, last]);
  expect(peer.calls.map(({ method }) => method)).toEqual(['first', 'last']);
  expect(gateway.logs).toContainEqual(expect.objectContaining({ code: 'client-left', outcome: 'not-sent' }));
});

test('the breaker opens on transport failures, lets one trial through, and closes', async () => {
  const { peer, gateway } = await runWithPeer(() => reset, { breaker: { failures: 3, openMs: 1000 } });
  for (let call = 0; call < 3; call++)
    expectProblem(await gateway.call('m'), 502, 'upstream-connection-lost');
  const refused = await gateway.call('m');
  expectProblem(refused, 503, 'breaker-open', { outcome: 'not-sent' });
  expect([refused.headers['retry-after'], peer.calls.length]).toEqual(['1', 3]);

  const gate = createGate();
  peer.handler = () => gate.opened;
  await whenLoaded(gateway, { breaker: 'half-open' });
  const trial = gateway.call('m');
  await whenLoaded(gateway, { inFlight: 1 });
  expectProblem(await gateway.call('m'), 503, 'breaker-open');
  gate.open(1);
  expect((await trial).status).toBe(200);
  expect(await stateOf(gateway)).toMatchObject({ breaker: 'closed', state: 'up' });
});

test('faults never open the breaker', async () => {
  const { gateway } = await runWithPeer(() => fault(-32400, 'system error'), { breaker: { failures: 1 } });
  for (let call = 0; call < 3; call++) expectProblem(await gateway.call('m'), 502, 'upstream-protocol-fault');
});

test('/readyz follows the upstream with one shared probe, and /healthz does not', async () => {
  const { peer, gateway } = await runWithPeer(() => fault(1, 'no introspection'));
  const probes = await Promise.all(Array.from({ length: 10 }, () => gateway.get('/readyz')));
  expect(probes.map(({ status }) => status)).toEqual(Array(10).fill(200));
  expect(peer.calls).toHaveLength(1);

  peer.stop();
  await eventually(async () => expectProblem(await gateway.get('/readyz'), 503, 'not-ready'));
  expect((await gateway.get('/healthz')).status).toBe(200);
  await peer.start();
  await eventually(async () => expect((await gateway.get('/readyz')).status).toBe(200));
});

test('a stalled upstream leaves the rest of the fleet alone', async () => {
  const gate = createGate();
  const [slow, quick] = [await startPeer(() => gate.opened), await startPeer(() => 2)];
  const gateway = await runGateway({
    upstreams: {
      tv: { url: slow.url, concurrency: 1, user: 'one', password: 'a', ...QUIET },
      relay: { url: quick.url, profile: 'none', user: 'two', password: 'b', ...READ, ...QUIET },
    },
  });
  const stalled = [gateway.post('/streams', STREAM), gateway.post('/upstreams/tv/streams', STREAM)];
  await whenLoaded(gateway, { inFlight: 1, queued: 1, default: true });

  expect((await gateway.get('/upstreams/relay/status')).body).toBe(2);
  expect((await gateway.post('/upstreams/relay/rpc/m')).body).toEqual({ result: 2 });
  expect(quick.calls[0].headers.authorization).toBe(`Basic ${btoa('two:b')}`);
  expect((await gateway.get('/readyz')).status).toBe(200);
  for (const path of ['/status', '/upstreams/relay/streams', '/upstreams/none/rpc']) {
    expectProblem(await gateway.get(path), 404, 'route-not-found');
  }
  expect((await gateway.get('/upstreams')).body.upstreams.map(({ name }) => name)).toEqual(['tv', 'relay']);
  gate.open(1);
  await Promise.all(stalled);
});

test('a refused login is named even if its page is cut off', async () => {
  const refuse = (res) =>
    res.writeHead(401, { 'content-length': 500 }).write('<html>', () => res.socket.end());
  const { gateway } = await runWithPeer(() => refuse);
  expectProblem(await gateway.post('/streams', STREAM), 502, 'upstream-auth', { outcome: 'not-sent' });
});
