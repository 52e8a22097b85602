import { expect, test } from 'vitest';
import { channel, entriesOf, resultsOf, runWithAppliance } from '../support/appliance.js';
import { eventually, expectProblem, pointersOf } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { runDemo, runGateway, runWithPeer, withUpstream } from '../support/gateway.js';
import { DEFAULTS } from '../support/manual.js';
import { createGate, fault, raw, reset } from '../support/peer.js';

const ANSWERS = {
  success: () => 7,
  conflict: () => fault(1, 'it exists already'),
  refusal: () => fault(1, 'no signal'),
  silence: () => reset,
};

test('POST /streams answers without its labels, sends none of them, and leaves an entry', async () => {
  const { peer, gateway } = await runWithAppliance();
  const fields = { dvbHost: '127.0.0.1', ...channel(1), ...DEFAULTS };
  const { status, body, headers } = await gateway.post(
    '/streams',
    channel(1, { name: 'One', number: '4', group: '' }),
  );
  expect([status, body, headers['ledger-recorded']]).toEqual([201, { id: 1, ...fields }, undefined]);
  expect(peer.calls[0].params).toEqual(Object.values(fields));

  const time = expect.stringMatching(/^\d{4}-.*Z$/);
  const entry = {
    id: 1,
    name: 'One',
    number: 4,
    ...fields,
    state: 'created',
    createdAt: time,
    checkedAt: time,
  };
  expect(await entriesOf(gateway)).toEqual([entry]);
  expect((await gateway.get('/lineup/239.1.1.1/1234')).body).toEqual(entry);
  expectProblem(await gateway.get('/lineup/239.1.1.1/1235'), 404, 'not-found');
  expect(pointersOf(await gateway.post('/streams', channel(2, { card: -1, number: 0 })))).toEqual([
    '/card',
    '/number',
  ]);
});

// The first write has channel 1. The second has the channel given, and another name.
test.each([
  [undefined, 'success', 2, 'created', 'created', 2],
  [undefined, 'conflict', 2, 'occupied', 'occupied', 2],
  [undefined, 'refusal', 2, 'failed', 'failed', 2],
  [undefined, 'silence', 2, 'unknown', 'unknown', 2],
  ['success', 'success', 2, 'created', 'created', 2],
  ['success', 'conflict', 1, 'present', 'created', 1],
  ['success', 'conflict', 2, 'differs', 'created', 1],
  ['success', 'refusal', 2, 'failed', 'created', 1],
  ['success', 'silence', 2, 'unknown', 'created', 1],
  ['silence', 'conflict', 2, 'occupied', 'occupied', 1],
  ['silence', 'refusal', 2, 'failed', 'unknown', 1],
  ['conflict', 'refusal', 2, 'failed', 'occupied', 2],
  ['conflict', 'success', 2, 'created', 'created', 2],
  ['refusal', 'refusal', 2, 'failed', 'failed', 2],
  ['refusal', 'silence', 2, 'unknown', 'unknown', 2],
])(
  'after %s, a row that meets %s with channel %i is %s, and its entry %s on channel %i',
  async (first, second, asked, result, state, kept) => {
    const { peer, gateway } = await runWithPeer(ANSWERS[first]);
    if (first) await gateway.post('/lineup', [channel(1, { name: 'old', group: 'News' })]);
    peer.handler = ANSWERS[second];
    const { status, body } = await gateway.post('/lineup', [channel(1, { channel: asked, name: 'new' })]);
    const labels =
      kept === asked ? { name: 'new' } : { name: 'old', wanted: { name: 'new', channel: asked } };
    const entry = { state, channel: kept, ...labels, ...(first && { group: 'News' }) };
    expect([status, body]).toMatchObject([200, { results: [{ result, entry }] }]);
    expect(await entriesOf(gateway)).toEqual([body.results[0].entry]);
    const isClean = result === 'created' || result === 'present';
    expect([body.results[0].problem, body.results[0].entry.problem].map(Boolean)).toEqual([
      !isClean,
      !isClean,
    ]);
  },
);

test.each([
  ['conflict', 409, []],
  ['refusal', 422, []],
  ['silence', 502, ['unknown']],
])('a POST /streams that meets %s answers %i and leaves %j', async (answer, status, states) => {
  const { gateway } = await runWithPeer(ANSWERS[answer]);
  expect((await gateway.post('/streams', channel(1))).status).toBe(status);
  expect((await entriesOf(gateway)).map(({ state }) => state)).toEqual(states);
});

