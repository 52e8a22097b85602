import { expect, test } from 'vitest';
import { entriesOf, named, resultsOf, runWithAppliance } from '../support/appliance.js';
import { eventually, expectProblem } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { withUpstream } from '../support/gateway.js';
import { createGate } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const planIdOf = async (gateway, rows, query = '') =>
  (await gateway.post(`/lineup?dryRun${query}`, rows)).body.planId;

test.each([
  ['edited the same channel', (gateway) => gateway.post('/lineup', [named(1, { group: 'News' })])],
  ['forgot it', (gateway) => gateway.send('DELETE', '/lineup/239.1.1.1/1234')],
  ['added a channel that the prune would take', (gateway) => gateway.post('/streams', named(7))],
  ['edited one that it takes', (gateway) => gateway.post('/lineup', [named(2, { name: 'Kept' })])],
])('a reviewed plan is refused, and changes nothing, after a colleague %s', async (_, interfere) => {
  const { peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1), named(2)]);
  const rows = [named(1, { name: 'Mine' }), named(3)];
  const planId = await planIdOf(gateway, rows, '&prune');
  await interfere(gateway);
  const [before, calls] = [(await gateway.get('/lineup')).body, peer.calls.length];
  expectProblem(await gateway.post(`/lineup?prune&planId=${planId}`, rows), 409, 'plan-changed', {
    outcome: 'not-sent',
  });
  expect([(await gateway.get('/lineup')).body, peer.calls.length]).toEqual([before, calls]);
});

test('a reviewed put-back is refused once a colleague has ticked the stream off', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1), named(2)]);
  for (const host of ['239.1.1.1', '239.1.1.2']) await gateway.send('DELETE', `/lineup/${host}/1234`);
  const [first, second] = [await planIdOf(gateway, [named(1)]), await planIdOf(gateway, [named(2)])];
  await gateway.send('DELETE', '/lineup-to-stop/239.1.1.1/1234');
  expectProblem(await gateway.post(`/lineup?planId=${first}`, [named(1)]), 409, 'plan-changed');
  expect(resultsOf(await gateway.post(`/lineup?planId=${second}`, [named(2)]))).toEqual(['present']);
});

test('a plan is for its own rows, and outlasts a restore, a new address and changes to other entries', async () => {
  const { appliance, peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1), named(2)]);
  await gateway.post('/lineup', [named(1, { channel: 41 })]);
  const rows = [named(1, { channel: 41, name: 'Mine' })];
  const planId = await planIdOf(gateway, rows);
  for (const [query, other] of [
    ['', [named(1)]],
    ['&prune', rows],
  ])
    expectProblem(await gateway.post(`/lineup?planId=${planId}${query}`, other), 409, 'plan-changed');

  appliance.reboot();
  await gateway.reload(withUpstream(gateway.config, { url: peer.url.replace('127.0.0.1', 'localhost') }));
  await gateway.post('/lineup/restore');
  await gateway.post('/lineup', [named(2, { name: 'Theirs' })]);
  expect(resultsOf(await gateway.post(`/lineup?planId=${planId}`, rows))).toEqual(['present']);
});

test('a row does not overwrite what a colleague changes while the apply is running', async () => {
  const { appliance, peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(2)]);
  const rows = [named(1), named(2, { name: 'Mine' })];
  const gate = createGate();
  peer.handler = async (call) => (call.params[2] === 1 && (await gate.opened), appliance.handle(call));
  const applied = gateway.post(`/lineup?planId=${await planIdOf(gateway, rows)}`, rows);
  await eventually(() => expect(peer.inFlight).toBe(1));
  await gateway.post('/lineup', [named(2, { name: 'Theirs' })]);
  gate.open();
  expect((await applied).body.results).toMatchObject([
    { result: 'created' },
    { result: 'failed', problem: { code: 'plan-changed' } },
  ]);
  expect((await entriesOf(gateway))[1].name).toBe('Theirs');
});

test('the command prints only the rows that would change, and applies the plan with its id', async () => {
  const folder = scratchFolder();
  const { gateway } = await runWithAppliance({}, { store: { dir: folder.path } });
  await gateway.post('/lineup', [named(1), named(2), named(3)]);
  const file = folder.write(
    'rows.json',
    JSON.stringify([named(1), named(2), named(3, { name: 'Three' }), named(4)]),
  );
  const apply = (...flags) => runCli(['apply', file, ...flags, '--config', gateway.write(gateway.config)]);
  const { stdout, stderr } = await apply('--dry-run');
  expect(stdout.trimEnd().split('\n')).toEqual([
    'known    239.1.1.3 1234 Three: name "Channel 3" → "Three".',
    'new      239.1.1.4 1234 Channel 4',
    '3 known, 1 new.',
  ]);
  const [, planId] = /--plan-id (\w+)/.exec(stderr);
  expect((await apply('--plan-id', planId)).status).toBe(0);
  expect(await apply('--plan-id', planId)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('new dry run'),
  });
});
