import { expect, test } from 'vitest';
import { channel, createAppliance, entriesOf, runWithAppliance } from '../../support/appliance.js';
import { runWithPeer } from '../../support/gateway.js';
import { rowsXml, workbookParts, zip } from '../../support/workbooks.js';
import { runHotel } from './hotel.js';
import { openLineup, soon } from './operator.js';

const HEADER = 'name,card,channel,destinationHost,destinationPort';
const LOBBY = {
  Name: 'Lobby',
  Card: 0,
  Channel: 1,
  'Destination host': '239.1.1.1',
  'Destination port': 1234,
};

async function start(rows = []) {
  const running = await runWithAppliance();
  if (rows.length > 0) await running.gateway.post('/lineup', rows);
  const creations = () =>
    running.peer.calls.filter(({ method }) => method === 'rpc_createCorporateStream').length;
  return { ...running, creations, ...(await openLineup(`${running.gateway.url}/lineup.html`)) };
}

test('a channel is added, edited, moved and forgotten, with errors at their fields', async () => {
  const { gateway, appliance, dialog, press, fill, field, shows, finish, group, row, main, errors } =
    await start();
  await press('Add channel');
  await fill({ ...LOBBY, Card: '', 'Destination host': '239.1.1.l5', 'Destination port': 70000 });
  await press('Review');
  await shows(dialog.locator('#field-destinationPort-note'), /^Must be.*65535/);
  expect(await dialog.locator('[aria-invalid=true]').evaluateAll((all) => all.map(({ id }) => id))).toEqual(
    ['card', 'destinationHost', 'destinationPort'].map((name) => `field-${name}`),
  );
  await fill({ ...LOBBY, Group: 'House' });
  await press('Review');
  await press('Save');
  await finish(/1 channel created/);

  await press('Edit Lobby');
  await fill({ Name: 'Foyer', Group: '' });
  await press('Review');
  await shows(group('Changed'), /Name: Lobby → Foyer Group: House → none$/);
  await press('Save');
  await finish(/1 channel changed/);
  // The worked-out dvbHost is still left out.
  expect((await gateway.get('/lineup.csv')).text).not.toContain('127.0.0.1');

  await press('Add channel');
  await fill({ ...LOBBY, Channel: 2 });
  await press('Review');
  await shows(dialog, /Another channel has this destination already/);
  await press('Back');
  expect(await field('Channel').inputValue()).toBe('2');
  await press('Cancel');

  await press('Edit Foyer');
  await fill({ 'Destination port': 5000 });
  await press('Review');
  await shows(group('Moved'), /Foyer 239.1.1.1:5000 From 239.1.1.1:1234$/);
  await press('Save');
  await shows(group('To stop'), /Foyer 239.1.1.1:1234/);
  await finish(/1 channel created/);
  await shows(row('Foyer'), /^ Foyer 0 1 239.1.1.1:5000 Accepted EditForget$/);

  await press('Forget Foyer');
  await shows(dialog, /does not stop the stream/);
  await press('Forget');
  await shows(main, /No channels yet/);
  expect([...appliance.streams.keys()]).toEqual(['239.1.1.1:1234', '239.1.1.1:5000']);
  expect(errors).toEqual([]);
});

