import { expect, test } from 'vitest';
import { entriesOf, postCsv, resultsOf, runWithAppliance } from '../support/appliance.js';
import { rowsXml, workbookParts, zip } from '../support/workbooks.js';

const ROWS = [
  ['Pos.', 'Sender', 'Tuner', 'Programme', 'Multicast', 'Dish'],
  [1, 'Nord', 0, 4, 'rtp://239.1.1.1:5004', 'East'],
  [2, 'Süd', 1, 5, '239.1.1.2:1234', 'West'],
];
const MAPPINGS = [
  'pos.=number',
  'SENDER=Name',
  'Tuner=card',
  'Programme=channel',
  'Multi cast=destination',
  'Dish=',
];
const query = (mappings) => `?${new URLSearchParams(mappings.map((mapping) => ['column', mapping]))}`;

test.each([
  ['CSV', `Hotel, spring\n\n${ROWS.map((row) => row.join(';')).join('\n')}`],
  ['a workbook', zip(workbookParts({ TV: rowsXml([['Hotel', 'spring'], [], ...ROWS]) }))],
])('unknown headings in %s are refused with what it takes to map them', async (_, file) => {
  const { gateway, appliance } = await runWithAppliance();
  const { status, body } = await postCsv(gateway, file, query(['Dish=', 'Tuner=card']));
  expect(status).toBe(422);
  expect(body.detail).toContain(
    "--column 'Pos.=' --column 'Sender=' --column 'Programme=' --column 'Multicast=' (",
  );
  expect(body.header).toEqual({
    headings: [
      { heading: 'Pos.', samples: ['1', '2'] },
      { heading: 'Sender', samples: ['Nord', 'Süd'] },
      { heading: 'Tuner', samples: ['0', '1'], column: 'card' },
      { heading: 'Programme', samples: ['4', '5'] },
      { heading: 'Multicast', samples: ['rtp://239.1.1.1:5004', '239.1.1.2:1234'] },
      { heading: 'Dish', samples: ['East', 'West'], column: '' },
    ],
    missing: ['channel', 'destinationHost', 'destinationPort'],
    columns: expect.arrayContaining(['name', 'destination', 'upstream']),
  });
  expect((await postCsv(gateway, file)).body.header.headings).toHaveLength(6);
  expect(appliance.streams.size).toBe(0);

  expect(resultsOf(await postCsv(gateway, file, query(MAPPINGS)))).toEqual(['created', 'created']);
  expect(await entriesOf(gateway)).toMatchObject([
    { number: 1, name: 'Nord', card: 0, channel: 4, destinationPort: 5004, useRtp: true },
    { number: 2, name: 'Süd', card: 1, channel: 5, destinationPort: 1234, useRtp: false },
  ]);
});

test("a mapping wins over a column's own name, and works for JSON too", async () => {
  const { gateway } = await runWithAppliance();
  const mappings = query(['Channel=name', 'a=b=channel']);
  await postCsv(gateway, 'Channel,card,a=b,destination\nNord,0,7,a:1', mappings);
  await gateway.post(`/lineup${mappings}`, [{ Channel: 'Süd', card: 0, 'a=b': 8, destination: 'a:2' }]);
  expect(await entriesOf(gateway)).toMatchObject([
    { name: 'Nord', channel: 7 },
    { name: 'Süd', channel: 8 },
  ]);
});

test('a mistaken mapping is refused, and an error in a cell names the heading of the file', async () => {
  const { gateway } = await runWithAppliance();
  const file = "card,channel,destination,Owner's\n0,1,a:1,x";
  for (const [mappings, words] of [
    [[], "--column 'Owner'\\''s='"],
    [["Owner's"], 'has no "="'],
    [["Owner's=nmae"], 'names no column. Did you mean "name"?'],
    [["Owner's=name", "owner's="], 'contradicts an earlier one'],
    [["Owner's=card"], 'Is there twice'],
    [["Owner's=number"], `Row 2, column "Owner's": Must be an integer`],
  ])
    expect((await postCsv(gateway, file, query(mappings))).body.detail).toContain(words);
});

test('Appliance is another name for upstream', async () => {
  const { gateway } = await runWithAppliance();
  const { body } = await postCsv(gateway, 'Appliance,card,channel,destination\nelsewhere,0,1,a:1');
  expect(body.detail).toMatch(/^Row 2, column "Appliance": /);
});
