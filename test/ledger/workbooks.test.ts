import { expect, test } from 'vitest';
import { entriesOf, postCsv, runWithAppliance, warningsOf } from '../support/appliance.js';
import { rowsXml, workbookParts, zip } from '../support/workbooks.js';

// Each workbook costs a process, so the cases that need no XML of our own are in test/interop/ledger/workbooks.test.ts.

const NAMES = ['name', 'card', 'channel', 'destinationHost', 'destinationPort'];
const ERROR = { xml: ' t="e"><f>NA()</f><v>#N/A</v></c>' };

const sheetNamed = (name) => rowsXml([['Title'], NAMES, [name, 0, 1, 'a', 1]]);

/** A workbook of these sheets, with one piece of its XML replaced. */
function book(sheets, from = '', to = '') {
  const parts = Object.entries(workbookParts(sheets));
  return zip(Object.fromEntries(parts.map(([name, xml]) => [name, xml.replace(from, to)])));
}

/** Gives these members of each planned entry, or else the reasons for the refusal. */
async function planner(...members) {
  const { gateway } = await runWithAppliance();
  return async (file, query = '') => {
    const { body } = await postCsv(gateway, file, `?dryRun=true${query}`);
    const reasons = body.errors?.map(({ detail }) => detail).join('\n');
    return reasons ?? body.results.map(({ entry }) => members.map((name) => entry[name]));
  };
}

test('a cell gives its value, or says why it has none', async () => {
  const plan = await planner('name', 'card', 'destinationPort');
  const rows = rowsXml([
    [...NAMES, 'Spare'],
    [24, { xml: '><f>0+1</f><v>1E+00</v></c>' }, 1, 'a', { xml: '><v>1.234E3</v></c>' }, ERROR, ERROR],
    [],
    ['Süd &amp; 日本 &#128250;&#x20BB7;', 0, 1, 'b', 1],
  ]);
  const rest = `<!-- <row r="9"><c r="A9"><v>9</v></c></row> -->
    <row><c t="s"><v>0</v></c><c><v>0</v></c><c><v>1</v></c><c t="str"><v>c</v></c><c><v>2</v></c></row>
    <row r="1048576"><c r="XFD1048576" s="1"/></row>`;
  const file = book({ TV: rows + rest, Other: rowsXml([[ERROR]]) });
  expect(await plan(Buffer.concat([file, Buffer.from('\r\n')]), '&column=Spare=')).toEqual([
    ['24', 1, 1234],
    ['Süd & 日本 📺𠮷', 0, 1],
    ['Shared', 0, 2],
  ]);

  const flaws = [
    [ERROR.xml, 'Holds the error #N/A'],
    ['><f>A1</f><v/></c>', 'Is a formula whose value was not saved'],
    [' s="1"><v>46000</v></c>', 'Is a date'],
    ['><v>9007199254740993</v></c>', 'Has more digits than a workbook keeps'],
  ];
  const flawed = flaws.map(([xml], at) => [{ xml }, 0, 1, 'a', at + 1]);
  expect((await plan(book({ TV: rowsXml([NAMES, ...flawed]) }))).split('\n')).toEqual(
    flaws.map(([, words], at) => expect.stringContaining(`Row ${at + 2}, column "name": ${words}`)),
  );
});

test('a merged cell counts for each row that it covers, and hidden rows count with a warning', async () => {
  const { gateway } = await runWithAppliance();
  const rows = rowsXml([
    ['A title across the table'],
    ['group', 'card', 'channel', 'destination', 'useRtp'],
    ['News', 0, 1, 'a:1', true],
    [null, 0, 2, 'a:2'],
    [],
    [null, 0, 3, 'a:3'],
    [null, 0, 4, 'a:4'],
  ]).replace(/<row r="[456]"/g, '$& hidden="1"');
  const merges = ['A1:E1', 'A3:A6', 'E3:E4'].map((range) => `<mergeCell ref="${range}"/>`).join('');
  const answer = await postCsv(
    gateway,
    book({ TV: rows }, '</sheetData>', `$&<mergeCells>${merges}</mergeCells>`),
  );
  expect(warningsOf(answer)).toEqual([expect.stringContaining('2 rows are hidden')]);
  expect((await entriesOf(gateway)).map(({ group, useRtp }) => [group, useRtp])).toEqual([
    ['News', true],
    ['News', true],
    ['News', false],
    [undefined, false],
  ]);
});

test('the sheet is the visible one with the header, or the one that is named', async () => {
  const plan = await planner('name');
  const two = {
    Notes: rowsXml([['name', 'notes']]),
    Empty: '',
    Old: sheetNamed('old'),
    New: sheetNamed('new'),
  };
  expect(await plan(book(two))).toContain('Several sheets have the header, or most of it: "Old", "New"');
  expect(await plan(book(two), '&sheet=x')).toContain(
    'There is no sheet "x". The sheets are "Notes", "Empty"',
  );

  const renamed = { Old: sheetNamed('old'), New: sheetNamed('new').replace('destinationPort', 'Port') };
  const hidden = book(renamed, 'name="Old"', '$& state="hidden"');
  expect(await plan(hidden)).toMatch(
    /column "Port": Is not a known column.*the sheet "New".*"Old" \(hidden\)/s,
  );
  expect(await plan(hidden, '&column=Port=destinationPort')).toEqual([['new']]);
  expect(await plan(hidden, '&sheet=old')).toEqual([['old']]);
});

test('a sheet with one wrong heading is not passed over, nor a header under group headings', async () => {
  const plan = await planner('name');
  const table = (name, last) =>
    rowsXml([
      ['name', 'card', 'channel', last],
      [name, 0, 1, 'a:1'],
    ]);
  const Old = table('Last year', 'destination');
  expect(await plan(book({ New: table('This year', 'Destinaton'), Old }))).toContain(
    'most of it: "New", "Old"',
  );
  const Rooms = rowsXml([['Room', 'Channel', 'Destination']]);
  expect(await plan(book({ Rooms, Old }))).toEqual([['Last year']]);
  const grouped = rowsXml([['Channel', 'Source', 'Destination'], NAMES, ['One', 0, 1, 'a', 1]]);
  expect(await plan(book({ TV: grouped }))).toEqual([['One']]);
  const twoTables = 'card,channel,Destinaton\n0,1,a:1\ncard,channel,destination\n0,2,a:2';
  expect(await plan(twoTables)).toContain('"Destinaton": Is not a known column');
});

test('a damaged workbook, a bomb and a Numbers file are each refused as what they are', async () => {
  const plan = await planner();
  const stored = zip(workbookParts({ TV: rowsXml([NAMES, ['a', 0, 1, 'a', 1234]]) }), 0);
  stored.write('1235', stored.indexOf('1234'));
  expect(await plan(stored)).toContain('damaged: a checksum is wrong');
  expect(await plan(book({ TV: ' '.repeat(33 << 20) }))).toContain(
    'too large: it unpacks to more than 32 MiB',
  );
  expect(await plan(zip({ 'Index/Document.iwa': '' }))).toContain('This is a Numbers file');
});
