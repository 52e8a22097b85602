import { expect, test } from 'vitest';
import { loadConfig } from '../../gateway/config/load.js';
import { channelsToPlaylist } from '../../gateway/ledger/files/playlist.js';
import { readRows } from '../../gateway/ledger/files/read-file.js';
import { rowsToCsv } from '../../gateway/ledger/files/write-csv.js';
import { withReservation } from '../../gateway/memory/budget.js';
import { channel, entriesOf, postCsv, runWithAppliance } from '../support/appliance.js';
import { scratchFolder } from '../support/files.js';

const LIMITS = { nesting: 64, ledgerEntries: 10_000 };

function specOf(params?, labels = []) {
  const ledger = { path: '/plan', key: [params?.[0].name], labels };
  const route = {
    route: 'POST /zones',
    call: 'add',
    params,
    faults: [{ match: 'twice', status: 409 }],
    ledger,
  };
  const upstream = { url: 'http://localhost', ...(params && { profile: 'none', routes: [route] }) };
  const file = scratchFolder().write('gateway.yaml', { version: 1, upstreams: { tv: upstream } });
  return [...loadConfig({ file, env: {} }).upstreams.values()][0].ledgers[0];
}

const read = (file, specs = [specOf()]) =>
  withReservation((memory) => readRows({ bytes: Buffer.from(file) }, specs, LIMITS, memory));

/** The values of these members in each planned entry, or else what was said against the file. */
async function planner(...members) {
  const { gateway } = await runWithAppliance();
  return async (file) => {
    const { body } = await postCsv(gateway, file, '?dryRun=true');
    return body.results?.map(({ entry }) => members.map((name) => entry[name])) ?? body.detail;
  };
}

test('a destination in one cell gives host, port and RTP, and must agree with their own columns', async () => {
  const plan = await planner('destinationHost', 'destinationPort', 'useRtp');
  const cells = [
    '239.1.1.1:1234,',
    'RTP://@239.1.1.2:5004/,',
    'udp://[ff05::3]:1234,no',
    '@tv.example:1,yes',
  ];
  expect(
    await plan(`card,channel,Destination,useRtp\n${cells.map((cell) => `0,1,${cell}\n`).join('')}`),
  ).toEqual([
    ['239.1.1.1', 1234, false],
    ['239.1.1.2', 5004, true],
    ['ff05::3', 1234, false],
    ['tv.example', 1, true],
  ]);
  for (const [cell, words] of [
    ['239.1.1.1', 'Must be a host and a port'],
    ['ff05::3:1234', 'Must be a host and a port'],
    ['http://relay:4000', 'Must be a host and a port'],
    ['239.1.1.1:70000', 'Must be <= 65535'],
    ['udp://10.0.0.1@239.1.1.1:1234', 'Names a source'],
    ['rtp://239.1.1.1:1234,no', 'Disagrees with the column "use rtp"'],
  ])
    expect(await plan(`card,channel,Destination,use rtp\n0,1,${cell}`)).toContain(
      `Row 2, column "Destination": ${words}`,
    );
});

test("a data frame's index and zero fractions are read, and what may be a thousand is not", async () => {
  const plan = await planner('number', 'destinationPort', 'useRtp');
  const header = 'number;card;channel;destinationHost;destinationPort;useRtp';
  for (const index of ['', '""', 'Unnamed: 0'])
    expect(
      await plan(`${index};${header}\n0;1.0;0;1;a;1234,00;1.0\n1;;0;1;b;1234.000;FALSCH\n2;;;;;;`),
    ).toEqual([
      [1, 1234, true],
      [undefined, 1234, false],
    ]);
  for (const number of ['1.000', '1,000', '5.1'])
    expect(await plan(`${header}\n${number};0;1;a;1`)).toContain('column "number": Must be an integer');
  for (const second of ['x', '0'])
    expect(await plan(`;${header}\n0;1;0;1;a;1\n${second};2;0;1;b;1`)).toContain(
      'Row 3: Cell 1 is under no heading',
    );
  expect((await read(`;${header}\n7;1;0;1;a;1\n3;2;0;1;b;1`)).warnings).toEqual([
    expect.stringContaining('Column 1'),
  ]);
});

