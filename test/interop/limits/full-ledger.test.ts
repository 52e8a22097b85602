import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { fault, raw, replyXml } from '../../support/peer.js';
import { serveCli } from '../../support/processes.js';
import { MEMORY_VARIABLES } from './manifests.js';

async function startFilled(limits, count, valuesOf, names = ['tv']) {
  const upstream = { lastId: 0, answer: (res) => raw(replyXml(`<i4>${++upstream.lastId}</i4>`))(res) };
  const server = http.createServer((req, res) => req.resume().on('end', () => upstream.answer(res)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const folder = scratchFolder();
  const tv = { url: `http://127.0.0.1:${server.address().port}`, ...QUIET, concurrency: 32 };
  const upstreams = Object.fromEntries(names.map((name) => [name, { ...tv, url: `${tv.url}/${name}` }]));
  const file = folder.write('gateway.yaml', { limits, store: { dir: folder.path }, upstreams });
  const gateway = await serveCli(['serve', '--config', file], MEMORY_VARIABLES);
  const rows = Array.from({ length: count }, (_, at) => ({
    card: 0,
    channel: at,
    destinationHost: '239.1.1.1',
    destinationPort: at + 1,
    ...valuesOf(at),
  }));
  const create = async () => {
    while (rows.length > 0) {
      const path = `/upstreams/${names[rows.length % names.length]}/streams`;
      expect((await gateway.post(path, rows.pop())).headers['ledger-recorded']).toBeUndefined();
    }
  };
  await Promise.all(Array.from({ length: 32 }, create));
  return { gateway, upstream };
}

async function expectToBeRead(gateway, count) {
  const paths = [
    '/lineup',
    '/upstreams/-/lineup',
    '/lineup.csv',
    '/lineup.m3u',
    '/lineup-history',
    '/metrics',
  ];
  const answers = await Promise.all(
    paths.map((path) => gateway.get(path, { 'accept-encoding': 'identity' })),
  );
  expect([answers.map(({ status }) => status), answers[0].body.entries.length]).toEqual([
    paths.map(() => 200),
    count,
  ]);
}

test('a ledger at all its limits is listed, planned and restored in a heap of 128 MiB', async () => {
  const { gateway, upstream } = await startFilled({}, 10_000, (at) => ({
    name: `${at}`.padEnd(440, '新'),
    notes: `${at}`.padEnd(440, '闻'),
  }));
  await expectToBeRead(gateway, 10_000);
  expect((await gateway.post('/lineup?dryRun', [])).body.absent).toHaveLength(10_000);
  upstream.answer = fault(1, 'Traceback: one more line\n'.repeat(200));
  expect((await gateway.post('/lineup/restore', {}, { 'idempotency-key': 'k' })).body.results).toHaveLength(
    10_000,
  );
  await expectToBeRead(gateway, 10_000);
}, 300_000);

test('6,000 entries of 8,000 characters, which format 1 allowed, are listed in that heap', async () => {
  const { gateway } = await startFilled({ ledgerCharacters: 50_000_000 }, 6000, (at) => ({
    netsinkLocation: `${at}`.padEnd(8000, 'x'),
  }));
  await expectToBeRead(gateway, 6000);
}, 300_000);

test('a site whose ledgers do not fit that heap together says so, and serves each alone', async () => {
  const { gateway } = await startFilled(
    { ledgerCharacters: 50_000_000 },
    9000,
    (at) => ({ netsinkLocation: `${at}`.padEnd(8000, '新') }),
    ['a', 'b', 'c', 'd', 'e', 'f'],
  );
  const site = '/upstreams/-/lineup';
  const answers = await Promise.all([
    ...['', '.csv', '.m3u'].map((ending) => gateway.get(site + ending)),
    gateway.post(`${site}/restore`, {}),
  ]);
  for (const { body } of answers) {
    expect(body.code).toBe('too-large-for-memory');
    expect(body.detail).toContain('one upstream at a time');
  }
  expect((await gateway.get('/upstreams/f/lineup')).body.entries).toHaveLength(1500);
  expect((await gateway.post('/upstreams/f/lineup?dryRun', [])).body.absent).toHaveLength(1500);
  expect((await gateway.get('/metrics')).status).toBe(200);
}, 300_000);

const ports = Array.from({ length: 10_000 }, (_, at) => at + 1);

test.each([
  ['numbers', '/rpc/m', JSON.stringify({ params: [Array(300_000).fill(1)] }), 'application/json'],
  ['structs', '/rpc/m', JSON.stringify({ params: [Array(38_000).fill({})] }), 'application/json'],
  [
    'rows',
    '/lineup',
    ['card,channel,destination', ...ports.map((port) => `0,${port},239.1.1.1:${port}`)].join('\n'),
    'text/csv',
  ],
])(
  'of many bodies at once, each with the most %s, a few are taken and the others get 503',
  async (_kind, path, body, type) => {
    const { gateway, upstream } = await startFilled({}, 0);
    upstream.answer = () => undefined;
    const codes = [];
    for (let count = 0; count < 20; count++)
      gateway.post(path, body, { 'content-type': type }).then(
        ({ body: { code } }) => codes.push(code),
        () => undefined,
      );
    await eventually(() => expect(codes.filter((code) => code === 'overloaded').length).toBeGreaterThan(15));
    expect((await gateway.post('/lineup?dryRun', [])).status).toBe(200);
  },
);
