import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  channel,
  createAppliance,
  entriesOf,
  eventsOf,
  resultsOf,
  warningsOf,
} from '../support/appliance.js';
import { eventually, expectProblem, pointersOf } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { createGate, startPeer } from '../support/peer.js';

const SITE = '/upstreams/-';
const on = (upstream, number, more = {}) => ({
  upstream,
  ...channel(number, { channel: number, name: `Channel ${number}`, ...more }),
});

async function runSite(settings = {}, config = {}) {
  const [north, south] = await Promise.all([1, 2].map(() => startPeer(createAppliance().handle)));
  const upstreams = Object.fromEntries(
    Object.entries({ north, south }).map(([name, { url }]) => [name, { url, ...QUIET, ...settings[name] }]),
  );
  return { north, south, gateway: await runGateway({ ...config, upstreams }) };
}

test('one file, one list, one playlist and one history serve a site', async () => {
  const { north, south, gateway } = await runSite({ south: { playlist: { udpxy: 'http://relay:4000' } } });
  const watcher = await gateway.watch(`${SITE}/lineup`);
  const applied = await gateway.post(`${SITE}/lineup`, [
    on('south', 1, { number: 1 }),
    on('north', 2, { number: 2 }),
    on('north', 1, { number: 2 }),
  ]);
  expect(applied.body.results.map(({ entry }) => `${entry.upstream} ${entry.id}`)).toEqual([
    'south 1',
    'north 1',
    'north 2',
  ]);
  expect(warningsOf(applied)).toEqual([
    'Row 1 on "south" and row 3 on "north" have the same destinationHost 239.1.1.1 and destinationPort 1234.',
    'Row 2 on "north" and row 3 on "north" have the same number 2.',
  ]);
  await eventually(() =>
    expect(watcher.values.at(-1).entries.map(({ upstream }) => upstream)).toEqual([
      'south',
      'north',
      'north',
    ]),
  );
  expect((await gateway.get(`${SITE}/lineup.m3u`)).text.match(/^\w+:.*/gm)).toEqual([
    'http://relay:4000/udp/239.1.1.1:1234',
    'udp://@239.1.1.1:1234',
    'udp://@239.1.1.2:1234',
  ]);
  expect((await eventsOf(gateway, SITE)).map(({ upstream }) => upstream).sort()).toEqual([
    'north',
    'north',
    'south',
  ]);

  const csv = (await gateway.get(`${SITE}/lineup.csv`)).text;
  expect(resultsOf(await gateway.post(`${SITE}/lineup`, csv, { 'content-type': 'text/csv' }))).toEqual(
    Array(3).fill('present'),
  );
  expect((await gateway.post(`${SITE}/lineup?prune`, [on('north', 2)])).body.absent).toMatchObject([
    { upstream: 'north', channel: 1 },
  ]);
  expect(resultsOf(await gateway.post(`${SITE}/lineup/restore`))).toEqual(['present', 'present']);

  const calls = north.calls.length + south.calls.length;
  const refused = await gateway.post(`${SITE}/lineup`, [on('north', 3), on('suoth', 4), channel(5)]);
  expect([pointersOf(refused), refused.body.detail]).toEqual([
    ['/1/upstream', '/2/upstream'],
    expect.stringContaining('Did you mean "south"?'),
  ]);
  expect(pointersOf(await gateway.post('/lineup', [on('north', 3), on('south', 4)]))).toEqual([
    '/1/upstream',
  ]);
  expect(north.calls.length + south.calls.length).toBe(calls);
});

test('an appliance that hangs holds up no other', async () => {
  const { north, gateway } = await runSite();
  const gate = createGate();
  north.handler = () => gate.opened;
  const applied = gateway.post(`${SITE}/lineup`, [on('north', 1), on('south', 2), on('south', 3)]);
  await eventually(async () =>
    expect((await gateway.get(`${SITE}/lineup`)).body.entries.map(({ state }) => state)).toEqual([
      'unknown',
      'created',
      'created',
    ]),
  );
  gate.open(1);
  expect(resultsOf(await applied)).toEqual(Array(3).fill('created'));
});

