import { expect, test } from 'vitest';
import { runWithAppliance } from '../../support/appliance.js';
import { runHotel, SHEET } from './hotel.js';
import { inspect } from './inspect.js';
import { openLineup, soon } from './operator.js';

test('the table and each dialog pass axe, and fit', async () => {
  const { page, dialog, main, press, fill, drop, shows } = await openLineup((await runHotel()).address);
  await shows(main, /Failed.*Change waiting/);
  await inspect(page, 'table');

  await press('Edit Channel One');
  await dialog.getByText('More settings').click();
  await fill({ 'Destination port': 0 });
  await press('Review');
  await shows(dialog, /Must be/);
  await inspect(page, 'edit');
  await press('Cancel');

  await drop(
    'summer.csv',
    SHEET.replace('0,1,239.1.1.2', '0,9,239.1.1.2')
      .replace('6,Calm Waters', '5,Quiet Hours')
      .replace('239.1.1.5', '239.1.1.9'),
  );
  await shows(dialog, /Not in the file/);
  await inspect(page, 'plan');
  await press('Apply');
  await shows(dialog, /Done/);
  await inspect(page, 'outcome');
  await press('Close');

  for (const [button, text] of [
    ['History', /Created/],
    ['Playlist', /Copy/],
    ['Import a file', /Choose/],
  ]) {
    await press(button);
    await shows(dialog, text);
    await inspect(page, button.split(' ')[0].toLowerCase());
    await page.keyboard.press('Escape');
    await dialog.waitFor({ state: 'detached' });
  }
});

test('so do the first two screens, and from there all of it works by keyboard', async () => {
  const { gateway } = await runWithAppliance(
    {},
    { auth: { apiKeys: [{ name: 'operator', key: 'open-sesame', scopes: ['read', 'write'] }] } },
  );
  const { page, main, dialog, shows, names } = await openLineup(`${gateway.url}/lineup.html`);
  const { keyboard } = page;
  const focused = () =>
    page.evaluate(() => {
      const element = document.activeElement;
      return element.ariaLabel ?? element.labels?.[0]?.textContent ?? element.textContent;
    });
  async function tabTo(name) {
    // A new step takes the focus once it has been painted.
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done, 50))));
    for (let tabs = 0; !(await focused()).startsWith(name); tabs++) {
      if (tabs > 40) throw new Error(`Tab never reaches "${name}".`);
      await keyboard.press('Tab');
    }
  }
  async function enter(name, thenShown) {
    await tabTo(name);
    await keyboard.press('Enter');
    await shows(page.locator('body'), thenShown);
  }
  const type = (name, text) => tabTo(name).then(() => keyboard.type(text));

  await shows(main, /Sign in/);
  await inspect(page, 'sign-in');
  await keyboard.type('open-sesame\n');
  await shows(main, /No channels yet/);
  await inspect(page, 'empty');

  await enter('Add channel', /More settings/);
  for (const [name, text] of Object.entries({
    Name: 'One',
    Card: '0',
    Channel: '1',
    'Destination host': '239.1.1.1',
  }))
    await type(name, text);
  await type('Destination port', '1234\n');
  await shows(dialog, /New 1/);
  await enter('Save', /Done/);
  await keyboard.press('Escape');
  await soon(focused).toBe('Add channel');

  // Early, as a key press can overtake the browser's being told to report the chooser.
  const chooser = page.waitForEvent('filechooser');
  await enter('Import a file', /Choose a workbook/);
  await tabTo('Choose a workbook');
  await keyboard.press('Space');
  await (
    await chooser
  ).setFiles({
    name: 'a.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from('name,card,channel,destination\nAlpha,0,2,239.1.1.2:1234'),
  });
  await shows(dialog, /New 1/);
  await enter('Apply', /Done/);
  await enter('Close', /Alpha/);

  await tabTo('Name');
  await keyboard.press('Enter');
  await soon(names).toEqual(['Alpha', 'One']);

  await enter('Edit One', /More settings/);
  await type('Group', 'News\n');
  await shows(dialog, /News/);
  await enter('Save', /Done/);
  await enter('Close', /News/);

  await enter('Renumber', /First number/);
  await keyboard.type('0\n');
  await shows(dialog, /Back/);
  await enter('Renumber', /Done/);
  await keyboard.press('Escape');
  await soon(focused).toBe('Renumber');

  await enter('Restore', /as after a reboot/);
  await enter('Restore', /Done/);
  await keyboard.press('Escape');
  await enter('History', /Changed/);
  await keyboard.press('Escape');
  await soon(focused).toBe('History');

  await enter('Forget Alpha', /does not stop/);
  await keyboard.press('Tab');
  await keyboard.press('Enter');
  await soon(names).toEqual(['One']);
  // The button that had the focus has gone with its row, and Tab goes on from the table.
  await keyboard.press('Tab');
  expect(await page.evaluate(() => document.activeElement.closest('table') !== null)).toBe(true);
});
