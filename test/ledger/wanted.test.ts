import { expect, test } from 'vitest';
import {
  channel,
  createAppliance,
  entriesOf,
  eventsOf,
  named,
  postCsv,
  resultsOf,
  runWithAppliance,
  warningsOf,
} from '../support/appliance.js';
import { eventually, expectProblem } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { runGateway, runWithPeer, withUpstream } from '../support/gateway.js';
import { createGate, fault, startPeer } from '../support/peer.js';

const NEWS = channel(1, { name: 'News' });
const SPORT = channel(1, { name: 'Sport', channel: 41 });
const running = (appliance, at = 2) => [...appliance.streams.values()].map((params) => params[at]);
const atLocalhost = (config) =>
  withUpstream(config, { url: config.upstreams.tv.url.replace('127.0.0.1', 'localhost') });

test('a replaced channel waits with its name, and a restore sends it once the destination is free', async () => {
  const { appliance, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [NEWS]);
  const changes = [
    { field: 'name', from: 'News', to: 'Sport' },
    { field: 'channel', from: 1, to: 41 },
  ];
  const entry = { id: 1, name: 'News', channel: 1, state: 'created', wanted: { name: 'Sport', channel: 41 } };
  for (const query of ['?dryRun', ''])
    expect((await gateway.post(`/lineup${query}`, [SPORT])).body.results).toMatchObject([
      { result: 'differs', changes, entry },
    ]);
  expect((await gateway.get('/lineup.m3u')).text).toContain(',News\n');

  // Neither its export nor its listing changes anything.
  await postCsv(gateway, (await gateway.get('/lineup.csv')).text);
  await gateway.post('/lineup', (await gateway.get('/lineup')).body);
  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(['differs']);
  expect(await entriesOf(gateway)).toMatchObject([entry]);

  appliance.reboot();
  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(['created']);
  expect([running(appliance), (await entriesOf(gateway))[0].wanted]).toEqual([[41], undefined]);
  expect((await gateway.get('/lineup.m3u')).text).toContain(',Sport\n');
  appliance.reboot();
  await gateway.post('/lineup/restore');
  await gateway.post('/lineup/restore');
  await gateway.send('DELETE', '/lineup/239.1.1.1/1234');
  const event = (action, more = {}) => ({
    at: expect.stringMatching(/Z$/),
    by: 'anonymous',
    action,
    key: { destinationHost: '239.1.1.1', destinationPort: 1234 },
    ...more,
  });
  expect(await eventsOf(gateway)).toMatchObject([
    event('forgotten'),
    event('restored', { changes: [] }),
    event('changed', { changes }),
    event('wanted', { changes }),
    event('created'),
  ]);
});

test('a plan names only the waiting values that it drops, also in a prune', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1)]);
  await gateway.post('/lineup', [named(1, { channel: 41, name: 'Sport' })]);
  const plan = async (rows) => warningsOf(await gateway.post('/lineup?dryRun&prune', rows));
  expect(await plan([named(1, { name: 'Sport' })])).toEqual([
    expect.stringMatching(/waiting: channel 1 → 41\.$/),
  ]);
  expect(await plan([named(2)])).toContainEqual(expect.stringMatching(/drops, for good.*Channel 1/));
});

test('a later row replaces or withdraws what waits, and a new label alone takes effect at once', async () => {
  const { appliance, gateway } = await runWithAppliance();
  const apply = async (row) => (await gateway.post('/lineup', [row])).body;
  await apply({ ...NEWS, group: 'Info' });
  await apply(SPORT);
  expect((await apply(channel(1, { card: 2, group: null }))).results).toMatchObject([
    { result: 'failed', entry: { state: 'created', card: 0, problem: { code: 'upstream-fault' } } },
  ]);
  expect((await entriesOf(gateway))[0].wanted).toEqual({ group: null, card: 2 });
  const { results, warnings } = await apply({ ...NEWS, name: 'News 24' });
  expect([
    results[0].result,
    results[0].entry.name,
    results[0].entry.wanted,
    results[0].entry.problem,
  ]).toEqual(['present', 'News 24', undefined, undefined]);
  expect(warnings).toEqual([{ detail: expect.stringMatching(/Row 1.*withdraws.*card 0 → 2/) }]);
  appliance.reboot();
  await gateway.post('/lineup/restore');
  expect(running(appliance, 1)).toEqual([0]);
});

test('a host that was left out follows a move, and one that was given stays', async () => {
  const { appliance, gateway } = await runWithAppliance();
  const rows = [channel(1), channel(2, { dvbHost: '127.0.0.1' })];
  await gateway.post('/lineup', rows);
  await gateway.reload(atLocalhost(gateway.config));
  expect(resultsOf(await gateway.post('/lineup', rows))).toEqual(['present', 'present']);
  await gateway.post('/lineup', (await gateway.get('/lineup')).body);
  expect(
    (await gateway.get('/lineup.csv')).text.split('\r\n').map((line) => line.includes('127.0.0.1')),
  ).toEqual([false, false, true, false]);
  appliance.reboot();
  await gateway.post('/lineup/restore');
  expect(running(appliance, 0)).toEqual(['localhost', '127.0.0.1']);
});