test('the intent is on disk before the call leaves', async () => {
  const store = { dir: scratchFolder().path };
  const { peer, gateway } = await runWithPeer(
    async () => (seen.push(...(await entriesOf(other))), 1),
    {},
    { store },
  );
  const other = await runGateway(gateway.config);
  const seen = [];
  await gateway.post('/streams', channel(1, { name: 'One' }));
  expect([peer.calls.length, seen]).toMatchObject([1, [{ state: 'unknown', name: 'One' }]]);
});

const RACES = ['/streams', '/lineup'].flatMap((path) =>
  ['success', 'silence'].flatMap((answer) =>
    [0, 1].flatMap((winner) => [0, 1].map((first) => [path, winner, answer, first])),
  ),
);
test.each(RACES)(
  'of two writes to %s, number %i meets %s and number %i ends first: the loser leaves nothing',
  async (path, winner, answer, first) => {
    const gates = [createGate(), createGate()];
    const { peer, gateway } = await runWithPeer(({ params }) => gates[params[2]].opened);
    const writes = [];
    for (const index of [0, 1]) {
      const row = channel(1, { channel: index });
      writes.push(gateway.post(path, path === '/lineup' ? [row] : row));
      await eventually(() => expect(peer.calls).toHaveLength(index + 1));
    }
    for (const index of [first, 1 - first]) {
      gates[index].open(ANSWERS[index === winner ? answer : 'conflict']());
      await writes[index];
    }
    const entries = await entriesOf(gateway);
    expect(entries.map((entry) => [entry.channel, entry.id])).toEqual([
      [winner, answer === 'success' ? 7 : undefined],
    ]);
  },
);

test('two spellings of a host are one key, and a file sends the spelling that is running', async () => {
  const { appliance, gateway } = await runWithAppliance();
  const at = (destinationHost) => channel(1, { destinationHost });
  await gateway.post('/lineup', [at('FF02:0:0::01'), at('Lobby.Example')]);
  expect(resultsOf(await gateway.post('/lineup', [at('ff02::1'), at('lobby.example.')]))).toEqual([
    'present',
    'present',
  ]);
  expect(appliance.streams.size).toBe(2);
  expect((await gateway.get('/lineup/[ff02::0:1]/1234')).body.id).toBe(1);
  expect((await gateway.post('/lineup', [at('ff02::1'), at('FF02::1')])).body.errors).toEqual([
    {
      pointer: '/1/destinationHost',
      detail: 'Row 2, column "destinationHost": Has the same destinationHost and destinationPort as row 1.',
    },
  ]);
});

test('an id that is handed out again is taken from the entry that had it, and restore mends all', async () => {
  const { appliance, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [channel(10), channel(9), channel(11, { number: 1 })]);
  appliance.reboot();
  await gateway.post('/streams', channel(12));
  const view = async () =>
    (await entriesOf(gateway)).map((entry) => `${entry.destinationHost} ${entry.id} ${entry.state}`);
  expect(await view()).toEqual([
    '239.1.1.11 3 created',
    '239.1.1.9 2 created',
    '239.1.1.10 undefined unknown',
    '239.1.1.12 1 created',
  ]);

  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual([
    'created',
    'created',
    'created',
    'present',
  ]);
  expect(await view()).toEqual([
    '239.1.1.11 2 created',
    '239.1.1.9 3 created',
    '239.1.1.10 4 created',
    '239.1.1.12 1 created',
  ]);
});

test('a bound DELETE removes its entry, /rpc is not recorded, and the simulator can forget', async () => {
  const gateway = await runDemo();
  await gateway.post('/lineup', [channel(1), channel(2)]);
  expect((await gateway.send('DELETE', '/streams/1')).status).toBe(204);
  await gateway.call('rpc_createCorporateStream', 'tv', 0, 1, '239.1.1.3', 1234, ...Object.values(DEFAULTS));
  await gateway.call('sim_forgetStreams');
  expect((await gateway.get('/streams')).body).toEqual([]);
  await gateway.post('/lineup/restore');
  expect((await gateway.get('/streams')).body).toMatchObject([{ id: 1, destinationHost: '239.1.1.2' }]);
});

test('forgetting calls nobody and says so, also in the middle of a restore', async () => {
  const { appliance, peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [channel(1), channel(2), channel(3)]);
  const gate = createGate();
  peer.handler = async (call) => (await gate.opened, appliance.handle(call));
  const restored = gateway.post('/lineup/restore');
  await eventually(() => expect(peer.calls).toHaveLength(4));
  for (const number of [1, 2]) {
    const { body } = await gateway.send('DELETE', `/lineup/239.1.1.${number}/1234`);
    expect(body).toMatchObject({ entry: { id: number }, detail: expect.stringContaining('stops nothing') });
  }
  gate.open();
  await restored;
  expect([peer.calls.length, await entriesOf(gateway)]).toMatchObject([5, [{ id: 3 }]]);
  expectProblem(await gateway.send('DELETE', '/lineup/239.1.1.1/1234'), 404, 'not-found');
});

