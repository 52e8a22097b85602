import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { channel, entriesOf, postCsv, resultsOf, runWithAppliance } from '../support/appliance.js';
import { SEED } from '../support/arbitraries.js';
import { expectProblem } from '../support/client.js';
import { projectPath } from '../support/files.js';
import { withUpstream } from '../support/gateway.js';

const SAMPLE = readFileSync(projectPath('config/lineup.csv'), 'utf8');
const HEADER = 'name,card,channel,destinationHost,destinationPort\n';

const CHANNELS = [
  [1, 'Channel One', 'News', 0, 0, '239.1.1.1', 1234, false],
  [2, 'Channel Two', 'General', 0, 1, '239.1.1.2', 1234, false],
  [3, 'Südwest Regional', 'General', 0, 2, '239.1.1.3', 1234, false],
  [4, 'News 24', 'News', 1, 0, '239.1.1.4', 1234, false],
  [5, 'Music, Mix & More', 'Music', 1, 1, '239.1.1.5', 5004, true],
];
const NAMES = SAMPLE.split('\n')[0].split(',');
const joined = (separator, cell = String) =>
  [NAMES, ...CHANNELS].map((row) => row.map(cell).join(separator)).join('\r\n');
const withHeader = (change) => SAMPLE.replace(/.*/, change);

const FORMS = {
  'as it ships': SAMPLE,
  'with a BOM and CRLF': `\ufeff${SAMPLE.replaceAll('\n', '\r\n')}`,
  'with CR alone, and Ctrl-Z': `${SAMPLE.replaceAll('\n', '\r')}\x1a`,
  'in windows-1252': Buffer.from(SAMPLE, 'latin1'),
  'as Unicode text': Buffer.from(`\ufeff${joined('\t')}`, 'utf16le'),
  'in big-endian UTF-16': Buffer.from(SAMPLE, 'utf16le').swap16(),
  'with semicolons': joined(';'),
  'with a sep= line': `sep=~\r\n${joined('~')}`,
  'with every cell quoted and padded': joined(' , ', (cell) => `" ${cell} "`),
  'with TRUE and FALSE': SAMPLE.replaceAll(',no', ',FALSE').replace(',yes', ',TRUE'),
  'with empty cells for defaults': SAMPLE.replaceAll(',no', ','),
  'with short rows': SAMPLE.replaceAll(',no', ''),
  "with the vendor's names in capitals": withHeader((line) => line.replace(/[A-Z]/g, '_$&').toUpperCase()),
  'with spaces in its names': withHeader((line) => line.replace(/[A-Z]/g, ' $&')),
  'with a title and empty rows': `"Hotel ""Seeblick"", TV",,\nName,2026\n\n,,,\n${SAMPLE.replaceAll('\n', '\n,,,,,,,\n\n')}`,
  'with empty columns around it': SAMPLE.replace(/.+/g, ',$&,,'),
};

test('the sample gives the same entries in every form that it is saved in', async () => {
  const { gateway } = await runWithAppliance();
  for (const [form, file] of Object.entries(FORMS)) {
    const { body } = await postCsv(gateway, file, '?dryRun=true');
    expect(body.results?.map(({ entry }) => NAMES.map((name) => entry[name])) ?? body, form).toEqual(
      CHANNELS,
    );
    expect(body.warnings, form).toEqual(
      form === 'in windows-1252' ? [expect.stringContaining('"Südwest" in row 4')] : [],
    );
  }
});

test('each mistake is named with its row, column and cause, and nothing is sent', async () => {
  const { peer, gateway } = await runWithAppliance({}, { limits: { ledgerEntries: 5 } });
  const mistakes = [
    [
      `Title\n\n${HEADER}"two\nlines",0,1,a,1\nb,0,1,b,70000\nc,,1.5,c,1`,
      [
        /^Row 5, column "destinationPort": .*65535/,
        /^Row 6, column "card": Is required/,
        /^Row 6, column "channel": Must be an integer/,
      ],
    ],
    [
      'Card;Channel;Destination Host;destination_port;use rtp\n0;1;a;1.234;maybe',
      [/"destination_port": Must be an integer/, /"use rtp": Must be true or false/],
    ],
    [`${HEADER}a,0,1,a,1\nb,0,1,A,1`, [/^Row 3, column "destinationHost": Has the same .* as row 2/]],
    [HEADER.replace('name', 'nmae'), [/^Row 1, column "nmae": Is not a known column. Did you mean "name"/]],
    [HEADER.replace('card', 'Name'), [/column "Name": Is there twice/, /"card" is missing/]],
    [`${HEADER}News, Sport,0,1,a,1`, [/^Row 2: Cell 6 is under no heading/]],
    [`${HEADER}"News,0,1,a,1\n"Two",0,1,b,1`, [/^Row 2.*quote is not closed/]],
    [`${HEADER}9" Dish,0,1,c,1\n"News,0,1,a,1\nTwo",0,1,b,1`, [/^Row 3.*quote is not closed/]],
    [`a,0,1,a,1\n${HEADER}`, [/^Row 1 looks like data, but the header is in row 2/]],
    ['a,0,1,a,1', [/^No row names the columns/]],
    [HEADER + 'a,0,1,a,1\n'.repeat(50_000), [/more than 5 rows \(limits.ledgerEntries\)/]],
    [Buffer.from('PK\x03\x04\x14\x00'), [/workbook is damaged/]],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), [/workbook is damaged/]],
    [
      Buffer.concat([Buffer.from(`${HEADER}ü,0,1,a,1\n`), Buffer.from('ü,0,1,b,1', 'latin1')]),
      [/^Row 2: .*neither all UTF-8/],
    ],
    [
      Buffer.from(`${HEADER}\xcf\xe5\xf0\xe2\xfb\xe9,0,1,a,1`, 'latin1'),
      [/^Row 2: .*neither all UTF-8 nor all windows-1252/],
    ],
    ['\n \n', [/empty/]],
  ];
  for (const [file, patterns] of mistakes) {
    const { errors } = expectProblem(await postCsv(gateway, file), 422, 'validation-failed');
    expect(errors.map(({ detail }) => detail)).toEqual(
      patterns.map((pattern) => expect.stringMatching(pattern)),
    );
  }
  expect(
    (
      await gateway.post('/lineup', `[${JSON.stringify(channel(1))}, 3, {"card": 0, "card": 1, "colour": 1}]`)
    ).body.errors.map(({ pointer }) => pointer),
  ).toEqual(['/1', '/2/colour', '/2/card', '/2/channel', '/2/destinationHost', '/2/destinationPort']);
  expect(
    expectProblem(
      await gateway.post('/lineup', SAMPLE, { 'content-type': 'text/plain' }),
      415,
      'unsupported-media-type',
    ).detail,
  ).toContain('text/csv');
  expect([peer.calls, await entriesOf(gateway)]).toEqual([[], []]);
});