test('a whole number in scientific notation is read only if it shows every digit', async () => {
  const plan = await planner('channel', 'destinationPort');
  const header = 'card;channel;destinationHost;destinationPort';
  expect(await plan(`${header}\n0;1E+00;a;5.004E+03\n0;1,20e1;b;1e0`)).toEqual([
    [1, 5004],
    [12, 1],
  ]);
  for (const port of ['5.00E+03', '1.5E+00'])
    expect(await plan(`${header}\n0;1;a;${port}`)).toContain('Must be an integer');
});

test('a radio channel is marked in the playlist', async () => {
  const { gateway } = await runWithAppliance();
  await postCsv(gateway, 'name,radio,card,channel,destination\nFM,yes,0,1,a:1\nOne,,0,2,a:2\nTwo,no,0,3,a:3');
  expect((await gateway.get('/lineup.m3u')).text.match(/#EXTINF.*/g)).toEqual([
    '#EXTINF:-1 radio="true",FM',
    '#EXTINF:-1,One',
    '#EXTINF:-1,Two',
  ]);
});

test("Excel's words for true and false are read", async () => {
  const plan = await planner('useRtp', 'discardSdt');
  const pairs =
    'WAHR,FALSCH VRAI,FAUX VERDADERO,FALSO VERO,FALSO WAAR,ONWAAR PRAWDA,FAŁSZ ИСТИНА,ЛОЖЬ DOĞRU,YANLIŞ TOSI,EPÄTOSI ΑΛΗΘΕΣ,ΨΕΥΔΕΣ'.split(
      ' ',
    );
  const rows = pairs.map((pair, at) => `0,1,a:${at + 1},${pair}`);
  expect(await plan(['card,channel,destination,useRtp,discardSdt', ...rows].join('\n'))).toEqual(
    pairs.map(() => [true, false]),
  );
});

test('an empty file or one of another kind is refused as such', async () => {
  const plan = await planner();
  const playlist = '#EXTM3U\n#EXTINF:-1,Nord\nrtp://@239.1.1.1:5004\n';
  for (const file of [
    playlist,
    Buffer.from(`\ufeff${playlist}`, 'utf16le'),
    '[playlist]\nFile1=udp://@239.1.1.1:1',
  ])
    expect(await plan(file)).toContain('This is a playlist, which lacks the card and channel');
  expect(await plan('')).toContain('The file is empty');
});

test('a site has the columns of all its ledgers, and their own names win', async () => {
  const zone = { name: 'zone', type: 'string' };
  const specs = [
    specOf([zone, { name: 'gain', type: 'int' }]),
    specOf([zone], [{ name: 'floor', type: 'int' }]),
  ];
  const csv = rowsToCsv(specs, [{ upstream: 'b', values: { zone: 'hall', floor: 2 } }], true);
  expect(String(csv)).toBe('upstream,zone,gain,floor\r\nb,hall,,2\r\n');
  expect((await read(csv, specs)).rows).toMatchObject([
    { upstream: 'b', values: { zone: 'hall', floor: '2' } },
  ]);
  await expect(read('gain,floor\n1,2', specs)).rejects.toThrow(/^Row 1: The column "zone" is missing.$/);

  const own = [specOf([zone, { name: 'upstream', type: 'string' }])];
  const [row] = (await read('zone,upstream\nhall,b', own)).rows;
  expect([row.upstream, row.values]).toEqual([undefined, { zone: 'hall', upstream: 'b' }]);
});

