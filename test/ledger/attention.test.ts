import { expect, onTestFinished, test, vi } from 'vitest';
import {
  attentionOf,
  createAppliance,
  entriesOf,
  named,
  resultsOf,
  runWithAppliance,
  warningsOf,
} from '../support/appliance.js';
import { eventually } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway, withUpstream } from '../support/gateway.js';
import { callsTo, fault, reset, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const detailsOf = async (gateway) =>
  (await gateway.get('/lineup')).body.attention.map(({ detail }) => detail);

async function gaugesOf(gateway) {
  const lines = (await gateway.get('/metrics')).text.matchAll(
    /^nmm_gateway_ledger_attention\{.*kind="(.*)"\} ([1-9]\d*)/gm,
  );
  return Object.fromEntries([...lines].map(([, kind, count]) => [kind, Number(count)]));
}

function moveClock(ms) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + ms, shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
}

test('a reboot that a probe sees turns the listing, the metric and list --check red until a restore', async () => {
  const { appliance, peer, gateway } = await runWithAppliance(
    { probeMs: 100 },
    { store: { dir: scratchFolder().path } },
  );
  const check = () => runCli(['list', '--check', '--config', gateway.write(gateway.config)]);
  await gateway.post('/lineup', [named(1), named(2)]);
  expect([await attentionOf(gateway), await gaugesOf(gateway)]).toEqual([[], {}]);
  expect(await check()).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Nothing needs attention. Last confirmed at .*\n$/),
  });

  peer.stop();
  appliance.reboot();
  await eventually(async () =>
    expect(await attentionOf(gateway)).toEqual(['unreachable', 'unconfirmed 1 2']),
  );
  await peer.start();
  await eventually(async () => expect(await attentionOf(gateway)).toEqual(['unconfirmed 1 2']));
  const [detail] = await detailsOf(gateway);
  expect(detail).toMatch(
    /^tv was unreachable .* UTC on .*, so its streams may have stopped. Run a restore.$/,
  );
  expect(await gaugesOf(gateway)).toEqual({ unconfirmed: 2 });
  expect(await check()).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(`unconfirmed: ${detail}`),
  });

  await gateway.post('/lineup', [named(1)]);
  expect(await attentionOf(gateway)).toEqual(['unconfirmed 2']);
  await gateway.post('/lineup/restore');
  expect([await attentionOf(gateway), appliance.streams.size]).toEqual([[], 2]);
});

test('any call that finds the upstream unreachable starts an outage, which outlasts the gateway', async () => {
  const { peer, gateway } = await runWithAppliance({}, { store: { dir: scratchFolder().path } });
  await gateway.post('/lineup', [named(1)]);
  peer.stop();
  await gateway.get('/readyz');
  await gateway.post('/streams', named(2));
  await gateway.close();
  await peer.start();
  const next = await runGateway(gateway.config);
  await eventually(async () => expect(await attentionOf(next)).toEqual(['unconfirmed 1']));
});

test('an outage that a command meets is seen by the gateway', async () => {
  const { peer, gateway } = await runWithAppliance({}, { store: { dir: scratchFolder().path } });
  await gateway.post('/lineup', [named(1)]);
  peer.stop();
  expect((await runCli(['restore', '--config', gateway.write(gateway.config)])).status).toBe(1);
  // A reload makes the gateway check at once, while its own last call may still count as a recent success.
  await gateway.reload(gateway.config);
  await attentionOf(gateway);
  expect(await attentionOf(gateway)).toEqual(['unreachable', 'unconfirmed 1', 'failed 1']);
  await peer.start();
  await gateway.post('/lineup/restore');
  expect(await attentionOf(gateway)).toEqual([]);
});

test.each([
  [60_000, []],
  [180_000, ['unconfirmed 1']],
  // A machine without a battery starts with an old time after a power cut.
  [-3_600_000, ['unconfirmed 1']],
])('a gateway that starts %i ms after the last one stopped reports %j', async (gapMs, expected) => {
  const { gateway } = await runWithAppliance({}, { store: { dir: scratchFolder().path } });
  await gateway.post('/lineup', [named(1)]);
  await gateway.close();
  moveClock(gapMs);
  const next = await runGateway(gateway.config);
  expect(await attentionOf(next)).toEqual(expected);
  expect(await detailsOf(next)).toEqual(
    expected.map(() => expect.stringContaining('not watched by any gateway')),
  );
  await next.post('/lineup/restore');
  expect(await attentionOf(next)).toEqual([]);
});

test('list --check turns red once the gateway has been down for two minutes', async () => {
  moveClock(-180_000);
  const { gateway } = await runWithAppliance({}, { store: { dir: scratchFolder().path } });
  await gateway.post('/lineup', [named(1)]);
  await gateway.close();
  const run = (...words) => runCli([...words, '--config', gateway.write(gateway.config)]);
  expect(await run('list', '--check')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('not watched by any gateway'),
  });
  await run('restore');
  expect((await run('list', '--check')).status).toBe(0);
});

test('with restoreMs, the streams come back as soon as the upstream does', async () => {
  const { appliance, peer, gateway } = await runWithAppliance({ probeMs: 100, restoreMs: 3_600_000 });
  await gateway.post('/lineup', [named(1), named(2)]);
  peer.stop();
  appliance.reboot();
  await eventually(async () => expect(await attentionOf(gateway)).toContain('unreachable'));
  await peer.start();
  await eventually(async () => expect([appliance.streams.size, await attentionOf(gateway)]).toEqual([2, []]));
});

