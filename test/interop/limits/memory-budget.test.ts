// Each of these once ended a gateway that had the manifests' memory, or took it far past their limit.

import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { connectTo, eventually, expectProblem } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { replyXml } from '../../support/peer.js';
import { head } from '../../support/raw-connection.js';
import { runStore } from '../../support/stores.js';
import { longTexts, MIB, serveAsDeployed, startUpstream, streamAt } from './manifests.js';

const siteOf = (url, count, settings = {}) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`u${at}`, { url: `${url}/${at}`, ...QUIET, ...settings }]),
  );

test('three keyed requests at once each get a file of 20 MB, and so do their replays', async () => {
  const file = randomBytes(20_000_000);
  const upstream = await startUpstream({
    get: Buffer.from(replyXml(`<base64>${file.toString('base64')}</base64>`)),
  });
  const routes = [
    { route: 'POST /file', call: 'get', result: { type: 'base64', contentType: 'application/pdf' } },
  ];
  const gateway = await serveAsDeployed({
    upstreams: siteOf(upstream.url, 1, { routes, timeoutMs: 60_000 }),
  });
  async function download(key) {
    const response = await fetch(`${gateway.url}/file`, {
      method: 'POST',
      headers: { 'idempotency-key': key },
    });
    const isWhole = file.equals(Buffer.from(await response.arrayBuffer()));
    return [response.status, isWhole, response.headers.get('idempotency-replayed')];
  }
  expect(await Promise.all(['a', 'b', 'c'].map(download))).toEqual(Array(3).fill([200, true, null]));
  expect(await Promise.all(['a', 'b', 'c'].map(download))).toEqual(Array(3).fill([200, true, 'true']));
  expect(upstream.calls.get).toBe(3);
  await gateway.expectToFit();
});

test('a site’s file of 30,000 rows is refused with the name of the limit, and the most that fits is planned', async () => {
  const upstream = await startUpstream();
  const gateway = await serveAsDeployed({ upstreams: siteOf(upstream.url, 5) });
  const rows = Array.from({ length: 30_000 }, (_, at) => `u${at % 5},0,1,h:${at + 1}`);
  const apply = (query, lines) =>
    gateway.post(`/upstreams/-/lineup${query}`, ['upstream,card,channel,destination', ...lines].join('\n'), {
      'content-type': 'text/csv',
    });
  for (const query of ['?dryRun', '']) {
    const { detail } = expectProblem(await apply(query, rows), 422, 'validation-failed');
    expect(detail).toContain('limits.memoryBytes');
  }
  expect(upstream.calls).toEqual({});
  const most = Number(/more than (\d+) rows/.exec((await apply('', rows)).body.detail)[1]);
  expect(most).toBeGreaterThan(20_000);
  expect((await apply('?dryRun', rows.slice(0, most - 1000))).body.results).toHaveLength(most - 1000);
  await gateway.expectToFit();
});

test('a site of eight full histories is served, or else refused and served in groups', async () => {
  const { url } = await startUpstream();
  const folder = scratchFolder();
  const upstreams = siteOf(url, 8);
  // Requests would take minutes to fill them, so the events of one real write are copied in the store.
  async function fillHistories(groups, repeats, labels) {
    const gateway = await serveAsDeployed({ store: { dir: folder.path }, upstreams });
    for (const name in upstreams)
      await gateway.post(`/upstreams/${name}/streams`, { ...streamAt(groups), ...labels });
    const { ledgers } = await runStore({ dir: folder.path });
    for (const id of await ledgers.listIds()) {
      const [newest] = await ledgers.history(id);
      if (!newest) continue;
      await ledgers.update(id, 0, (tables) => {
        for (let count = 0; count < groups; count++) tables.log(newest.events[0]);
        for (let count = 0; count <= repeats; count++) tables.log(newest.events[0], 'one group');
      });
    }
    return gateway;
  }

  const gateway = await fillHistories(1000, 0, longTexts(0));
  const history = (query) => gateway.get(`/upstreams/-/lineup-history${query}`);
  expect((await history('')).body.events).toHaveLength(8000);
  await gateway.expectToFit();

  await fillHistories(1, 10_000, { name: '新'.repeat(300) });
  const [flat, grouped] = [await history(''), await history('?grouped')];
  expect(expectProblem(flat, 422, 'too-large-for-memory').detail).toContain('one upstream at a time');
  expect(grouped.body.events).toHaveLength(8000);
  expect((await gateway.get('/upstreams/u7/lineup-history')).body.events).toHaveLength(11_000);
  await gateway.expectToFit();
});

test('ten connections that pipeline 1,000 requests and never read are not served further', async () => {
  const gateway = await serveAsDeployed({ upstreams: siteOf((await startUpstream()).url, 1) });
  const served = () => gateway.stdout.split('"/lineup-page.js"').length - 1;
  for (let count = 0; count < 10; count++)
    (await connectTo(gateway.url)).pause().write(head('GET /lineup-page.js').repeat(1000));
  // The sockets' buffers take the first few megabytes.
  await eventually(async () => {
    const before = served();
    await sleep(1000);
    expect([before > 0, served()]).toEqual([true, before]);
  });
  await gateway.expectToFit();
  expect(served()).toBeLessThan(5000);
  expect((await gateway.get('/lineup-page.js')).status).toBe(200);
});

test.each([
  ['a Content-Length', (length) => ({ 'content-length': length })],
  ['chunks', () => ({})],
])(
  'an upstream that stalls in long replies with %s does not hold up another’s',
  async (_name, headersFor) => {
    const long = Buffer.from(replyXml('a'.repeat(20 * MIB)));
    let resumed = 0;
    let stalled = 0;
    const upstream = await startUpstream({
      async stall(res) {
        // The first reply is overtaken by the others, so that the oldest is not the one that has reserved the most.
        const isFirst = upstream.calls.stall === 1;
        const start = isFirst ? MIB / 4 : 1;
        res.writeHead(200, headersFor(long.length)).write(long.subarray(0, start));
        await sleep(isFirst ? 1000 : 200);
        res.write(long.subarray(start, -100), () => stalled++);
        resumed++;
      },
      long: (res) => res.writeHead(200, headersFor(long.length)).end(long),
    });
    const { u0, u1 } = siteOf(upstream.url, 2, { concurrency: 4, breaker: { failures: 1 } });
    const gateway = await serveAsDeployed({
      upstreams: { u0: { ...u0, timeoutMs: 100_000 }, u1: { ...u1, timeoutMs: 15_000 } },
    });
    for (let count = 0; count < 4; count++) gateway.call('stall').catch(() => undefined);
    await eventually(() => expect([resumed, stalled > 0]).toEqual([4, true]));
    await sleep(300);

    const answers = await Promise.all([1, 2, 3].map(() => gateway.post('/upstreams/u1/rpc/long', {})));
    expect(answers.map(({ body }) => body.code ?? body.result.length)).toEqual(Array(3).fill(20 * MIB));
    expect((await gateway.get('/upstreams/u1')).body.breaker).toBe('closed');
    await gateway.expectToFit();
  },
);