test('a dry run calls nobody and stores nothing, and a misspelt one is refused', async () => {
  const { peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [channel(1), channel(2)]);
  const before = await gateway.get('/lineup');
  const rows = [channel(1, { name: 'One' }), channel(2, { useRtp: 'yes' }), channel(3)];
  expect(resultsOf(await gateway.post('/lineup?dryRun=true', rows))).toEqual(['known', 'differs', 'new']);
  expect((await gateway.post('/lineup?dry_run=true', rows)).body.detail).toContain('Did you mean "dryRun"?');
  expectProblem(await gateway.post('/lineup/restore?dryRun=true'), 422, 'validation-failed');
  expect(peer.calls).toHaveLength(2);
  expect((await gateway.get('/lineup', { 'if-none-match': before.headers.etag })).status).toBe(304);
});

test('a full ledger refuses a file before any call, and lets POST /streams through unrecorded', async () => {
  const { appliance, peer, gateway } = await runWithAppliance({}, { limits: { ledgerEntries: 2 } });
  await gateway.post('/lineup', [channel(1), channel(2)]);
  expect(
    expectProblem(await gateway.post('/lineup', [channel(1), channel(3)]), 503, 'store-full').detail,
  ).toContain('limits.ledgerEntries');
  expect(peer.calls).toHaveLength(2);
  appliance.reboot();
  expect(await gateway.post('/streams', channel(3))).toMatchObject({
    status: 201,
    headers: { 'ledger-recorded': 'false' },
  });
  expect((await entriesOf(gateway)).map(({ state }) => state)).toEqual(['unknown', 'created']);
});

test('an entry that is too large to keep goes out unrecorded alone, and fails as a row', async () => {
  const { peer, gateway } = await runWithAppliance();
  const large = channel(1, { netsinkLocation: 'x'.repeat(9000) });
  expect((await gateway.post('/lineup', [large])).body.results).toMatchObject([
    { result: 'failed', problem: { detail: expect.stringContaining('8192 characters') } },
  ]);
  expect(await gateway.post('/streams', large)).toMatchObject({
    status: 201,
    headers: { 'ledger-recorded': 'false' },
  });
  expect([peer.calls.length, await entriesOf(gateway)]).toEqual([1, []]);
});

test('rows wait in line like one caller, go on if their client leaves, and try a wrong password once', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    async ({ method, params }) => (method === 'other' ? 0 : (await gate.opened, params[4])),
    { concurrency: 2 },
  );
  const rows = Array.from({ length: 20 }, (_, index) => channel(1, { destinationPort: index + 1 }));
  const leaving = new AbortController();
  const applied = gateway.post('/lineup', rows, {}, { signal: leaving.signal }).catch(() => 'left');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  expect((await gateway.call('other')).status).toBe(200);
  leaving.abort();
  expect(await applied).toBe('left');
  gate.open();
  await eventually(async () =>
    expect((await entriesOf(gateway)).map(({ id }) => id)).toEqual(rows.map((row) => row.destinationPort)),
  );

  peer.handler = () => raw('no', 401);
  peer.calls.length = 0;
  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(Array(20).fill('failed'));
  expect(peer.calls).toHaveLength(1);
});

test('a fault that no rule knows says how to add one, and keeps its entry in the playlist', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  await gateway.post('/lineup', [channel(1)]);
  peer.handler = () => fault(1, 'Ziel belegt');
  expect((await gateway.post('/lineup/restore')).body.results[0].problem.detail).toMatch(
    /Ziel belegt.*faults: .*status: 409/,
  );
  expect((await gateway.get('/lineup.m3u')).text).toContain('239.1.1.1');
  await gateway.reload(withUpstream(gateway.config, { faults: [{ match: 'belegt', status: 409 }] }));
  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(['present']);
});

test('watchers and metrics follow the entries', async () => {
  const { gateway } = await runWithAppliance();
  const stream = await gateway.watch('/lineup');
  await gateway.post('/lineup', [channel(1), channel(2), channel(3, { card: 2 })]);
  await eventually(() =>
    expect(stream.values.at(-1).entries.map(({ state }) => state)).toEqual(['created', 'created', 'failed']),
  );
  const { text } = await gateway.get('/metrics');
  for (const [state, count] of Object.entries({ created: 2, failed: 1, unknown: 0, occupied: 0 })) {
    expect(text).toContain(
      `nmm_gateway_ledger_entries{upstream="tv",ledger="/lineup",state="${state}"} ${count}`,
    );
  }
});

