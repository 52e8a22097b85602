import { expect, test } from 'vitest';
import { createAppliance, entriesOf, named, playlistOf, runWithAppliance } from '../../support/appliance.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { fault, reset, startPeer } from '../../support/peer.js';
import { inspect } from './inspect.js';
import { openLineup } from './operator.js';

const ALL_CLEAR = /^Nothing needs attention. Last confirmed at /;
const csvOf = (...numbers) =>
  ['name,card,channel,destination', ...numbers.map((n) => `Channel ${n},0,${n},239.1.1.${n}:1234`)].join(
    '\n',
  );

async function start(rows, upstream = {}) {
  const running = await runWithAppliance(upstream);
  if (rows.length > 0) await running.gateway.post('/lineup', rows);
  const opened = await openLineup(`${running.gateway.url}/lineup.html`);
  return { ...running, ...opened, attention: opened.page.getByRole('region', { name: 'Needs attention' }) };
}

test('after a reboot that loses 80 streams the page is red until a restore, and the history has one line for it', async () => {
  const rows = Array.from({ length: 80 }, (_, index) => named(index + 1));
  const { gateway, appliance, peer, page, main, dialog, attention, row, press, shows, finish } = await start(
    rows,
    { probeMs: 100 },
  );
  await shows(main, ALL_CLEAR);

  peer.stop();
  appliance.reboot();
  await shows(attention, /^Not reachable .*Check again Unconfirmed .* Show 80 channels/);
  await peer.start();
  await shows(attention, /^Unconfirmed tv was unreachable .* may have stopped/);
  await shows(row('239.1.1.80:'), /Unconfirmed/);
  expect(await main.innerText()).not.toMatch(/Nothing needs attention/);
  expect(await page.locator('td.status .good').count()).toBe(0);

  await press('Restore now');
  await press('Restore');
  await finish(/80 channels created/);
  await shows(main, ALL_CLEAR);
  expect(appliance.streams.size).toBe(80);
  await press('History');
  await shows(
    dialog,
    /^History Restored 80 channels Channel .* and 75 more .* Created 80 channels .* Close$/,
  );
  await press('Close');

  await gateway.close();
  await shows(main, /connection to the gateway is lost|shutting down/);
  expect(await main.innerText()).not.toMatch(/Nothing needs attention/);
});

test('a new channel on a forgotten destination waits, so the playlist keeps the old name for the old picture', async () => {
  const { gateway, attention, press, fill, shows, finish } = await start([named(1)]);
  await press('Forget Channel 1');
  await press('Forget');
  await shows(attention, /^To stop .*Channel 1/);
  await press('Add channel');
  await fill({
    Name: 'Sport',
    Card: 0,
    Channel: 41,
    'Destination host': '239.1.1.1',
    'Destination port': 1234,
  });
  await press('Review');
  await press('Save');
  await finish(/1 channel needs attention/);
  await shows(attention, /^Change waiting/);
  expect(await playlistOf(gateway)).toEqual(['Channel 1\nudp://@239.1.1.1:1234']);
});

test('pruned channels outlive the dialog and the page, and can be put back or ticked off', async () => {
  const { gateway, page, main, dialog, attention, drop, press, shows, finish, group } = await start(
    [1, 2, 3, 4].map((n) => named(n, { group: 'News' })),
  );
  async function pruneAllButOne() {
    await drop('wrong.csv', csvOf(1));
    await dialog.getByLabel('prune').check();
    await press('Apply');
    await finish(/Done/);
    await page.reload();
    await shows(attention, /^To stop 3 removed entries may still be running/);
  }

  await pruneAllButOne();
  await drop('right.csv', csvOf(1, 2, 3, 4));
  await shows(group('Put back'), /^Put back 3/);
  await press('Apply');
  await finish(/^Done. 4 channels already there.$/);
  await shows(main, ALL_CLEAR);

  await pruneAllButOne();
  await press('Open the list');
  await inspect(page, 'to-stop-list');
  await press('Put back Channel 2');
  await press('Put back');
  await finish(/1 channel already there/);
  await press('Open the list');
  await shows(dialog, /Channel 3.*Channel 4/);
  await press('Tick off all');
  await finish(/Nothing is left to stop/);
  await shows(main, ALL_CLEAR);
  expect(await entriesOf(gateway)).toMatchObject([1, 2].map((n) => named(n, { group: 'News' })));
});

