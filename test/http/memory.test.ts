import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { connectTo, eventually, expectProblem, STREAM } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runWithPeer, withUpstream } from '../support/gateway.js';
import { callsTo, createGate, raw, replyXml, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';
import { head, openConnection, post } from '../support/raw-connection.js';

const MIB = 2 ** 20;
const SMALL_BUDGET = { memoryBytes: 16 * MIB };
// The memory store also keeps notes, such as when an upstream was last watched.
const STORE_NOTES_BYTES = 8192;
const textReply = (bytes) => raw(replyXml('a'.repeat(bytes)));
/** A body that counts as about that many MiB. */
const bodyOf = (mebibytes) => ({ params: [Array(mebibytes * 4000).fill(1)] });

const scopes = ['read', 'write', 'rpc'];
const auth = { apiKeys: ['ann', 'bob'].map((name) => ({ name, key: name.repeat(8), scopes })) };
const as = (name) => ({ 'x-api-key': name.repeat(8) });

async function gauge(gateway, name, headers?) {
  const { status, text } = await gateway.get('/metrics', headers);
  expect(status, text).toBe(200);
  return Number(new RegExp(`^nmm_gateway_memory_${name} (.*)`, 'm').exec(text)[1]);
}

test('work that does not fit waits briefly, one client cannot take it all, and small calls go on', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    ({ method }) => (method === 'held' ? gate.opened : 1),
    { concurrency: 8 },
    { auth, limits: SMALL_BUDGET },
  );
  expect(await gauge(gateway, 'limit_bytes', as('ann'))).toBe(16 * MIB);
  const held = gateway.post('/rpc/held', bodyOf(8), as('ann'));
  await eventually(() => expect(peer.calls).toHaveLength(1));

  const refusing = gateway.post('/rpc/refused', bodyOf(4), as('ann'));
  expect((await gateway.post('/rpc/m', bodyOf(4), as('bob'))).status).toBe(200);
  expect((await gateway.post('/streams', STREAM, as('ann'))).status).toBe(201);
  const refused = await refusing;
  expect(expectProblem(refused, 503, 'overloaded', { outcome: 'not-sent' }).detail).toContain(
    'limits.memoryBytes',
  );
  expect([refused.headers['retry-after'], callsTo(peer, 'refused')]).toEqual(['1', []]);

  const waiting = gateway.post('/rpc/m', bodyOf(8), as('bob'));
  await eventually(async () => expect(await gauge(gateway, 'waiting', as('ann'))).toBe(1));
  gate.open(1);
  expect([(await held).status, (await waiting).status]).toEqual([200, 200]);
});

test('work that can never fit is refused with the name of the limit', async () => {
  const { gateway } = await runWithPeer(
    () => textReply(8 * MIB),
    {},
    { limits: { ...SMALL_BUDGET, requestBytes: 8 * MIB } },
  );
  const problems = [
    expectProblem(await gateway.post('/rpc/m', bodyOf(15)), 413, 'request-too-large'),
    expectProblem(await gateway.call('m', 'a'.repeat(4 * MIB)), 422, 'too-large-for-memory', {
      outcome: 'not-sent',
    }),
    expectProblem(await gateway.call('m'), 502, 'reply-too-large', { outcome: 'unknown' }),
  ];
  for (const { detail } of problems) expect(detail).toContain('16 MiB (limits.memoryBytes)');
});

test('a compressed body that can never fit is not told to try again', async () => {
  const { gateway } = await runWithPeer(() => 1, {}, { limits: { ...SMALL_BUDGET, requestBytes: 16 * MIB } });
  const body = gzipSync(JSON.stringify({ params: ['a'.repeat(15 * MIB)] }));
  const headers = { 'content-type': 'application/json', 'content-encoding': 'gzip' };
  expectProblem(await gateway.post('/rpc/m', body, headers), 422, 'too-large-for-memory');
});

test('expired responses, and the cache of an upstream that has gone, release their memory', async () => {
  const routes = [{ route: 'GET /cached', call: 'cached', cacheMs: 60_000 }];
  const idempotency = { ttlMs: 1000 };
  const { peer, gateway } = await runWithPeer(() => textReply(MIB), { routes }, { idempotency });
  const before = await gauge(gateway, 'reserved_bytes');
  const growth = async () => (await gauge(gateway, 'reserved_bytes')) - before;
  await gateway.post('/rpc/m', { params: [] }, { 'idempotency-key': 'k' });
  await gateway.get('/cached');
  expect(await growth()).toBeGreaterThan(MIB);
  await gateway.reload(withUpstream(gateway.config, { url: `${peer.url}/moved` }));
  await eventually(async () => expect(await growth()).toBeLessThan(STORE_NOTES_BYTES));
});

test('a command applies limits.memoryBytes too', async () => {
  const { url } = await startPeer(() => textReply(8 * MIB));
  const config = { limits: SMALL_BUDGET, upstreams: { tv: { url, ...QUIET } } };
  const { status, stderr } = await runCli(['call', 'm', '--config', scratchFolder().write('g.yaml', config)]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('16 MiB (limits.memoryBytes)')]);
});