test('a reload in the middle of an apply sends the rest to the new address', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened);
  const moved = await startPeer(createAppliance().handle);
  const applied = gateway.post(
    '/lineup',
    [1, 2, 3].map((number) => channel(number)),
  );
  await eventually(() => expect(peer.calls).toHaveLength(1));
  await gateway.reload({ upstreams: { tv: { ...gateway.config.upstreams.tv, url: moved.url } } });
  gate.open(99);
  expect([resultsOf(await applied), peer.calls.length, moved.calls.length]).toEqual([
    Array(3).fill('created'),
    1,
    2,
  ]);
});

test('an entry that is forgotten while its restore waits in the queue is not sent', async () => {
  const { appliance, peer, gateway } = await runWithAppliance({ concurrency: 1 });
  await gateway.post('/lineup', [NEWS]);
  appliance.reboot();
  const gate = createGate();
  peer.handler = (call) => (call.method === 'slow' ? gate.opened : appliance.handle(call));
  const slow = gateway.call('slow');
  await eventually(() => expect(peer.calls).toHaveLength(2));
  const restored = gateway.post('/lineup/restore');
  await eventually(async () => expect((await gateway.get('/upstreams/tv')).body.queued).toBe(1));
  await gateway.send('DELETE', '/lineup/239.1.1.1/1234');
  gate.open(0);
  await slow;
  expect([resultsOf(await restored), running(appliance), await entriesOf(gateway)]).toEqual([[], [], []]);
});

test('a restore of another process waits for a delete, and does not bring its stream back', async () => {
  const routes = [
    { route: 'DELETE /streams/{id}', call: 'test_remove', params: [{ name: 'id', type: 'int' }] },
  ];
  const { appliance, peer, gateway } = await runWithAppliance(
    { routes },
    { store: { dir: scratchFolder().path } },
  );
  const other = await runGateway(gateway.config);
  await gateway.post('/lineup', [channel(1), channel(2)]);
  const gate = createGate();
  peer.handler = (call) =>
    call.method === 'test_remove'
      ? (appliance.streams.delete('239.1.1.2:1234'), gate.opened)
      : appliance.handle(call);
  const deleted = gateway.send('DELETE', '/streams/2');
  await eventually(() => expect(peer.calls).toHaveLength(3));
  const restored = other.post('/lineup/restore');
  await eventually(() => expect(peer.calls).toHaveLength(4));
  await other.get('/lineup');
  gate.open(true);
  await deleted;
  expect([resultsOf(await restored), running(appliance, 3)]).toEqual([['present'], ['239.1.1.1']]);
});

test('a shorter restoreMs takes effect at once, and the history names the timer', async () => {
  const { appliance, peer, gateway } = await runWithAppliance({ restoreMs: 100 });
  await gateway.post('/lineup', [NEWS]);
  // A round's lease lasts twice this timeout, and must end with the round.
  await gateway.reload(withUpstream(gateway.config, { restoreMs: 100, timeoutMs: 3_600_000 }));
  await eventually(() => expect(peer.calls.length).toBeGreaterThan(2));
  await gateway.reload(withUpstream(gateway.config, { restoreMs: 3_600_000 }));
  await gateway.reload(withUpstream(gateway.config, { restoreMs: 101 }));
  appliance.reboot();
  await eventually(async () =>
    expect(await eventsOf(gateway)).toMatchObject([
      { action: 'restored', by: 'timer' },
      { action: 'created' },
    ]),
  );
});

test('a failure is one event, however often it is met again', async () => {
  const { gateway } = await runWithAppliance();
  for (let times = 0; times < 3; times++) await gateway.post('/lineup', [channel(1, { card: 2 })]);
  expect(await eventsOf(gateway)).toMatchObject([
    { action: 'failed', detail: expect.stringContaining('Corporate mode') },
  ]);
});

test('one fault for every created entry gives a rule with its words, less what differs between them', async () => {
  const { peer, gateway } = await runWithPeer(({ params }) => params[4]);
  const rows = [channel(1), channel(2, { destinationHost: 'lobby.example', destinationPort: 5004 })];
  await gateway.post('/lineup', rows);
  peer.handler = ({ params }) => fault(7, `Ziel ${params[3]}:${params[4]} ist "schon" belegt.`);
  expect(warningsOf(await gateway.post('/lineup', rows))).toContainEqual(
    expect.stringContaining('faults: [{ match: "ist \\"schon\\" belegt", status: 409 }]'),
  );
  peer.handler = ({ params }) => fault(7, params[4] === 5004 ? 'kein Signal' : 'belegt');
  expect(warningsOf(await gateway.post('/lineup/restore'))).toEqual([]);
});

