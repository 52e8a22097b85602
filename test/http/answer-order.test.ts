import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, expectProblem } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runWithPeer } from '../support/gateway.js';
import { createGate, silence, startPeer } from '../support/peer.js';
import { freePort } from '../support/ports.js';
import { serveCli } from '../support/processes.js';
import { head, openConnection, post } from '../support/raw-connection.js';

const IMPATIENT = { limits: { requestTimeoutMs: 200 } };
const PAST_THE_TIMEOUT_MS = 700;
const statusesOf = (answers) => answers.map(({ status }) => status);

/** A connection whose first request, a write, has reached the upstream and waits there. */
async function holdWrite(config = {}, ...headers) {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    ({ method }) => (method === 'held' ? gate.opened : 2),
    {},
    config,
  );
  const connection = await openConnection(gateway.url);
  connection.socket.write(post('/rpc/held', ...headers));
  await eventually(() => expect(peer.calls).toHaveLength(1));
  async function release(afterMs = 50) {
    await sleep(afterMs);
    gate.open(1);
    return connection.answers();
  }
  return { peer, gateway, socket: connection.socket, release };
}

test.each([
  ['stray bytes', 'hello\r\n\r\n', [200, 400]],
  ['a good request and stray bytes', `${post('/rpc/next')}hello\r\n\r\n`, [200, 200, 400]],
  ['huge headers', head('GET /healthz', `Cookie: ${'a'.repeat(200_000)}`), [200, 431]],
  ['a broken chunk', `${head('POST /rpc/next', 'Transfer-Encoding: chunked')}zz\r\n`, [200, 400]],
  ['a broken chunk for no route', `${head('POST /none', 'Transfer-Encoding: chunked')}zz\r\n`, [200, 400]],
  ['CONNECT', head('CONNECT localhost:1'), [200, 400]],
])('a write that is followed by %s gets its own answer first', async (_name, bytes, statuses) => {
  const { socket, release } = await holdWrite();
  socket.write(bytes);
  const answers = await release();
  expect(statusesOf(answers)).toEqual(statuses);
  expect(answers[0].body).toEqual({ result: 1 });
});

test('bytes after a last request do not take its answer', async () => {
  const { socket, release } = await holdWrite({}, 'Connection: close');
  socket.write('hello');
  expect(statusesOf(await release())).toEqual([200]);
});

test.each([
  ['head', 20],
  ['body', -1],
])('a request that stalls in its %s gets its 408 in turn, and never runs', async (_name, cut) => {
  const { peer, socket, release } = await holdWrite(IMPATIENT);
  const late = post('/rpc/late');
  socket.write(late.slice(0, cut));
  await sleep(PAST_THE_TIMEOUT_MS);
  socket.write(late.slice(cut) + post('/rpc/later'));
  expect(statusesOf(await release())).toEqual([200, 408]);
  expect(peer.calls).toHaveLength(1);
});

test('a request that was answered before it stalled gets no second answer', async () => {
  const { gateway } = await runWithPeer(() => 1, {}, IMPATIENT);
  const { socket, answers } = await openConnection(gateway.url);
  socket.write(post('/none').slice(0, -1));
  expect(statusesOf(await answers())).toEqual([404]);
});

test.each([
  ['closes', (gateway) => void gateway.close()],
  ['moves', async (gateway) => gateway.reload({ ...gateway.config, listen: { port: await freePort() } })],
])('when the listener %s, the 503 goes to the later request', async (_name, leave) => {
  const { peer, gateway, socket, release } = await holdWrite();
  await leave(gateway);
  await sleep(20);
  socket.write(post('/rpc/late') + post('/rpc/later'));
  const answers = await release();
  expect(statusesOf(answers)).toEqual([200, 503]);
  expectProblem(answers[1], 503, 'shutting-down', { outcome: 'not-sent', instance: '/rpc/late' });
  expect([answers[1].headers['retry-after'], peer.calls.length]).toEqual(['1', 1]);
});

test('a shutdown lets a slow reader take the whole of its answer', async () => {
  const result = 'a'.repeat(12_000_000);
  const { gateway } = await runWithPeer(() => result);
  const { socket, answers } = await openConnection(gateway.url);
  socket.write(post('/rpc/big'));
  await once(socket, 'data');
  socket.pause();
  void gateway.close();
  await sleep(100);
  socket.resume();
  expect((await answers())[0].body.result.length).toBe(result.length);
});

test('a shutdown also hangs up at an address that the listener has left', async () => {
  const { gateway } = await runWithPeer(() => 1, {}, { listen: { shutdownMs: 0 } });
  const { socket, answers } = await openConnection(gateway.url);
  socket.write(post('/rpc/slow').slice(0, -1));
  await gateway.get('/healthz');
  await gateway.reload({ ...gateway.config, listen: { shutdownMs: 0, port: await freePort() } });
  await gateway.close();
  expect(statusesOf(await answers())).toEqual([503]);
});

test('a request behind a write is not begun before that is answered, and never if its connection closes', async () => {
  const { peer, gateway, socket } = await holdWrite({ listen: { shutdownMs: 0 } });
  socket.write(post('/rpc/next'));
  expect((await gateway.call('other')).status).toBe(200);
  socket.destroy();
  await eventually(() => expect(gateway.logs).toContainEqual(expect.objectContaining({ status: 499 })));
  expect(peer.calls.map(({ method }) => method)).toEqual(['held', 'other']);
});

test('each write that shutdownMs cuts off has a true answer and an audit line', async () => {
  const peer = await startPeer(() => silence);
  const upstreams = { tv: { url: peer.url, concurrency: 2, ...QUIET } };
  const file = scratchFolder().write('g.yaml', { listen: { shutdownMs: 100 }, upstreams });
  const gateway = await serveCli(['serve', '--config', file]);
  const connections = [];
  for (const request of [
    post('/rpc/a'),
    post('/rpc/b'),
    post('/rpc/arriving').slice(0, -1),
    post('/rpc/queued'),
  ]) {
    connections.push(await openConnection(gateway.url));
    connections.at(-1).socket.write(request);
    await eventually(() => expect(peer.calls).toHaveLength(Math.min(connections.length, 2)));
  }
  await eventually(async () => expect((await gateway.get('/upstreams/tv')).body.queued).toBe(1));
  gateway.child.kill('SIGTERM');

  const outcomes = {
    '/rpc/a': 'unknown',
    '/rpc/b': 'unknown',
    '/rpc/arriving': 'not-sent',
    '/rpc/queued': 'not-sent',
  };
  const answers = await Promise.all(connections.map((connection) => connection.answers()));
  expect(answers.flat().map(({ body }) => [body.instance, body.outcome])).toEqual(Object.entries(outcomes));
  expect(await gateway.exited).toBe(0);
  const audit = gateway.stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter((line) => line.audit);
  expect(Object.fromEntries(audit.map(({ path, outcome }) => [path, outcome]))).toEqual(outcomes);
  expect(peer.calls).toHaveLength(2);
});
