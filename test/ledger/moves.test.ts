import { expect, test } from 'vitest';
import {
  attentionOf,
  channel,
  createAppliance,
  entriesOf,
  eventsOf,
  named,
  playlistOf,
  resultsOf,
  runWithAppliance,
  warningsOf,
} from '../support/appliance.js';
import { expectProblem } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { reset, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const keyOf = (number) => ({ destinationHost: `239.1.1.${number}`, destinationPort: 1234 });
/** A row without labels that takes the channel at one destination to another. */
const move = (from, to, more = {}) => channel(to, { channel: from, replaces: keyOf(from), ...more });
const namesOf = async (gateway) =>
  (await playlistOf(gateway)).map((lines) => lines.replace(/\n.*\.(\d+):1234/, ' at $1')).sort();

async function runWithChannels(config = {}) {
  const running = await runWithAppliance({}, config);
  await running.gateway.post('/lineup', [named(1, { number: 1, group: 'News' }), named(2, { number: 2 })]);
  return running;
}

test('a move carries the labels, leaves the old stream to stop, and can be repeated and undone', async () => {
  const { gateway } = await runWithChannels({ limits: { ledgerEntries: 2 } });
  const plan = await gateway.post('/lineup?dryRun', [move(1, 5)]);
  expect([plan.body.results[0], warningsOf(plan), plan.body.absent.length]).toMatchObject([
    {
      result: 'new',
      replaces: named(1),
      changes: [{ field: 'destinationHost', from: '239.1.1.1', to: '239.1.1.5' }],
    },
    [],
    1,
  ]);
  expect(resultsOf(await gateway.post('/lineup', [move(1, 5)]))).toEqual(['created']);
  expect((await entriesOf(gateway))[0]).toMatchObject({
    ...keyOf(5),
    name: 'Channel 1',
    number: 1,
    group: 'News',
  });
  expect([await attentionOf(gateway), (await eventsOf(gateway))[0].action]).toEqual([['to-stop 1'], 'moved']);
  expect(resultsOf(await gateway.post('/lineup', [move(1, 5)]))).toEqual(['present']);

  const back = channel(1, { name: 'Renamed', replaces: keyOf(5) });
  expect(resultsOf(await gateway.post('/lineup', [back]))).toEqual(['present']);
  expect([await attentionOf(gateway), await namesOf(gateway)]).toEqual([
    ['to-stop 5'],
    ['Channel 2 at 2', 'Renamed at 1'],
  ]);
});

test('a move that the upstream refuses leaves the line-up as it was', async () => {
  const { appliance, gateway } = await runWithChannels();
  appliance.streams.set('239.1.1.6:1234', []);
  const before = (await gateway.get('/lineup')).body;
  const { body } = await gateway.post('/lineup', [move(1, 5, { card: 2 }), move(2, 6)]);
  expect(body.results).toMatchObject([
    { result: 'failed', problem: { detail: expect.stringContaining('Corporate mode') } },
    { result: 'occupied' },
  ]);
  expect((await gateway.get('/lineup')).body).toEqual(before);
});

test('a move with no answer keeps the old entry, and the new one is unknown', async () => {
  const { peer, gateway } = await runWithChannels();
  peer.handler = () => reset;
  expect(resultsOf(await gateway.post('/lineup', [move(1, 5)]))).toEqual(['unknown']);
  expect((await entriesOf(gateway)).map(({ state, name }) => `${name} ${state}`)).toEqual([
    'Channel 1 created',
    'Channel 1 unknown',
    'Channel 2 created',
  ]);
});

test('a move whose reply was lost can be repeated', async () => {
  const { appliance, peer, gateway } = await runWithChannels();
  peer.handler = (call) => (appliance.handle(call), reset);
  await gateway.post('/lineup', [move(1, 5)]);
  peer.handler = appliance.handle;
  expect(resultsOf(await gateway.post('/lineup', [move(1, 5)]))).toEqual(['occupied']);
  expect(resultsOf(await gateway.post('/lineup?assumeRunning', [move(1, 5)]))).toEqual(['present']);
  expect(await namesOf(gateway)).toEqual(['Channel 1 at 5', 'Channel 2 at 2']);
});

test('a move that was lost on its way can be repeated after a restore, but takes no look-alike entry', async () => {
  const { appliance, peer, gateway } = await runWithChannels();
  peer.handler = () => reset;
  await gateway.post('/lineup', [move(1, 5), named(6, { channel: 2 })]);
  peer.handler = appliance.handle;
  expectProblem(await gateway.post('/lineup', [move(2, 6)]), 422, 'validation-failed');
  await gateway.post('/lineup/restore');
  expect(resultsOf(await gateway.post('/lineup', [move(1, 5)]))).toEqual(['present']);
  expect(await namesOf(gateway)).toEqual(['Channel 1 at 5', 'Channel 2 at 2', 'Channel 6 at 6']);
});

test('apply exits with 1 if a stream that it does not know blocks a move', async () => {
  const { appliance, gateway } = await runWithChannels({ store: { dir: scratchFolder().path } });
  appliance.streams.set('239.1.1.5:1234', []);
  const file = scratchFolder().write('move.json', JSON.stringify([move(1, 5)]));
  const { status, stdout } = await runCli(['apply', file, '--config', gateway.write(gateway.config)]);
  expect([status, stdout]).toEqual([1, expect.stringContaining('then repeat the move')]);
});

test.each([
  [1, 'Channel 1 at 5', [expect.stringContaining('withdraws')]],
  [41, 'Sport at 5', []],
])('a move of channel %i, while a change to 41 waits, is named %s', async (number, name, warnings) => {
  const { gateway } = await runWithChannels();
  await gateway.post('/lineup', [named(1, { channel: 41, name: 'Sport' })]);
  expect(warningsOf(await gateway.post('/lineup', [move(1, 5, { channel: number })]))).toEqual(warnings);
  expect(await namesOf(gateway)).toContain(name);
});

test('a move onto a removed stream that still runs says so, and claims no waiting change', async () => {
  const { appliance, gateway } = await runWithChannels();
  await gateway.send('DELETE', '/lineup/239.1.1.2/1234');
  for (const query of ['?dryRun', '']) {
    const answer = await gateway.post(`/lineup${query}`, [move(1, 2)]);
    const [{ result, entry }] = answer.body.results;
    expect([result, entry.name, entry.wanted]).toEqual(['differs', 'Channel 1', undefined]);
    expect(warningsOf(answer)).toEqual([expect.stringContaining('Channel 2, which is on the list to stop')]);
  }
  appliance.streams.delete('239.1.1.2:1234');
  expect(resultsOf(await gateway.post('/lineup', [move(1, 2)]))).toEqual(['created']);
  expect([await namesOf(gateway), await attentionOf(gateway)]).toEqual([['Channel 1 at 2'], ['to-stop 1']]);
});

test.each([
  [[move(1, 2)], 'entry 239.1.1.2 1234 Channel 2'],
  [[move(7, 5)], 'does not exist'],
  [[move(1, 5), move(1, 6)], 'Another row replaces'],
  [[move(1, 5, { replaces: { destinationHost: '239.1.1.1' } })], 'destinationHost and destinationPort'],
  [[move(1, 5, { replaces: '239.1.1.1:1234' })], 'Must be an object'],
  [[move(1, 5, { replaces: { ...keyOf(1), upstream: 'annex' } })], 'another upstream'],
])('the move %j is refused before any call', async (rows, cause) => {
  const { peer, gateway } = await runWithChannels();
  expect(expectProblem(await gateway.post('/lineup', rows), 422, 'validation-failed').detail).toContain(
    cause,
  );
  expect(peer.calls).toHaveLength(2);
});

test('in a swap both channels wait, neither is lost, and sending it twice changes nothing', async () => {
  const { appliance, gateway } = await runWithChannels();
  for (let times = 0; times < 2; times++) {
    const answer = await gateway.post('/lineup', [move(1, 2), move(2, 1)]);
    expect([resultsOf(answer), warningsOf(answer)]).toEqual([['differs', 'differs'], []]);
  }
  expect([await attentionOf(gateway), await namesOf(gateway)]).toEqual([
    ['waiting 1 2'],
    ['Channel 1 at 1', 'Channel 2 at 2'],
  ]);
  appliance.streams.clear();
  await gateway.post('/lineup/restore');
  expect([await attentionOf(gateway), await namesOf(gateway)]).toEqual([
    [],
    ['Channel 1 at 2', 'Channel 2 at 1'],
  ]);
  expect((await entriesOf(gateway)).map(({ group }) => group)).toEqual(['News', undefined]);
});

test('in a chain, a channel whose new place is refused stays wanted', async () => {
  const { gateway } = await runWithChannels();
  expect(resultsOf(await gateway.post('/lineup', [move(1, 2), move(2, 3, { card: 2 })]))).toEqual([
    'differs',
    'failed',
  ]);
  expect(await attentionOf(gateway)).toEqual(['failed 3', 'waiting 2', 'to-stop 1']);
  expect((await gateway.get('/lineup.csv')).text.match(/Channel \d/g)).toHaveLength(2);
});

test('a channel moves to another appliance of the site', async () => {
  const [north, south] = await Promise.all([1, 2].map(() => startPeer(createAppliance().handle)));
  const gateway = await runGateway({
    upstreams: { north: { url: north.url, ...QUIET }, south: { url: south.url, ...QUIET } },
  });
  await gateway.post('/lineup', [named(1), named(2)]);
  const row = move(1, 5, { upstream: 'south', replaces: { upstream: 'north', ...keyOf(1) } });
  expect(resultsOf(await gateway.post('/upstreams/-/lineup?prune', [row]))).toEqual(['created']);
  expect((await gateway.get('/upstreams/-/lineup')).body).toMatchObject({
    entries: [
      { upstream: 'north', name: 'Channel 2' },
      { upstream: 'south', name: 'Channel 1' },
    ],
    toStop: [{ upstream: 'north', name: 'Channel 1' }],
  });
});
