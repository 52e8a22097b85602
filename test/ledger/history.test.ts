import { expect, test } from 'vitest';
import { eventsOf, named, runWithAppliance } from '../support/appliance.js';
import { scratchFolder } from '../support/files.js';
import { runCli } from '../support/processes.js';

const groupsOf = async (gateway) => (await gateway.get('/lineup-history?grouped=true')).body.events;
const rowsOf = (count, more = {}) =>
  Array.from({ length: count }, (_, index) =>
    named(1, { channel: index, destinationPort: index + 1, ...more }),
  );

test('an outage of more entries than the history holds is one event, and pushes nothing out', async () => {
  const { peer, gateway } = await runWithAppliance({ retries: 0 });
  await gateway.post('/streams', named(9));
  peer.stop();
  await gateway.post('/lineup', rowsOf(1100));
  const groups = await groupsOf(gateway);
  expect(groups.map(({ action, count, keys }) => [action, count, keys.length])).toEqual([
    ['failed', 1100, 1100],
    ['created', 1, 1],
  ]);
  expect(groups[1].changes).toContainEqual({ field: 'name', from: null, to: 'Channel 9' });
  const events = await eventsOf(gateway);
  expect([events.length, events[0].key.destinationPort, events[0].count]).toEqual([1101, 1100, undefined]);
});

test('events with another cause stay apart, and the table has one line for a large group', async () => {
  const { gateway } = await runWithAppliance({}, { store: { dir: scratchFolder().path } });
  await gateway.post('/lineup', rowsOf(6));
  await gateway.post('/lineup', rowsOf(2, { name: 'Renamed' }));
  await gateway.post('/lineup', rowsOf(1, { name: 'Renamed', group: 'News' }));
  expect((await groupsOf(gateway)).map(({ action, count }) => `${count} ${action}`)).toEqual([
    '1 changed',
    '2 changed',
    '6 created',
  ]);
  const { stdout } = await runCli([
    'history',
    '--format',
    'table',
    '--config',
    gateway.write(gateway.config),
  ]);
  const lines = stdout.trimEnd().split('\n');
  expect([lines.length, lines.at(-1)]).toEqual([
    4,
    expect.stringMatching(/created +6 entries +by anonymous +239.1.1.1 1, .* and 1 more$/),
  ]);
});