test('YAML keeps a name as text, a listing can be applied, and an empty cell takes a label off', async () => {
  const { gateway } = await runWithAppliance();
  const yaml =
    '- { name: 24, group: No, card: 0, channel: 1, destination_host: 239.1.1.1, destination_port: 1234, use_rtp: yes }';
  await gateway.post('/lineup', yaml, { 'content-type': 'application/yaml' });
  expect(await entriesOf(gateway)).toMatchObject([{ name: '24', group: 'No', useRtp: true }]);
  expect(resultsOf(await gateway.post('/lineup', (await gateway.get('/lineup')).body))).toEqual(['present']);
  await postCsv(gateway, `useRtp,${HEADER}yes,,0,1,239.1.1.1,1234`);
  expect((await entriesOf(gateway)).map(({ name, group }) => [name, group])).toEqual([[undefined, 'No']]);
});

const awkwardText = fc
  .array(fc.constantFrom(...'=+-@\'",;\t\r\n ü😀a', 'tvg-logo="x"', '#EXTINF', '\u2028', '\u00a0'), {
    minLength: 1,
    maxLength: 6,
  })
  .map((parts) => parts.join(''));

test('any label comes back from the CSV unchanged, runs as no formula, and adds nothing to the playlist', async () => {
  const { gateway } = await runWithAppliance();
  const rows = fc
    .sample(fc.tuple(awkwardText, awkwardText, awkwardText), { seed: SEED, numRuns: 250 })
    .map(([name, group, netsinkLocation], index) =>
      channel(index, { number: index + 1, name, group, netsinkLocation }),
    );
  await gateway.post('/lineup', rows);

  const { text, headers } = await gateway.get('/lineup.csv');
  expect(headers['content-type']).toBe('text/csv; charset=utf-8');
  const cells = [...text.matchAll(/"((?:[^"]|"")*)"|([^,;\t\r\n]+)/g)].map(
    ([, quoted, bare]) => quoted ?? bare,
  );
  expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
  const fresh = (await runWithAppliance()).gateway;
  await postCsv(fresh, text);
  expect(await entriesOf(fresh)).toMatchObject(rows);

  const [first, ...lines] = (await gateway.get('/lineup.m3u')).text.trimEnd().split(/[\r\n\u2028]/);
  expect([first, lines.length]).toEqual(['#EXTM3U', 500]);
  lines.forEach((line, at) =>
    expect(line).toMatch(
      at % 2 ? /^udp:\/\/@[\d.]+:1234$/ : /^#EXTINF:-1 tvg-chno="\d+"(?: group-title="[^",]+")?,[^"]+$/,
    ),
  );
});

test('the playlist has what is not failed, in the form that players and udpxy take', async () => {
  const { gateway } = await runWithAppliance();
  const rows = [
    channel(1, { name: 'Channel One', number: 1, group: 'News' }),
    channel(2, { destinationHost: 'ff3e::1', useRtp: true }),
    channel(3, { card: 2 }),
  ];
  await gateway.post('/lineup', rows);
  const lines = [
    '#EXTM3U',
    '#EXTINF:-1 tvg-chno="1" group-title="News",Channel One',
    'udp://@239.1.1.1:1234',
    '#EXTINF:-1,[ff3e::1]:1234',
    'rtp://@[ff3e::1]:1234',
    '',
  ];
  expect((await gateway.get('/lineup.m3u')).text).toBe(lines.join('\n'));
  await gateway.reload(withUpstream(gateway.config, { playlist: { udpxy: 'http://relay:4000/' } }));
  expect((await gateway.get('/lineup.m3u')).text.match(/^http.*/gm)).toEqual([
    'http://relay:4000/udp/239.1.1.1:1234',
    'http://relay:4000/rtp/[ff3e::1]:1234',
  ]);
});