test('a reply that waits for memory until its deadline does not count against the breaker', async () => {
  const gate = createGate();
  const routes = [{ route: 'POST /long', call: 'long', timeoutMs: 500 }];
  const { peer, gateway } = await runWithPeer(
    ({ method }) => (method === 'held' ? gate.opened : textReply(3 * MIB)),
    { routes, breaker: { failures: 1 } },
    { limits: SMALL_BUDGET },
  );
  const held = gateway.post('/rpc/held', bodyOf(11));
  await eventually(() => expect(peer.calls).toHaveLength(1));
  expectProblem(await gateway.post('/long'), 503, 'overloaded', { outcome: 'unknown' });
  expect((await gateway.get('/upstreams/tv')).body).toMatchObject({ breaker: 'closed', state: 'up' });

  const patient = gateway.call('long');
  await eventually(async () => expect(await gauge(gateway, 'waiting')).toBe(1));
  gate.open(1);
  expect([(await held).status, (await patient).body.result.length]).toEqual([200, 3 * MIB]);
});

test('a queued call gives way to the reply ahead of it, if that needs its memory', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    () => gate.opened,
    { concurrency: 1, timeoutMs: 30_000 },
    { limits: SMALL_BUDGET },
  );
  const first = gateway.call('long');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  const queued = gateway.post('/rpc/queued', bodyOf(11));
  await eventually(async () => expect(await gauge(gateway, 'reserved_bytes')).toBeGreaterThan(10 * MIB));
  gate.open('a'.repeat(3 * MIB));
  expectProblem(await queued, 503, 'overloaded', { outcome: 'not-sent' });
  expect([(await first).body.result.length, peer.calls.length]).toEqual([3 * MIB, 1]);
});

test('a client that reads slowly gets its whole answer, and one that stops is dropped', async () => {
  const { peer, gateway } = await runWithPeer(
    () => textReply(16 * MIB),
    {},
    { limits: { slowReaderMs: 1000 } },
  );
  const before = await gauge(gateway, 'reserved_bytes');
  const absent = (await connectTo(gateway.url)).pause();
  absent.write(post('/rpc/first') + post('/rpc/second'));
  await eventually(() => expect(gateway.logs).toContainEqual(expect.objectContaining({ status: 499 })));
  expect(peer.calls.map(({ method }) => method)).toEqual(['first']);
  expect((await gauge(gateway, 'reserved_bytes')) - before).toBeLessThan(STORE_NOTES_BYTES);

  const response = await fetch(`${gateway.url}/rpc/m`, {
    method: 'POST',
    headers: { 'accept-encoding': 'identity' },
  });
  let received = 0;
  for await (const { length } of response.body) {
    if (Math.floor((received + length) / MIB) > Math.floor(received / MIB)) await sleep(100);
    received += length;
  }
  expect(received).toBe(16 * MIB + '{"result":""}'.length);
});

test('pipelined requests are all answered, unless their backlog does not fit', async () => {
  const gate = createGate();
  const { gateway } = await runWithPeer(() => gate.opened, {}, { limits: SMALL_BUDGET });
  const { socket, answers } = await openConnection(gateway.url);
  socket.write(head('GET /healthz').repeat(299) + head('GET /healthz', 'Connection: close'));
  expect((await answers()).map(({ status }) => status)).toEqual(Array(300).fill(200));

  const flood = await connectTo(gateway.url);
  flood.resume().write(post('/rpc/held') + head('GET /healthz').repeat(3000));
  await once(flood, 'close').catch(() => undefined);
  expect(flood.bytesRead).toBe(0);
});

test.each(['memory', 'disk'])(
  'a long answer is replayed byte for byte from the store in %s',
  async (kind) => {
    const [file, text] = [randomBytes(1_200_000), '€'.repeat(400_000)];
    const routes = [
      { route: 'POST /file', call: 'file', result: { type: 'base64', contentType: 'image/png' } },
    ];
    const { peer, gateway } = await runWithPeer(
      ({ method }) => (method === 'file' ? file : text),
      { routes },
      { store: { dir: kind === 'disk' ? scratchFolder().path : 'none' } },
    );
    for (const replayed of [null, 'true']) {
      const response = await fetch(`${gateway.url}/file`, {
        method: 'POST',
        headers: { 'idempotency-key': 'f' },
      });
      expect(['content-type', 'idempotency-replayed'].map((name) => response.headers.get(name))).toEqual([
        'image/png',
        replayed,
      ]);
      expect(file.equals(Buffer.from(await response.arrayBuffer()))).toBe(true);
      expect((await gateway.post('/rpc/text', {}, { 'idempotency-key': 't' })).body.result === text).toBe(
        true,
      );
    }
    expect(peer.calls).toHaveLength(2);
  },
);

test('a write whose answer does not fit the store is answered, and never runs again', async () => {
  const { peer, gateway } = await runWithPeer(() => textReply(3 * MIB), {}, { limits: SMALL_BUDGET });
  const keyed = (key) => gateway.post('/rpc/m', {}, { 'idempotency-key': key });
  for (const key of ['a', 'b']) expect((await keyed(key)).body.result).toHaveLength(3 * MIB);
  peer.handler = () => textReply(MIB);
  expect((await keyed('c')).body.result).toHaveLength(MIB);
  expect(expectProblem(await keyed('c'), 410, 'answer-not-kept').detail).toContain('status 200');
  expect(peer.calls).toHaveLength(3);
});