test('a listed entry asks for what is wanted', async () => {
  const entry = { upstream: 'b', name: 'News', dvbHost: 'x', ...channel(1), state: 'created' };
  const entries = [{ ...entry, wanted: { name: null, dvbHost: null, channel: 41 } }];
  const [row] = (await read(JSON.stringify({ entries, warnings: [] }))).rows;
  expect(row).toMatchObject({ upstream: 'b', isListed: true, errors: [] });
  expect(row.values).toEqual({ name: null, ...channel(1, { channel: 41 }) });
});

test('a ledger of one column takes its own export', async () => {
  const specs = [specOf([{ name: 'zone', type: 'string' }])];
  const zones = ['hall', 'id,state', 'id|state', 'zone', 'a;b', ''];
  const csv = rowsToCsv(
    specs,
    zones.map((zone) => ({ upstream: 'a', values: { zone } })),
    false,
  );
  expect((await read(csv, specs)).rows.map(({ values }) => values.zone)).toEqual(zones);
});

test('no piece of an exported cell is a formula, wherever a spreadsheet splits it', async () => {
  const { gateway } = await runWithAppliance();
  const names = ['News;=1+1;', 'a\t@b', 'a\n-1', 'a|+1', 'a; "=1"', "a;'=1"];
  await gateway.post(
    '/lineup',
    names.map((name, at) => channel(at, { name })),
  );
  const { text } = await gateway.get('/lineup.csv');
  expect(text.split(/[;|\t\n]/).filter((piece) => /^[" ]*[=+\-@]/.test(piece))).toEqual([]);
  const fresh = (await runWithAppliance()).gateway;
  await postCsv(fresh, text);
  expect((await entriesOf(fresh)).map(({ name }) => name)).toEqual(names);
});

test('a long YAML list is read in parts that share their anchors and count their lines', async () => {
  const rows = Array.from(
    { length: 600 },
    (_, at) => `  - <<: *first\n    notes: |\n      - a dash\n    channel: ${at}\n`,
  );
  const yaml = `entries:\n  - &first { card: 1, channel: 7 }\n${rows.join('')}`;
  const { rows: all } = await read(yaml.replaceAll('\n', '\r\n'));
  expect([all.length, all[600].values]).toEqual([601, { card: '1', channel: '599', notes: '- a dash\n' }]);
  await expect(read(`${yaml}  - { card: 1, card: 2 }`)).rejects.toThrow(
    'Line 2403: Invalid YAML: Map keys must be unique',
  );
});

test('the playlist has guide ids, logos, whole names and sources', () => {
  const playlist = { host: 'host', port: 'port' };
  const lines = (settings, host, labels = {}) =>
    String(channelsToPlaylist([{ playlist, settings, fields: { host, port: 1234 }, labels }])).split('\n');
  const labels = {
    name: 'Rock, Pop - Nord-Ost',
    tvgId: 'rock.example',
    logo: 'http://logos.example/a b.png?w=1,2&t="x"',
    notes: 'n',
  };
  expect(lines({}, '239.1.1.1', labels)[1]).toBe(
    '#EXTINF:-1 tvg-id="rock.example" tvg-logo="http://logos.example/a%20b.png?w=1%2C2&t=%22x%22",Rock\u201a Pop \u2013 Nord-Ost',
  );
  for (const [settings, host, address] of [
    [{ source: '10.0.0.1' }, '232.1.1.1', 'udp://10.0.0.1@232.1.1.1:1234'],
    [{ source: 'fd00::1' }, 'ff3e::1', 'udp://[fd00::1]@[ff3e::1]:1234'],
    [{ source: '10.0.0.1' }, '192.168.1.31', 'udp://@192.168.1.31:1234'],
    [
      { source: '10.0.0.1', udpxy: 'http://relay/udp/' },
      '232.1.1.1',
      'http://relay/udp/10.0.0.1@232.1.1.1:1234',
    ],
    [{ udpxy: 'http://udp' }, '232.1.1.1', 'http://udp/udp/232.1.1.1:1234'],
  ])
    expect(lines(settings, host)[2]).toBe(address);
});