const zones = (params, ledger = {}) => ({
  profile: 'none',
  routes: [
    {
      route: 'POST /zones',
      call: 'addZone',
      params: [{ name: 'zone', type: 'string' }, ...params],
      result: { name: 'id', type: 'int' },
      faults: [{ match: 'exists', status: 409 }],
      ledger: { path: '/plan', key: ['zone'], ...ledger },
    },
  ],
});

test('entries follow a new field with a default. A new key or required field is named, and they can still be forgotten', async () => {
  let lastId = 0;
  const { peer, gateway } = await runWithPeer(() => ++lastId, zones([]));
  const change = (...args) => gateway.reload(withUpstream(gateway.config, zones(...args)));
  await gateway.post('/plan', [{ zone: 'a' }, { zone: 'b' }]);
  await change([{ name: 'gain', type: 'int', default: 3 }]);
  expect(resultsOf(await gateway.post('/plan?dryRun', [{ zone: 'a' }, { zone: 'b', gain: 4 }]))).toEqual([
    'known',
    'differs',
  ]);
  await gateway.post('/plan/restore');
  expect(peer.calls.at(-1).params).toEqual(['b', 3]);

  const expectLogged = (pattern) => eventually(() => expect(gateway.logs.at(-1).msg).toMatch(pattern));
  await change([{ name: 'gain', type: 'int', default: 3 }], { key: ['zone', 'gain'] });
  await expectLogged(/2 entries do not fit.*key is now zone and gain/);
  expect((await gateway.send('DELETE', '/plan/a/3')).status).toBe(200);
  await change(
    [
      { name: 'gain', type: 'int', default: 3 },
      { name: 'floor', type: 'int' },
    ],
    { key: ['zone', 'floor'] },
  );
  await expectLogged(/1 entry does not fit.*floor: Is required/);
  expect(resultsOf(await gateway.post('/plan/restore'))).toEqual(['failed']);
  expect((await gateway.get('/plan')).body.entries).toMatchObject([{ zone: 'b' }]);
  expect((await gateway.send('DELETE', '/plan/b/0')).status).toBe(200);
});

test('entries that differ in a hidden field of the key stay apart, and are never restored with its default', async () => {
  const { peer, gateway } = await runWithPeer(
    () => peer.calls.length,
    zones([{ name: 'pin', type: 'string', default: 'usual', writeOnly: true }], { key: ['zone', 'pin'] }),
  );
  for (const pin of [undefined, 'hush-1', 'hush-2']) await gateway.post('/zones', { zone: 'a', pin });
  const listing = await gateway.get('/plan');
  expect([listing.body.entries.length, listing.text + (await gateway.get('/plan-history')).text]).toEqual([
    3,
    expect.not.stringContaining('hush'),
  ]);
  expect(resultsOf(await gateway.post('/plan/restore')).sort()).toEqual(['created', 'failed', 'failed']);
  expect(resultsOf(await gateway.post('/plan', [{ zone: 'a', pin: 'hush-1' }]))).toEqual(['created']);
  expect(peer.calls.slice(3).map(({ params }) => params[1])).toEqual(['usual', 'hush-1']);
  expect((await gateway.send('DELETE', '/plan/a/hush-2')).body.entry.id).toBe(3);
});

test('the default of a label fills a gap, and never replaces a stored one', async () => {
  const { gateway } = await runWithPeer(
    () => 1,
    zones([], { labels: [{ name: 'floor', type: 'int', default: 1 }] }),
  );
  const floorAfter = async (path, body) => (
    await gateway.post(path, body),
    (await gateway.get('/plan/a')).body.floor
  );
  expect([
    await floorAfter('/zones', { zone: 'a' }),
    await floorAfter('/plan', [{ zone: 'a', floor: 7 }]),
    await floorAfter('/plan', [{ zone: 'a' }]),
    await floorAfter('/zones', { zone: 'a' }),
    await floorAfter('/plan/restore'),
    await floorAfter('/plan', [{ zone: 'a', floor: null }]),
  ]).toEqual([1, 7, 7, 7, 7, 1]);
});

test('long values share a bound, which a forgotten entry gives back', async () => {
  const { gateway } = await runWithAppliance({}, { limits: { ledgerCharacters: 2000 } });
  const long = (number) => channel(number, { notes: 'x'.repeat(2000) });
  expect(resultsOf(await gateway.post('/lineup', [long(1), channel(2)]))).toEqual(['created', 'created']);
  for (const query of ['?dryRun', ''])
    expect(
      expectProblem(await gateway.post(`/lineup${query}`, [long(2)]), 503, 'store-full').detail,
    ).toContain('limits.ledgerCharacters');
  expect((await gateway.post('/streams', long(3))).headers['ledger-recorded']).toBe('false');
  await gateway.send('DELETE', '/lineup/239.1.1.1/1234');
  expect((await gateway.post('/streams', long(4))).headers['ledger-recorded']).toBeUndefined();
});