test('restoreMs brings streams back, on one replica at a time', async () => {
  const store = { dir: scratchFolder().path };
  const { appliance, peer, gateway } = await runWithAppliance({}, { store });
  await gateway.post('/lineup', [channel(1), channel(2)]);
  const config = withUpstream(gateway.config, { restoreMs: 100 });
  peer.handler = (call) => new Promise((resolve) => setTimeout(() => resolve(appliance.handle(call)), 60));
  appliance.reboot();
  await Promise.all([gateway.reload(config), runGateway(config)]);
  await eventually(() => expect(peer.calls.length).toBeGreaterThan(8));
  expect([appliance.streams.size, peer.mostInFlight]).toEqual([2, 1]);
});

test('reads need read, the rest write, and a declared route wins', async () => {
  const apiKeys = ['read', 'write'].map((scope) => ({
    name: scope,
    key: `key-to-${scope}`,
    scopes: [scope],
  }));
  const routes = [{ route: 'GET /lineup.csv', call: 'own' }];
  const { gateway } = await runWithPeer(() => 'own', { routes }, { auth: { apiKeys } });
  const statuses = (verb, path) =>
    Promise.all(
      apiKeys.map(
        async ({ key }) => (await gateway.send(verb, path, undefined, { 'x-api-key': key })).status,
      ),
    );
  expect(await statuses('GET', '/lineup')).toEqual([200, 403]);
  expect(await statuses('GET', '/upstreams/tv/lineup.m3u')).toEqual([200, 403]);
  expect(await statuses('POST', '/lineup/restore')).toEqual([403, 200]);
  expect(await statuses('DELETE', '/lineup/a/1')).toEqual([403, 404]);
  expect((await gateway.get('/lineup.csv', { 'x-api-key': 'key-to-read' })).body).toBe('own');

  expect((await gateway.get('/lineup.m3u')).status).toBe(401);
  await gateway.reload(withUpstream(gateway.config, { playlist: { public: true } }));
  expect([(await gateway.get('/lineup.m3u')).status, (await gateway.get('/lineup')).status]).toEqual([
    200, 401,
  ]);
});

const ZONES = {
  route: 'POST /zones',
  call: 'addZone',
  params: [
    { name: 'token', const: 'hush' },
    { name: 'zone', type: 'string' },
    { name: 'gain', type: 'double' },
    { name: 'extra' },
  ],
  ledger: { path: '/plan', key: ['zone'] },
};

test('any route can have a ledger, and a restore sends exactly what was sent', async () => {
  const { peer, gateway } = await runWithPeer(() => true, { profile: 'none', routes: [ZONES] });
  await gateway.post('/zones', {
    zone: 'a/b',
    gain: 2,
    extra: { at: { $dateTime: '2010-05-07T17:05:55' }, level: { $double: 3 } },
  });
  expect((await gateway.get('/plan/a%2Fb')).body).toMatchObject({
    gain: 2,
    extra: { at: '2010-05-07T17:05:55', level: 3 },
  });
  await gateway.post('/plan/restore');
  const { text } = await gateway.get('/plan.csv');
  await gateway.post('/plan', text, { 'content-type': 'text/csv' });
  expect(peer.calls.map(({ xml }) => xml)).toEqual(Array(3).fill(peer.calls[0].xml));
  expect(text).not.toContain('hush');
  expect((await gateway.get('/plan.m3u')).status).toBe(404);
});

test.each([
  [{ key: ['zon'] }, 'ledger.key[0]: Is not a field of the route. Did you mean "zone"?'],
  [{ key: ['extra'] }, 'Must name a field that is always sent'],
  [{ labels: [{ name: 'Gain' }] }, 'two members called "Gain"'],
  [{ labels: [{ name: 'state' }] }, 'two members called "state"'],
  [
    { distinct: [['zone'], ['gian']] },
    'ledger.distinct[1][0]: Is not a label or a field that is kept. Did you mean "gain"?',
  ],
  [{ path: '/rpc' }, "clashes with the gateway's own routes"],
  [{ playlist: { host: 'zone', port: 'gain' } }, 'ledger.playlist.port: Must name a field'],
])('the ledger %j is refused', async (changes, message) => {
  const routes = [{ ...ZONES, ledger: { ...ZONES.ledger, ...changes } }];
  await expect(runWithPeer(() => 1, { routes })).rejects.toThrow(message);
});
