import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, expectProblem, STREAM } from '../../support/client.js';
import { runGateway, runWithPeer } from '../../support/gateway.js';
import { createGate } from '../../support/peer.js';
import { freePort } from '../../support/ports.js';
import { startRedis } from '../servers/start.js';

const keyed = (gateway, key) => gateway.post('/streams', STREAM, { 'idempotency-key': key });
const logOf = (gateway) => JSON.stringify(gateway.logs);

async function startManagedRedis() {
  const redis = await startRedis();
  const admin = new Redis(redis.url).on('error', () => undefined);
  onTestFinished(() => admin.disconnect());
  return Object.assign(redis, { admin });
}

/** One address whose server can change, as a managed Redis has. */
async function startRelay(port) {
  const sockets = [];
  const relay = { port, url: '', cut: () => sockets.splice(0).forEach((socket) => socket.destroy()) };
  const server = net.createServer((near) => {
    const far = net.connect(relay.port, '127.0.0.1');
    sockets.push(near, far);
    near.on('error', () => far.destroy()).pipe(far);
    far.on('error', () => near.destroy()).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (server.close(), relay.cut()));
  return Object.assign(relay, { url: `redis://127.0.0.1:${server.address().port}` });
}

test('a retry while Redis is down does not claim that nothing was sent', async () => {
  const redis = await startRedis();
  const { gateway } = await runWithPeer(() => 1, {}, { store: { redis: redis.url } });
  expect((await keyed(gateway, 'k')).status).toBe(201);
  redis.child.kill('SIGKILL');
  await redis.exited;
  expectProblem(await keyed(gateway, 'k'), 503, 'store-unavailable', { outcome: 'unknown' });
});

test('a result on its way to Redis is not dropped at shutdown', async () => {
  const redis = await startRedis();
  const relay = await startRelay(redis.port);
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened, {}, { store: { redis: relay.url } });
  const first = keyed(gateway, 'k');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  relay.port = await freePort();
  relay.cut();
  gate.open(7);
  expect((await first).body.id).toBe(7);
  relay.port = redis.port;
  await gateway.close();

  expect((await keyed(await runGateway(gateway.config), 'k')).body.id).toBe(7);
  expect(peer.calls).toHaveLength(1);
});

test('a policy that evicts is a warning in the log', async () => {
  const { url, admin } = await startManagedRedis();
  await admin.config('SET', 'maxmemory-policy', 'volatile-lru');
  const { gateway } = await runWithPeer(() => 1, {}, { store: { redis: url } });
  await eventually(() => expect(logOf(gateway)).toMatch(/"warn"[^}]*volatile-lru[^}]*noeviction/));
});

test('a new password is taken live, and even a wrong one holds up no reload', async () => {
  const { port, admin } = await startManagedRedis();
  const storeWith = (password, db = 0) => ({ redis: `redis://:${password}@127.0.0.1:${port}/${db}` });
  await admin.config('SET', 'requirepass', 'old');
  const settings = { store: storeWith('old'), rateLimit: { requests: 1000 } };
  const { peer, gateway } = await runWithPeer(() => 1, {}, settings);
  await keyed(gateway, 'k');

  expect(await gateway.reload({ ...gateway.config, store: storeWith('wrong') })).toBeUndefined();
  expect((await keyed(gateway, 'k')).status).toBe(201);
  await eventually(() => expect(logOf(gateway)).toContain('WRONGPASS'));

  await admin.config('SET', 'requirepass', 'new');
  await admin.client('KILL', 'TYPE', 'normal');
  expect(await gateway.reload({ ...gateway.config, store: storeWith('new') })).toBeUndefined();
  await eventually(async () => expect((await keyed(gateway, 'k')).status).toBe(201));
  const [rateKey] = await admin.keys('*:rate:*');
  const counted = Number(await admin.get(rateKey));
  await keyed(gateway, 'k');
  expect([Number(await admin.get(rateKey)), peer.calls.length]).toEqual([counted + 1, 1]);

  const moved = await gateway.reload({ ...gateway.config, store: storeWith('new', 1) });
  expect(moved.mistakes[0]).toContain('restart');
});

test('after a failover the gateway finds the new primary', async () => {
  const [old, next] = await Promise.all([startManagedRedis(), startRedis()]);
  const relay = await startRelay(old.port);
  const { gateway } = await runWithPeer(() => 1, {}, { store: { redis: relay.url } });
  await old.admin.replicaof('127.0.0.1', next.port);
  relay.port = next.port;
  expect(expectProblem(await keyed(gateway, 'k'), 503, 'store-unavailable').detail).toContain('READONLY');
  await eventually(async () => expect((await keyed(gateway, 'k')).status).toBe(201));
});

test('a Redis that fills up mid-call keeps the lease and takes the answer', async () => {
  const { url, admin } = await startManagedRedis();
  const gate = createGate();
  const settings = { store: { redis: url }, idempotency: { leaseMs: 1000 } };
  const { peer, gateway } = await runWithPeer(() => gate.opened, {}, settings);
  const other = await runGateway(gateway.config);
  const first = keyed(gateway, 'k');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  await admin.config('SET', 'maxmemory', '1');
  const duplicate = keyed(other, 'k');
  await sleep(1500);
  gate.open(7);
  expect([(await first).body.id, (await duplicate).body.id]).toEqual([7, 7]);

  const { detail } = expectProblem(await keyed(other, 'new'), 503, 'store-full', { outcome: 'not-sent' });
  expect([detail, peer.calls.length]).toEqual([expect.stringContaining('maxmemory'), 1]);
});

test('a shortened rate window has its own Retry-After', async () => {
  const { url } = await startRedis();
  const settings = { store: { redis: url }, rateLimit: { requests: 1, windowMs: 3_600_000 } };
  const { gateway } = await runWithPeer(() => 1, {}, settings);
  await gateway.call('m');
  await gateway.reload({ ...gateway.config, rateLimit: { requests: 1, windowMs: 30_000 } });
  await gateway.call('m');
  const refusal = await gateway.call('m');
  expectProblem(refusal, 429, 'rate-limited');
  expect(Number(refusal.headers['retry-after'])).toBeLessThanOrEqual(30);
});
