import { expect, test } from 'vitest';
import { entriesOf, runWithAppliance } from '../../support/appliance.js';
import { rowsXml, workbookParts, zip } from '../../support/workbooks.js';
import { photograph } from '../browser.js';
import { openLineup } from './operator.js';

const ROWS = [
  ['Pos.', 'Sender', 'Tuner', 'Programme', 'Multicast', 'Dish'],
  [1, 'Nord', 0, 4, 'rtp://239.1.1.1:5004', 'East'],
  [2, 'Süd', 0, 5, 'rtp://239.1.1.2:5004', 'East'],
  [3, '<b>West</b>', 1, 6, 'rtp://239.1.1.3:5004', 'West'],
];
const CSV = ROWS.join('\n');
const CHOICES = {
  'Pos.': 'Number',
  Sender: 'Name',
  Tuner: 'Card',
  Programme: 'Channel',
  Multicast: 'Destination (host and port)',
  Dish: 'Ignore this column',
};

async function start() {
  const running = await runWithAppliance();
  const operator = await openLineup(`${running.gateway.url}/lineup.html`);
  async function choose(choices) {
    for (const [heading, label] of Object.entries(choices))
      await operator.field(heading).selectOption({ label });
    await operator.press('Show the plan');
  }
  return { ...running, ...operator, choose };
}

test('a file with headings of its own becomes running streams, and the choices are remembered', async () => {
  const { gateway, appliance, page, dialog, drop, choose, field, press, shows, group, finish, errors } =
    await start();
  await drop('mine.csv', CSV);
  await shows(dialog, /Sender Nord · Süd · <b>West<\/b>.*Still needed: Card, Channel, Destination host/);
  await photograph(page, 'headings');

  // A wrong choice is reported by its row, and can be corrected in place.
  await choose({ ...CHOICES, 'Pos.': 'Name', Sender: 'Number' });
  await shows(dialog.getByRole('alert'), /Row 2, column "Sender": Must be an integer/);
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await dialog.evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth)).toBe(0);
  await photograph(page, 'headings-phone');
  await choose(CHOICES);
  await shows(group('New'), /New 3/);
  await press('Back');
  expect(await field('Sender').inputValue()).toBe('name');
  expect(appliance.streams.size).toBe(0);
  await press('Show the plan');
  await press('Apply');
  await finish(/3 channels created/);
  expect(appliance.streams.size).toBe(3);
  expect((await entriesOf(gateway))[1]).toMatchObject({ number: 2, name: 'Süd', channel: 5, useRtp: true });

  await page.reload();
  await drop('next-year.csv', CSV.replace('Sender', 'SENDER').replace('Nord', 'Nord HD'));
  await shows(dialog, /SENDER/);
  await press('Show the plan');
  await shows(dialog, /Name: Nord → Nord HD/);
  expect(errors).toEqual([]);
});

test('if the wrong sheet is offered, another can be named and then mapped', async () => {
  const { page, dialog, drop, choose, fill, press, shows, group } = await start();
  await drop(
    'mine.xlsx',
    zip(workbookParts({ Staff: rowsXml([['name', 'notes']]), TV: rowsXml(ROWS.slice(0, 3)) })),
  );
  await shows(dialog, /the sheet "Staff".*"TV"/);
  await photograph(page, 'headings-sheet');
  await fill({ Sheet: 'TV' });
  await press('Read this sheet');
  await choose(CHOICES);
  await shows(group('New'), /New 2/);
});