test('two channels swap their destinations, and neither is lost', async () => {
  const { gateway, appliance, main, dialog, attention, press, fill, shows, finish, group } = await start([
    named(1),
    named(2),
  ]);
  await press('Edit Channel 1');
  await fill({ 'Destination host': '239.1.1.2' });
  await press('Review');
  await shows(dialog.getByRole('alert'), /take the place of the entry .*Channel 2/);
  await press('Swap with Channel 2');
  await shows(group('Moved'), /Channel 1 239.1.1.2:1234 From 239.1.1.1:1234 Channel 2 239.1.1.1:1234 From/);
  await press('Save');
  await finish(/2 channels need attention/);
  await shows(attention, /^Change waiting/);

  appliance.streams.clear();
  await press('Restore now');
  await press('Restore');
  await finish(/2 channels created/);
  await shows(main, ALL_CLEAR);
  expect(await playlistOf(gateway)).toEqual([
    'Channel 2\nudp://@239.1.1.1:1234',
    'Channel 1\nudp://@239.1.1.2:1234',
  ]);
  expect(appliance.streams.get('239.1.1.1:1234')[2]).toBe(2);
});

test('an open edit does not follow its destination to another channel', async () => {
  const { gateway, page, dialog, press, fill, shows } = await start([named(1)]);
  await press('Edit Channel 1');
  await fill({ Name: 'Lobby' });
  await gateway.post('/lineup', [named(1, { channel: 41, name: 'Sport' })]);
  await shows(page.locator('main'), /Change waiting/);
  await press('Review');
  await shows(dialog.getByRole('alert'), /Someone has changed, moved or removed this/);
});

test('forgetting says what else is lost, and a new channel takes no labels from a forgotten one', async () => {
  const { gateway, appliance, attention, dialog, press, fill, shows, finish } = await start([
    named(1, { group: 'News' }),
  ]);
  await gateway.post('/lineup', [named(1, { channel: 41, name: 'Sport' })]);
  await shows(attention, /^Change waiting/);
  await press('Forget Channel 1');
  await shows(dialog, /the change that is waiting here: Sport/);
  await press('Forget');
  await shows(attention, /may still be running/);

  appliance.streams.clear();
  await press('Add channel');
  await fill({
    Name: 'Kids',
    Card: '0',
    Channel: '5',
    'Destination host': '239.1.1.1',
    'Destination port': '1234',
  });
  await press('Review');
  await press('Save');
  await finish(/1 channel created/);
  expect((await entriesOf(gateway)).map(({ name, group }) => [name, group])).toEqual([['Kids', undefined]]);
});

test("taking over after a 409 keeps a colleague's correction", async () => {
  const { gateway, appliance, page, attention, dialog, shows, finish, group } = await start([]);
  appliance.streams.set('239.1.1.1:1234', []);
  await gateway.post('/lineup', [named(1)]);
  await shows(attention, /already had something/);
  await attention.getByRole('button', { name: /^Take over/ }).click();
  await shows(group('Assumed to be running'), /Channel 1/);
  await gateway.post('/lineup', [named(1, { channel: 7, name: 'Fixed' })]);
  await shows(page.locator('table'), /Fixed/);
  const confirm = () => dialog.getByRole('button', { name: 'Take over' }).click();
  await confirm();
  await shows(dialog.getByRole('alert'), /Nothing was sent/);
  await confirm();
  await finish(/1 channel/);
  expect(await entriesOf(gateway)).toMatchObject([{ name: 'Fixed', channel: 7, state: 'created' }]);
});

test('a move onto a removed stream that still runs is shown as not made', async () => {
  const { gateway, dialog, press, fill, shows, group } = await start([named(1), named(2)]);
  await gateway.send('DELETE', '/lineup/239.1.1.2/1234');
  await press('Edit Channel 1');
  await fill({ 'Destination host': '239.1.1.2' });
  await press('Review');
  await shows(dialog, /works only once that has been stopped/);
  await press('Save');
  await shows(group('Not moved'), /make the change again.*Channel 1 239.1.1.2:1234/);
  expect(await dialog.innerText()).not.toContain('press Restore');
});

