import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, expectProblem, STREAM } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { callsTo, createGate, reset, startPeer } from '../../support/peer.js';
import { serveCli } from '../../support/processes.js';
import { expectKilledKeyToHold } from '../../support/stores.js';
import { startRedis } from '../servers/start.js';

const keyed = (gateway, key, body = STREAM) => gateway.post('/streams', body, { 'idempotency-key': key });

/** Two gateway processes that share a Redis and an upstream. */
async function startReplicas(handler, settings = {}) {
  const [redis, peer] = await Promise.all([startRedis(), startPeer(handler)]);
  const config = { store: { redis: redis.url }, upstreams: { tv: { url: peer.url, ...QUIET } }, ...settings };
  const args = ['serve', '--config', scratchFolder().write('gateway.yaml', config)];
  const [a, b] = await Promise.all([serveCli(args), serveCli(args)]);
  return { redis, peer, a, b };
}

test('duplicates on two replicas make one call and get one answer', async () => {
  const gate = createGate();
  const { peer, a, b } = await startReplicas(() => gate.opened);
  const answers = Promise.all([a, b, a, b, a, b].map((replica) => keyed(replica, 'k')));
  await eventually(() => expect(peer.calls).toHaveLength(1));
  gate.open(7);

  expect((await answers).map(({ status, body }) => [status, body.id])).toEqual(Array(6).fill([201, 7]));
  expect((await answers).filter(({ headers }) => headers['idempotency-replayed'])).toHaveLength(5);
  expectProblem(await keyed(b, 'k', { ...STREAM, card: 1 }), 422, 'idempotency-key-reused');
  expect(peer.calls).toHaveLength(1);
});

test('an unknown outcome holds on the other replica, and a key that sent nothing is free', async () => {
  const { peer, a, b } = await startReplicas(() => reset);
  for (const replica of [a, b])
    expectProblem(await keyed(replica, 'lost'), 502, 'upstream-connection-lost', { outcome: 'unknown' });
  // The lost reply starts an outage, so a replica may also send health probes.
  expect(callsTo(peer, 'rpc_createCorporateStream')).toHaveLength(1);

  peer.stop();
  expectProblem(await keyed(a, 'unsent'), 502, 'upstream-unreachable', { outcome: 'not-sent' });
  peer.handler = () => 2;
  await peer.start();
  expect((await keyed(b, 'unsent')).body.id).toBe(2);
});

test('the key of a replica that is killed mid-call never sends again', async () => {
  const gate = createGate();
  const { peer, a, b } = await startReplicas(() => gate.opened, { idempotency: { leaseMs: 1000 } });
  await expectKilledKeyToHold({ peer, gate, a, b });
  expect((await keyed(b, 'another')).status).toBe(201);
});

test('without Redis, only keyed writes are refused, until it is back', async () => {
  const { redis, peer, a } = await startReplicas(() => 1, { rateLimit: { requests: 10_000 } });
  redis.child.kill('SIGKILL');
  await redis.exited;
  expectProblem(await keyed(a, 'k'), 503, 'store-unavailable', { outcome: 'unknown' });
  expect(peer.calls).toHaveLength(0);
  expect((await a.post('/streams', STREAM)).status).toBe(201);

  await startRedis(redis.port);
  await eventually(async () => expect((await keyed(a, 'k')).status).toBe(201));
});

test('a Redis that stalls gives 503, and the key works afterwards', async () => {
  const { redis, peer, a } = await startReplicas(() => 1);
  redis.child.kill('SIGSTOP');
  expectProblem(await keyed(a, 'k'), 503, 'store-unavailable', { outcome: 'unknown' });
  redis.child.kill('SIGCONT');
  await eventually(async () => expect((await keyed(a, 'k')).status).toBe(201));
  expect(peer.calls).toHaveLength(1);
});

test('the rate limit and the bound on records are shared', async () => {
  const { a, b } = await startReplicas(() => 1, {
    rateLimit: { requests: 4 },
    idempotency: { maxRecords: 2 },
  });
  expect([(await keyed(a, '1')).status, (await keyed(b, '2')).status]).toEqual([201, 201]);
  expectProblem(await keyed(a, '3'), 503, 'store-full');
  expect((await keyed(b, '1')).headers['idempotency-replayed']).toBe('true');
  for (const replica of [a, b]) expectProblem(await replica.post('/streams', STREAM), 429, 'rate-limited');
});

test('a stored record of format 1 is replayed', async () => {
  const { redis, peer, a } = await startReplicas(() => 1);
  const client = new Redis(redis.url);
  onTestFinished(() => client.disconnect());
  await client.hset('nmm-gateway:key:YXalIV4851tu-lOQM26oF5QLid2XhP6IAvuf6oIsE5g', {
    version: '1',
    fingerprint: 'eu_3vX-KvcbLJKOcakv89ztLXlKg0U6-xJgUWcg2Xpo',
    owner: '5b0c1f0e-7c1d-4a52-9f57-2f6c1d0a8e11',
    leaseUntil: '1797750000000',
    answer:
      '{"status":201,"type":"application/json","headers":{"Location":"/streams/42"},"body":"{\\"id\\":42}"}',
  });
  const { status, headers, body } = await keyed(a, 'stored');
  expect([status, headers.location, body]).toEqual([201, '/streams/42', { id: 42 }]);
  expect(peer.calls).toHaveLength(0);
});