test('an empty ledger is not probed, and a server that hangs up on the probe alone has no outage', async () => {
  const { appliance, peer, gateway } = await runWithAppliance({ probeMs: 100 });
  const idle = await runWithAppliance({ probeMs: 100 });
  peer.handler = (call) => (call.method === 'system.listMethods' ? reset : appliance.handle(call));
  await gateway.post('/lineup', [named(1)]);
  await eventually(() => expect(callsTo(peer, 'system.listMethods')).toHaveLength(2));
  expect([await attentionOf(gateway), idle.peer.calls]).toEqual([[], []]);
});

test('another address may be another machine, so its entries are unconfirmed', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1)]);
  await gateway.reload(withUpstream(gateway.config, { timeoutMs: 5000 }));
  expect(await attentionOf(gateway)).toEqual([]);
  await gateway.reload(
    withUpstream(gateway.config, { url: (await startPeer(createAppliance().handle)).url }),
  );
  expect(await detailsOf(gateway)).toEqual([expect.stringContaining('has had another address')]);
  await gateway.post('/lineup/restore');
  expect(await attentionOf(gateway)).toEqual([]);
});

test('each trouble of an entry is listed until it is resolved', async () => {
  const { appliance, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1)]);
  appliance.streams.set('239.1.1.2:1234', []);
  await gateway.post('/lineup', [named(1, { channel: 41 }), named(2), named(3, { card: 2 })]);
  expect(await attentionOf(gateway)).toEqual(['failed 3', 'occupied 2', 'waiting 1']);
  expect((await detailsOf(gateway))[0]).toContain('card 2 is not in Corporate mode');

  appliance.streams.clear();
  await gateway.send('DELETE', '/lineup/239.1.1.3/1234');
  await gateway.post('/lineup/restore');
  expect(await attentionOf(gateway)).toEqual([]);
  // Its caller is told, and the entry is as it was.
  expect((await gateway.post('/streams', named(2, { card: 2 }))).status).toBe(422);
  expect(await attentionOf(gateway)).toEqual([]);
});

test('after a lost answer for other values, a conflict does not prove that the old ones are running', async () => {
  const { appliance, peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1)]);
  appliance.reboot();
  peer.handler = (call) => (appliance.handle(call), reset);
  await gateway.post('/streams', named(1, { channel: 41 }));
  peer.handler = appliance.handle;
  expect(resultsOf(await gateway.post('/lineup/restore'))).toEqual(['present']);
  expect(await attentionOf(gateway)).toEqual(['unknown 1']);
  appliance.reboot();
  await gateway.post('/lineup/restore');
  expect(await attentionOf(gateway)).toEqual([]);
});

test('one unmapped fault for every created entry is quoted, with a rule that the gateway does not adopt', async () => {
  const { peer, gateway } = await runWithAppliance();
  await gateway.post('/lineup', [named(1), named(2)]);
  peer.handler = ({ params }) => fault(7, `sink ${params[3]} is busy streaming`);
  await gateway.post('/lineup/restore');
  await gateway.post('/lineup/restore');
  expect(await attentionOf(gateway)).toEqual(['unrecognised-fault 1 2', 'failed 1 2']);
  expect((await detailsOf(gateway))[0]).toMatch(
    /"sink 239.1.1.1 is busy streaming".*Only if.*faults: \[\{ match: "is busy streaming", status: 409 \}\]/,
  );
  await gateway.reload(
    withUpstream(gateway.config, { faults: [{ match: 'is busy streaming', status: 409 }] }),
  );
  await gateway.post('/lineup/restore');
  expect(await attentionOf(gateway)).toEqual([]);
});

test('duplicates are found within a ledger and across a site, also with a stream that is still to stop', async () => {
  const [north, south] = await Promise.all([1, 2].map(() => startPeer(createAppliance().handle)));
  const gateway = await runGateway({
    upstreams: { north: { url: north.url, ...QUIET }, south: { url: south.url, ...QUIET } },
  });
  await gateway.post('/lineup', [named(1), named(2, { channel: 1 })]);
  expect(await attentionOf(gateway)).toEqual(['duplicate 1 2']);
  await gateway.send('DELETE', '/lineup/239.1.1.2/1234');
  expect(await attentionOf(gateway)).toEqual(['to-stop 2']);

  await gateway.post('/upstreams/south/lineup', [named(2)]);
  expect(await attentionOf(gateway, '/upstreams/south')).toEqual(['duplicate 2']);
  expect((await detailsOf(gateway))[1]).toContain('Channel 2 (239.1.1.2 1234) on north (to stop)');
  await gateway.send('DELETE', '/lineup-to-stop/239.1.1.2/1234');
  expect(await attentionOf(gateway, '/upstreams/-')).toEqual([]);
});

test('a site that is already running is taken over with assumeRunning', async () => {
  const { appliance, gateway } = await runWithAppliance();
  appliance.streams.set('239.1.1.1:1234', []);
  const rows = [named(1), named(2)];
  const first = await gateway.post('/lineup', rows);
  expect([resultsOf(first), warningsOf(first)]).toEqual([
    ['occupied', 'created'],
    [expect.stringContaining('assumeRunning=true')],
  ]);
  expect(resultsOf(await gateway.post('/lineup?assumeRunning=true', rows))).toEqual(['present', 'present']);
  expect((await entriesOf(gateway)).map(({ state, id }) => [state, id])).toEqual([
    ['created', undefined],
    ['created', 1],
  ]);
  expect(await attentionOf(gateway)).toEqual([]);
  expect((await gateway.get('/lineup-history')).body.events[0]).toMatchObject({
    action: 'assumed',
    key: { destinationHost: '239.1.1.1' },
  });
  expect(warningsOf(await gateway.post('/lineup?assumeRunning&dryRun', [named(2, { channel: 41 })]))).toEqual(
    [expect.stringContaining('differs from what the gateway itself created')],
  );
});