test('a double click, and a retry after a lost answer, write once', async () => {
  const { page, dialog, press, fill, shows, finish, creations } = await start();
  await press('Add channel');
  await fill(LOBBY);
  await dialog.getByRole('button', { name: 'Review' }).dblclick({ delay: 150 });
  await shows(dialog, /New 1/);
  expect(creations()).toBe(0);

  await page.route(/lineup\?planId/, (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await dialog.getByRole('button', { name: 'Save' }).dblclick();
  await shows(dialog.getByRole('alert'), /No response came/);
  await press('Try again');
  await finish(/1 channel created/);
  expect(creations()).toBe(1);
});

test('search, filters and sorting choose the rows, and Renumber numbers those', async () => {
  const { page, gateway, press, fill, finish, names, row, shows } = await start([
    channel(9, { channel: 9, number: 1, name: 'Südwest', group: 'Local' }),
    channel(10, { channel: 10, number: 2, name: 'Arte', group: 'Films' }),
    channel(11, { channel: 11, number: 3, name: 'Nord', group: 'Local' }),
    channel(12, { number: 4, name: 'Broken', card: 7 }),
  ]);
  await shows(row('Broken'), /Failed “card 7 is not in Corporate mode”/);
  await page.getByRole('searchbox').fill('local SUDW');
  await soon(names).toEqual(['Südwest']);
  await press('Show 1 channel');
  await soon(names).toEqual(['Broken']);
  await press('Show all');
  await press('Destination');
  await press('Destination');
  await soon(names).toEqual(['Broken', 'Nord', 'Arte', 'Südwest']);

  await page.getByRole('combobox', { name: 'Group' }).selectOption('Local');
  await press('Renumber');
  await fill({ 'First number': 100, Step: 10 });
  await press('Review');
  await press('Renumber');
  await finish(/2 channels changed/);
  expect((await entriesOf(gateway)).map(({ number, name }) => `${number} ${name}`)).toEqual([
    '2 Arte',
    '4 Broken',
    '100 Nord',
    '110 Südwest',
  ]);
});

test('the blank sheet can be filled in, and a bad file, a choice of sheets and a large prune are each explained', async () => {
  const { gateway, dialog, press, drop, download, shows, finish, group, creations } = await start();
  const header = (await download('Download a sheet to fill in')).trim();
  const line = (at, card) => {
    const values = { ...channel(at), card };
    return header
      .split(',')
      .map((name) => values[name] ?? '')
      .join();
  };
  const sheet = (card) =>
    Buffer.from([header, ...Array.from({ length: 12 }, (_, at) => line(at + 1, card))].join('\n'));
  await press('Import a file');
  const choose = (buffer) =>
    dialog.getByLabel('Choose a workbook').setInputFiles({ name: 'mine.csv', mimeType: 'text/csv', buffer });
  await choose(sheet('x'));
  await shows(dialog.getByRole('alert'), /Row 2, column "card"/);
  expect(creations()).toBe(0);
  await choose(sheet(0));
  await shows(group('New'), /New 12/);
  await press('Apply');
  await finish(/12 channels created/);
  expect(await download('Download CSV')).toContain('239.1.1.12');

  const rows = rowsXml([HEADER.split(','), ['One', 0, 1, '239.1.1.1', 1234]]);
  await drop('year.xlsx', zip(workbookParts({ Summer: rows, Winter: rows })));
  await dialog.getByLabel('Sheet', { exact: true }).fill('Winter');
  await press('Read this sheet');
  await dialog.getByLabel('prune').check();
  await shows(dialog, /forget 11 channels/);
  expect(await dialog.getByRole('button', { name: 'Apply' }).isDisabled()).toBe(true);
  await dialog.getByLabel('this is the right file').check();
  await press('Apply');
  await finish(/1 channel changed/);
  expect(await entriesOf(gateway)).toMatchObject([{ name: 'One' }]);
});

test('a prune does not forget what someone added after the plan was shown', async () => {
  const { gateway, dialog, drop, press, shows, group } = await start([channel(1), channel(2)]);
  await drop('a.csv', `${HEADER}\nOne,0,1,239.1.1.1,1234`);
  await dialog.getByLabel('prune').check();
  await shows(dialog, /Forgetting stops nothing/);
  await gateway.post('/lineup', [channel(3, { name: 'Late' })]);
  await press('Apply');
  await shows(dialog.getByRole('alert'), /Nothing was sent/);
  await shows(group('Not in the file'), /Late/);
  expect(await entriesOf(gateway)).toHaveLength(3);
});

test('a channel moves to another appliance, and a change that waits is edited as it is wanted', async () => {
  const { gateway } = await runHotel();
  const { page, main, press, fill, field, finish, shows, row } = await openLineup(
    `${gateway.url}/lineup.html`,
  );
  await shows(main, /^This page shows only main-house, one of 2 appliances/);
  await page.getByRole('link', { name: 'See the whole site' }).click();
  await press('Edit Channel One');
  await field('Appliance').selectOption('spa');
  await press('Review');
  await press('Save');
  await finish(/1 channel created/);
  await shows(row('Channel One'), /^2 Channel One General spa 0 1 239.1.1.2:1234 Duplicate /);

  await press('Edit News 24');
  await fill({ Channel: 9 });
  await press('Review');
  await press('Save');
  await finish(/1 channel needs attention/);
  await shows(row('News 24'), /wanted: World Report.*2 wanted: 9/);
});

test('an apply shows its progress', async () => {
  const appliance = createAppliance();
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const { gateway } = await runWithPeer(async (call) => {
    if (call.params[3] === '239.1.1.3') await held;
    return appliance.handle(call);
  });
  const { dialog, drop, press, shows, finish } = await openLineup(`${gateway.url}/lineup.html`);
  await drop('a.csv', [HEADER, ...[1, 2, 3, 4].map((at) => `TV ${at},0,1,239.1.1.${at},1234`)].join('\n'));
  await shows(dialog, /New 4/);
  await press('Apply');
  await shows(dialog, /Sent 3 of 4/);
  release();
  await finish(/4 channels created/);
});

test('any declared ledger gets its own columns and form', async () => {
  const route = {
    route: 'POST /mailboxes',
    call: 'addMailbox',
    params: [
      { name: 'user', type: 'string' },
      { name: 'plan', type: 'string', enum: ['small', 'large'] },
      { name: 'aliases', type: 'array', items: { type: 'string' }, default: [] },
    ],
    ledger: { path: '/mail/boxes', key: ['user'] },
  };
  const { peer, gateway } = await runWithPeer(() => true, { profile: 'none', routes: [route] });
  const { page, dialog, main, press, fill, field, finish, shows } = await openLineup(
    `${gateway.url}/upstreams/tv/mail/boxes.html`,
  );
  await shows(main, /No entries yet/);
  await press('Add entry');
  await dialog.getByText('More settings').click();
  await fill({ User: 'a/b c', Aliases: '["post"]' });
  await field('Plan').selectOption('large');
  await press('Review');
  await press('Save');
  await finish(/1 entry created/);
  expect(peer.calls.at(-1).params).toEqual(['a/b c', 'large', ['post']]);
  await shows(page.getByRole('table'), /Plan User State.*large a\/b c Aliases: \["post"\] Accepted/);
  expect(await page.locator('body').innerText()).not.toMatch(/channel|playlist|appliance|renumber/i);
  await press('Forget a/b c');
  await press('Forget');
  await shows(main, /No entries yet/);
});
