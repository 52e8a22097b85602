import { expect, test } from 'vitest';
import {
  attentionOf,
  entriesOf,
  eventsOf,
  named,
  playlistOf,
  resultsOf,
  runWithAppliance,
  warningsOf,
} from '../support/appliance.js';
import { eventually, expectProblem } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { runGateway } from '../support/gateway.js';
import { createGate } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const forget = (gateway, number) => gateway.send('DELETE', `/lineup/239.1.1.${number}/1234`);
const tickOff = (gateway, number) => gateway.send('DELETE', `/lineup-to-stop/239.1.1.${number}/1234`);
const toStopOf = async (gateway) => (await gateway.get('/lineup')).body.toStop;

test('pruned streams stay listed through a restart, out of the playlist and restores, until they are ticked off', async () => {
  const first = await runWithAppliance({}, { store: { dir: scratchFolder().path } });
  await first.gateway.post('/lineup', [named(1), named(2), named(3), named(4, { card: 2 })]);
  await first.gateway.post('/lineup?prune', [named(1)]);
  await first.gateway.close();
  const gateway = await runGateway(first.gateway.config);
  expect(await toStopOf(gateway)).toMatchObject(
    [2, 3].map((number) => ({
      ...named(number),
      removedBy: 'anonymous',
      removedAt: expect.stringMatching(/Z$/),
    })),
  );
  expect([await attentionOf(gateway), await playlistOf(gateway)]).toEqual([
    ['to-stop 2 3'],
    ['Channel 1\nudp://@239.1.1.1:1234'],
  ]);
  expect((await gateway.get('/lineup.csv')).text).not.toContain('Channel 2');
  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(['present']);
  // A listing can still be applied as it is.
  expect(resultsOf(await gateway.post('/lineup', (await gateway.get('/lineup')).body))).toEqual(['present']);

  expect((await tickOff(gateway, 2)).body.entry).toMatchObject(named(2));
  for (const number of [1, 2]) expectProblem(await tickOff(gateway, number), 404, 'not-found');
  expectProblem(await forget(gateway, 3), 404, 'not-found');
  const run = (...words) => runCli([...words, '--config', gateway.write(gateway.config)]);
  expect(await run('forget', '--stopped', 'Channel 1')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('still wanted'),
  });
  expect((await run('forget', '--stopped', '239.1.1.3:1234')).status).toBe(0);
  expect([await attentionOf(gateway), (await eventsOf(gateway))[0].action]).toEqual([[], 'stopped']);
});

test('reusing the destination of a forgotten channel keeps the old name over the old picture', async () => {
  const { appliance, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1)]);
  await forget(gateway, 1);
  expect(resultsOf(await gateway.post('/lineup', [named(1, { channel: 41, name: 'Sport' })]))).toEqual([
    'differs',
  ]);
  expect([await playlistOf(gateway), await attentionOf(gateway)]).toEqual([
    ['Channel 1\nudp://@239.1.1.1:1234'],
    ['waiting 1'],
  ]);
  appliance.streams.clear();
  await gateway.post('/lineup/restore');
  expect([await playlistOf(gateway), await attentionOf(gateway)]).toEqual([
    ['Sport\nudp://@239.1.1.1:1234'],
    [],
  ]);
});

test('the right file undoes a prune by mistake, labels and ids included', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1), named(2, { notes: 'Added on the page' })]);
  await gateway.post('/lineup?prune', [named(1)]);
  const rows = [named(1), named(2)];
  expect(
    (await gateway.post('/lineup?dryRun', rows)).body.results.map(({ result, putBack }) => [result, putBack]),
  ).toEqual([
    ['known', undefined],
    ['known', true],
  ]);
  expect(resultsOf(await gateway.post('/lineup', rows))).toEqual(['present', 'present']);
  expect((await entriesOf(gateway))[1]).toMatchObject({
    id: 2,
    state: 'created',
    notes: 'Added on the page',
  });
  expect([await attentionOf(gateway), (await eventsOf(gateway))[0].action]).toEqual([[], 'put-back']);
});

test('a single write takes a removed destination only if the upstream accepts it, and has none of the old labels', async () => {
  const { appliance, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1, { group: 'News' })]);
  await forget(gateway, 1);
  expect((await gateway.post('/streams', named(1, { channel: 41 }))).status).toBe(409);
  expect(await attentionOf(gateway)).toEqual(['to-stop 1']);
  appliance.streams.clear();
  expect(
    (await gateway.post('/streams', named(1, { channel: 41 }))).headers['ledger-recorded'],
  ).toBeUndefined();
  expect([
    await attentionOf(gateway),
    (await entriesOf(gateway)).map(({ channel, group }) => [channel, group]),
  ]).toEqual([[], [[41, undefined]]]);
});

test.each([
  ['a new destination', false],
  ['one that the ledger has', true],
])(
  'a POST /streams to %s that a prune overtakes says that it is not recorded, and is left to stop',
  async (_, isKnown) => {
    const { appliance, peer, gateway } = await runWithAppliance();
    await gateway.post('/lineup', isKnown ? [named(1), named(2)] : [named(1)]);
    appliance.streams.delete('239.1.1.2:1234');
    const gate = createGate();
    peer.handler = async (call) => (call.params[2] === 2 && (await gate.opened), appliance.handle(call));
    const created = gateway.post('/streams', named(2));
    await eventually(() => expect(peer.inFlight).toBe(1));
    await gateway.post('/lineup?prune', [named(1)]);
    gate.open();
    expect(await created).toMatchObject({ status: 201, headers: { 'ledger-recorded': 'false' } });
    expect(await toStopOf(gateway)).toMatchObject([
      { ...named(2), state: 'created', id: (await created).body.id },
    ]);
  },
);

test('a declared DELETE that succeeds leaves nothing to stop', async () => {
  const routes = [
    { route: 'DELETE /streams/{id}', call: 'test_remove', params: [{ name: 'id', type: 'int' }] },
  ];
  const { peer, gateway } = await runWithAppliance({ routes });
  await gateway.post('/lineup', [named(1), named(2)]);
  await forget(gateway, 2);
  peer.handler = () => true;
  for (const id of [1, 2]) await gateway.send('DELETE', `/streams/${id}`);
  expect((await gateway.get('/lineup')).body).toEqual({ entries: [], toStop: [], attention: [] });
});

test('streams to stop take no room from entries, and the oldest are dropped', async () => {
  const { gateway } = await runWithAppliance({}, { limits: { ledgerEntries: 2 } });
  for (const number of [3, 1, 2]) {
    expect(resultsOf(await gateway.post('/lineup', [named(9), named(number)]))[1]).toBe('created');
    await forget(gateway, number);
  }
  expect(await attentionOf(gateway)).toEqual(['to-stop 1 2']);
  expectProblem(await gateway.post('/lineup?dryRun', [named(1), named(2)]), 503, 'store-full');
});

test('a key that may only write learns nothing of other entries from a plan', async () => {
  const apiKeys = [{ name: 'writer', key: 'the-key-of-the-writer', scopes: ['write'] }];
  const { gateway } = await runWithAppliance({}, { auth: { apiKeys } });
  const post = (query, rows) => gateway.post(`/lineup${query}`, rows, { 'x-api-key': apiKeys[0].key });
  await post('', [named(1), named(2)]);
  const plan = await post('?dryRun&prune', [named(1)]);
  expect([plan.body.absent, warningsOf(plan).length]).toEqual([[], 1]);
  expect(plan.text).not.toMatch(/Channel 2|239\.1\.1\.2/);
});
