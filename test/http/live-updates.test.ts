import { expect, test } from 'vitest';
import { connectTo, eventually, expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { callsTo, fault, raw, replyXml } from '../support/peer.js';

const EVENTS = { accept: 'text/event-stream' };
const routes = (watchMs) => ({
  routes: [{ route: 'GET /value', call: 'get', watchMs, params: [{ name: 'n', type: 'int', default: 0 }] }],
});
const whenWatchedBy = (gateway, count) =>
  eventually(async () =>
    expect((await gateway.get('/metrics')).text).toContain(`watchers{upstream="tv"} ${count}\n`),
  );
const subscribe = async (gateway) => {
  const socket = await connectTo(gateway.url);
  socket.write('GET /value HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n\r\n');
  return socket;
};

test('sends the value, each change once, problems and heartbeats', async () => {
  const script = ['a', 'a', 'b\n\nevent: x', fault(1, 'no'), fault(1, 'no'), 'b\n\nevent: x'];
  const { gateway } = await runWithPeer(() => script.shift() ?? 'end', routes(50), {
    events: { heartbeatMs: 20 },
  });
  const stream = await gateway.watch('/value');
  expect(stream.response.headers.get('content-type')).toBe('text/event-stream');
  await eventually(() => expect(stream.values).toEqual(['a', 'b\n\nevent: x', 'b\n\nevent: x', 'end']));
  expect(stream.problems).toMatchObject([{ status: 422, fault: { code: 1, string: 'no' } }]);
  expect(stream.heartbeats).toBeGreaterThan(0);
});

test('1,000 watchers cost what one does, and a write reaches them at once', async () => {
  let value = 'before';
  const { peer, gateway } = await runWithPeer(
    ({ method }) => (method === 'set' ? (value = 'after') : value),
    routes(3_600_000),
  );
  const received = [];
  for (let index = 0; index < 1000; index++) {
    received[index] = '';
    (await subscribe(gateway)).on('data', (chunk) => (received[index] += chunk));
  }
  const whenAllHave = (text) =>
    eventually(() => expect(received.filter((each) => each.includes(text))).toHaveLength(1000));
  await whenAllHave('"before"');
  await gateway.call('set');
  await whenAllHave('"after"');
  expect(callsTo(peer, 'get')).toHaveLength(2);
});

test('the poll stops with the last watcher', async () => {
  const { peer, gateway } = await runWithPeer(() => 1, routes(50));
  const [leaving, staying] = [await gateway.watch('/value?n=1'), await gateway.watch('/value?n=2')];
  leaving.close();
  await whenWatchedBy(gateway, 1);
  // The other feed is the clock.
  const polls = (n) => peer.calls.filter(({ params }) => params[0] === n).length;
  const whenPolledAgain = (since = polls(2)) => eventually(() => expect(polls(2)).toBeGreaterThan(since + 3));
  await whenPolledAgain();
  const before = polls(1);
  await whenPolledAgain();
  expect([polls(1), staying.values]).toEqual([before, [1]]);
});

test('a reader that stalls is dropped, and the others go on', async () => {
  let count = 0;
  const { gateway } = await runWithPeer(
    () => raw(replyXml(`${++count} ${'x'.repeat(1_000_000)}`)),
    routes(50),
    { events: { slowReaderMs: 1500 } },
  );
  (await subscribe(gateway)).pause();
  const healthy = (await subscribe(gateway)).resume();
  await whenWatchedBy(gateway, 2);
  await whenWatchedBy(gateway, 1);
  const { bytesRead } = healthy;
  await eventually(() => expect(healthy.bytesRead).toBeGreaterThan(bytesRead + 2_000_000));
});

test('bad parameters and limits are refused before the stream begins', async () => {
  const { gateway } = await runWithPeer(() => 1, routes(1000), { limits: { watchers: 2, watchedReads: 1 } });
  expectProblem(await gateway.get('/value?n=x', EVENTS), 422, 'validation-failed');
  await gateway.watch('/value');
  expect(expectProblem(await gateway.get('/value?n=1', EVENTS), 503, 'overloaded').detail).toContain(
    'limits.watchedReads',
  );
  await gateway.watch('/value');
  expect(expectProblem(await gateway.get('/value', EVENTS), 503, 'overloaded').detail).toContain(
    'limits.watchers',
  );
});