test('cached reads give way to other work, and nothing stays reserved afterwards', async () => {
  const replies = {
    zipped: raw(gzipSync(replyXml('a'.repeat(3 * MIB))), 200, { 'content-encoding': 'gzip' }),
    broken: (res) => res.writeHead(200).write('a'.repeat(MIB), () => res.destroy()),
    unreadable: raw('a'.repeat(MIB)),
    cached: textReply(3 * MIB),
  };
  const routes = [{ route: 'GET /cached', call: 'cached', cacheMs: 60_000 }];
  const { gateway } = await runWithPeer(
    ({ method }) => replies[method] ?? 1,
    { routes },
    { limits: SMALL_BUDGET },
  );
  const before = await gauge(gateway, 'reserved_bytes');
  const stream = await gateway.watch('/cached');
  await eventually(() => expect(stream.values).toHaveLength(1));
  stream.close();
  await eventually(async () =>
    expect((await gauge(gateway, 'reserved_bytes')) - before).toBeLessThan(4 * MIB),
  );
  expect((await gauge(gateway, 'reserved_bytes')) - before).toBeGreaterThan(3 * MIB);
  expect((await gateway.post('/rpc/m', bodyOf(12))).status).toBe(200);

  const statuses = [];
  for (const method of ['zipped', 'broken', 'unreadable']) statuses.push((await gateway.call(method)).status);
  expect(statuses).toEqual([200, 502, 502]);
  await eventually(async () =>
    expect((await gauge(gateway, 'reserved_bytes')) - before).toBeLessThan(STORE_NOTES_BYTES),
  );
});

const rowsAt = (first, count) =>
  Array.from({ length: count }, (_, at) => ({ ...STREAM, destinationPort: first + at }));

test('listings, exports, plans and restores wait for memory, and a plan that cannot have it sends nothing', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    ({ method }) => (method === 'held' ? gate.opened : peer.calls.length),
    { concurrency: 8 },
    { limits: SMALL_BUDGET, store: { dir: scratchFolder().path } },
  );
  // The budget belongs to the process, so it may count the store of another test's gateway.
  const before = await gauge(gateway, 'reserved_bytes');
  await Promise.all(rowsAt(1, 600).map((row) => gateway.post('/streams', row)));
  const held = gateway.post('/rpc/held', bodyOf(12.4));
  await eventually(() => expect(callsTo(peer, 'held')).toHaveLength(1));

  const reads = ['/lineup', '/lineup.csv', '/lineup.m3u', '/lineup-history'].map((path) => gateway.get(path));
  const writes = [gateway.post('/lineup', rowsAt(1000, 1)), gateway.post('/lineup/restore', {})];
  for (const refused of await Promise.all(writes))
    expectProblem(refused, 503, 'overloaded', { outcome: 'not-sent' });
  expect([await gauge(gateway, 'waiting'), peer.calls.length]).toEqual([reads.length, 601]);

  gate.open(1);
  for (const { status } of await Promise.all([held, ...reads])) expect(status).toBe(200);
  await eventually(async () => expect(await gauge(gateway, 'reserved_bytes')).toBe(before));
});

test('a memory store that is full of history drops the repeats in it, and still takes entries', async () => {
  const { peer, gateway } = await runWithPeer(() => peer.calls.length, {}, { limits: SMALL_BUDGET });
  const name = 'n'.repeat(400);
  for (let first = 1; first < 1300; first += 50)
    await Promise.all(rowsAt(first, 50).map((row) => gateway.post('/streams', { ...row, name })));
  expect(await gauge(gateway, 'reserved_bytes')).toBeLessThan(0.4 * 16 * MIB);
  const { events } = (await gateway.get('/lineup-history?grouped')).body;
  expect(events.reduce((sum, { count }) => sum + count, 0)).toBe(1300);
  expect(events.flatMap(({ keys }) => keys).length).toBeLessThan(1000);
  expect((await gateway.get('/lineup')).body.entries).toHaveLength(1300);
});

test('a long response, which is written in pieces, has exactly the JSON of its value', async () => {
  // The odd prefix puts surrogate pairs across the ends of pieces.
  const text = `a"\\\n${'😀'.repeat(200_000)}b${'😀'.repeat(200_000)}${'é"'.repeat(700_000)}`;
  const rows = Array.from({ length: 4000 }, (_, id) => ({ id, name: `Süd ${id}`, tags: [], on: true }));
  const value = { text, rows, ['n'.repeat(70_000)]: [[text.slice(0, 100_000)], {}] };
  const { gateway } = await runWithPeer(() => value, {
    routes: [{ route: 'GET /long', call: 'm' }],
  });
  expect((await gateway.call('m')).text === JSON.stringify({ result: value })).toBe(true);
  expect((await gateway.get('/long')).text === JSON.stringify(value)).toBe(true);
});