test("saving a reviewed edit does not overwrite a colleague's change, and shows the new plan", async () => {
  const { gateway, page, dialog, press, fill, shows, finish, group } = await start([
    named(1, { group: 'News' }),
  ]);
  await press('Edit Channel 1');
  await fill({ Name: 'Lobby' });
  await press('Review');
  await shows(group('Changed'), /Name: Channel 1 → Lobby$/);
  await gateway.post('/lineup', [named(1, { name: 'Foyer', group: 'House' })]);
  await shows(page.locator('td.group'), /House/);
  await press('Save');
  await shows(dialog.getByRole('alert'), /Nothing was sent/);
  await shows(group('Changed'), /Name: Foyer → Lobby$/);
  expect(await entriesOf(gateway)).toMatchObject([{ name: 'Foyer', group: 'House' }]);
  await press('Save');
  await finish(/1 channel changed/);
  expect(await entriesOf(gateway)).toMatchObject([{ name: 'Lobby', group: 'House' }]);
});

test('a site that is already running is taken over', async () => {
  const { appliance, main, drop, press, shows, finish, group } = await start([]);
  for (const n of [1, 2]) appliance.streams.set(`239.1.1.${n}:1234`, []);
  await drop('site.csv', csvOf(1, 2));
  await press('Apply');
  await shows(group('Already in use'), /press “Take over”/);
  await finish(/2 channels need attention/);
  await press('Take over');
  await shows(group('Assumed to be running'), /Channel 1.*Channel 2/);
  await press('Take over');
  await finish(/2 channels already there/);
  await shows(main, ALL_CLEAR);
});

test('every kind of attention is shown and fits, and a restore goes only to the appliance that needs it', async () => {
  const names = ['lobby', 'spa', 'pool', 'annex', 'bar'];
  const appliances = names.map(createAppliance);
  const peers = await Promise.all(appliances.map(({ handle }) => startPeer(handle)));
  const [lobby, spa, pool, annex, bar] = peers.map(({ url }) => ({ url, ...QUIET }));
  const gateway = await runGateway({ upstreams: { lobby, spa, pool, annex, bar } });
  const apply = (upstream, ...rows) => gateway.post(`/upstreams/${upstream}/lineup`, rows);
  appliances[0].streams.set('239.1.1.3:1234', []);
  await apply('lobby', named(1), named(2, { card: 7 }), named(3), named(4), named(5, { channel: 3 }));
  await apply('lobby', named(1, { channel: 41, name: 'Sport' }));
  await gateway.send('DELETE', '/upstreams/lobby/lineup/239.1.1.4/1234');
  for (const [index, name] of names.slice(1).entries()) await apply(name, named(10 + index));
  peers[1].handler = () => reset;
  await apply('spa', named(20));
  peers[2].handler = () => fault(7, 'the sink is busy streaming');
  await gateway.post('/upstreams/pool/lineup/restore');
  await gateway.reload({ upstreams: { lobby, spa, pool, annex: bar, bar: annex } });

  const {
    page,
    press,
    shows,
    finish,
    names: shownNames,
  } = await openLineup(`${gateway.url}/upstreams/-/lineup.html`);
  const attention = page.getByRole('region', { name: 'Needs attention' });
  await shows(
    attention,
    /^Identity in doubt .*nmm-gateway adopt.* Not reachable .* Unconfirmed .* Unrecognised fault .* Failed .* Outcome unknown .* Already in use .* Change waiting .* To stop .* Duplicate /,
  );
  await inspect(page, 'attention');

  const item = attention.locator('> div').filter({ hasText: 'Unrecognised fault' });
  await item.getByRole('button', { name: 'Show 1 channel' }).click();
  expect(await shownNames()).toEqual(['Channel 11']);
  const creations = () => peers.map(({ calls }) => calls.filter(({ params }) => params.length > 3).length);
  const before = creations();
  peers[2].handler = appliances[2].handle;
  await item.getByRole('button', { name: 'Restore now' }).click();
  await press('Restore');
  await finish(/1 channel already there/);
  expect(creations().map((count, index) => count - before[index])).toEqual([0, 0, 1, 0, 0]);
});