test('a caller gets only the upstreams that it may see, and one without a key only public playlists', async () => {
  const scopes = { all: ['read', 'write', 'annex'], some: ['read', 'write'] };
  const apiKeys = Object.entries(scopes).map(([name, own]) => ({
    name,
    key: `the-key-of-${name}`,
    scopes: own,
  }));
  const { gateway } = await runSite({ south: { scope: 'annex' } }, { auth: { apiKeys } });
  const as = (name) => ({ 'x-api-key': `the-key-of-${name}` });
  await gateway.post(`${SITE}/lineup`, [on('north', 1), on('south', 2, { number: 7 })], as('all'));
  for (const path of ['lineup', 'lineup.csv', 'lineup.m3u', 'lineup-history']) {
    const texts = await Promise.all(
      ['all', 'some'].map(async (name) => (await gateway.get(`${SITE}/${path}`, as(name))).text),
    );
    expect([path, ...texts.map((text) => text.match(/Channel \d/g).sort())]).toEqual([
      path,
      ['Channel 1', 'Channel 2'],
      ['Channel 1'],
    ]);
  }
  expect(
    warningsOf(await gateway.post('/lineup?dryRun', [on('north', 2, { number: 7 })], as('some'))),
  ).toEqual([]);
  expect(pointersOf(await gateway.post(`${SITE}/lineup`, [on('south', 3)], as('some')))).toEqual([
    '/0/upstream',
  ]);
  expect(resultsOf(await gateway.post(`${SITE}/lineup/restore`, undefined, as('some')))).toEqual(['present']);
  expect((await gateway.get('/lineup-history', as('some'))).body.events).toMatchObject([{ by: 'all' }]);

  expect((await gateway.get(`${SITE}/lineup.m3u`)).status).toBe(401);
  const { upstreams } = gateway.config;
  await gateway.reload({
    ...gateway.config,
    upstreams: { ...upstreams, south: { ...upstreams.south, playlist: { public: true } } },
  });
  expect((await gateway.get(`${SITE}/lineup.m3u`)).text.match(/Channel \d/g)).toEqual(['Channel 2']);
  expect((await gateway.get(`${SITE}/lineup.m3u`, as('nobody'))).status).toBe(401);
});

test('a public playlist does not tell where the store is', async () => {
  const dir = scratchFolder().path;
  const { gateway } = await runSite({ north: { playlist: { public: true } } }, { store: { dir } });
  rmSync(`${dir}/store.mdb`);
  for (const base of ['', SITE])
    expect(
      expectProblem(await gateway.get(`${base}/lineup.m3u`), 503, 'store-unavailable').detail,
    ).not.toContain(dir);
});

test('a ledger is found by its name, or else by its address', async () => {
  const peers = await Promise.all([1, 2, 3].map(() => startPeer(createAppliance().handle)));
  const [a, b, c] = peers.map(({ url }) => ({ url, ...QUIET }));
  const gateway = await runGateway({ upstreams: { default: a } });
  await gateway.post('/streams', channel(1));
  async function sizesUnder(upstreams) {
    await gateway.reload({ upstreams });
    return Promise.all(
      Object.keys(upstreams).map(
        async (name) => (await gateway.get(`/upstreams/${name}/lineup`)).body.entries.length,
      ),
    );
  }
  expect(await sizesUnder({ annex: b, tv: a })).toEqual([0, 1]);
  expect(await sizesUnder({ annex: b, lobby: a })).toEqual([0, 1]);
  // A new appliance takes the old address, and the old name.
  expect(await sizesUnder({ tv: a, lobby: c })).toEqual([0, 1]);
  expect(await sizesUnder({ default: c })).toEqual([1]);
  expect(await sizesUnder({ lobby: b })).toEqual([1]);
  expect(await entriesOf(gateway)).toMatchObject([channel(1)]);

  expect(await sizesUnder({ hall: a })).toEqual([0]);
  const notice = expect.stringMatching(/1 entry of "lobby" at http.*`nmm-gateway adopt`/);
  expect([
    warningsOf(await gateway.get('/lineup')),
    warningsOf(await gateway.post('/lineup/restore')),
  ]).toEqual([[notice], [notice]]);
  await eventually(() => expect(gateway.logs.map(({ msg }) => msg)).toContainEqual(notice));
});
