import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CFB } from '@e965/xlsx';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { warningsOf } from '../../support/appliance.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { startPeer } from '../../support/peer.js';
import { runProcess, serveCli } from '../../support/processes.js';
import { zip } from '../../support/workbooks.js';

const ENTRIES = [
  ['Süd 日本', 'News', '2026-03-04T05:06:07'],
  ['hidden', 'News', '2026-03-29T02:30:00'],
  ['last', 'Film', '1999-12-31T23:59:59'],
];

async function start() {
  const folder = scratchFolder();
  const script = projectPath('test/interop/ledger/write-workbooks.py');
  expect(await runProcess('/usr/bin/python3', [script], { cwd: folder.path })).toMatchObject({
    status: 0,
    stderr: '',
  });
  const peer = await startPeer(() => 1);
  const route = {
    route: 'POST /events',
    call: 'add',
    params: [
      { name: 'key', type: 'string' },
      { name: 'at', type: 'dateTime' },
    ],
    faults: [{ match: 'twice', status: 409 }],
    ledger: { path: '/plan', key: ['key'], labels: [{ name: 'group', type: 'string' }] },
  };
  const tv = { url: peer.url, profile: 'none', routes: [route], ...QUIET };
  // A workbook's times have no zone. One of them does not exist in this zone, whose clocks go forward that night.
  const gateway = await serveCli(['serve', '--config', folder.write('g.yaml', { upstreams: { tv } })], {
    TZ: 'Europe/Berlin',
  });
  const post = (bytes, query) =>
    gateway.post(`/plan${query}`, bytes, { 'content-type': 'application/octet-stream' });
  return { gateway, peer, post, read: (file) => readFileSync(join(folder.path, file)) };
}

const entriesOf = ({ body }) =>
  body.results?.map(({ entry }) => [entry.key, entry.group, entry.at]) ?? body.detail;

/** A copy of an archive, with one of its parts changed. */
function edit(archive, name, change) {
  const parts = unzipSync(archive);
  const changed = change(strFromU8(parts[name]));
  expect(changed).not.toBe(strFromU8(parts[name]));
  return zip({ ...parts, [name]: changed });
}

test('every format gives the visible sheet, its merged cells, its hidden rows and its times', async () => {
  const { gateway, post, read } = await start();
  const files = ['1900.xlsx', '1904.xlsx', 'iso.xlsx', 'iso-1904.xlsx', '1900.xls', '1904.xls', 'book.ods'];
  for (const file of files) {
    const answer = await post(read(file), '?dryRun=true');
    expect(entriesOf(answer), file).toEqual(ENTRIES);
    expect(warningsOf(answer), file).toEqual([expect.stringContaining('1 row is hidden')]);
  }
  for (const spelling of ['"true"', "' on '"]) {
    const file = edit(read('1904.xlsx'), 'xl/workbook.xml', (xml) =>
      xml.replace('date1904="1"', `date1904=${spelling}`),
    );
    expect(entriesOf(await post(file, '?dryRun=true')), spelling).toEqual(ENTRIES);
  }
  expect(entriesOf(await post(read('book.ods'), '?dryRun=true&sheet=Old'))).toEqual([
    ['old', 'Old', '2020-01-01T00:00:00'],
  ]);
  const shape = '<draw:g><draw:g/><draw:g><draw:rect><text:p>NEW</text:p></draw:rect></draw:g></draw:g>';
  const awkward = edit(read('book.ods'), 'content.xml', (xml) =>
    xml
      .replace('Film</text:p>', `a_x0041_x0042_ &#128250;</text:p>${shape}`)
      .replace('name="New"', 'name="News &amp; Sport"'),
  );
  const [, , last] = entriesOf(await post(awkward, '?dryRun=true&sheet=News%20%26%20Sport'));
  expect(last[1]).toBe('a_x0041_x0042_ 📺');
  expect(gateway.stderr).toBe('');
});

test('a password and damage are each refused by name, and nothing is sent or stored', async () => {
  const { gateway, peer, post, read } = await start();
  const encrypted = CFB.utils.cfb_new();
  for (const stream of ['EncryptionInfo', 'EncryptedPackage'])
    CFB.utils.cfb_add(encrypted, stream, Buffer.alloc(64));
  const cutInHalf = (file) => file.subarray(0, file.length / 2);
  const refusals = [
    [CFB.write(encrypted, { type: 'buffer' }), 'has a password'],
    [
      edit(read('book.ods'), 'META-INF/manifest.xml', (xml) =>
        xml.replace('/>', '><manifest:encryption-data/></manifest:file-entry>'),
      ),
      'has a password',
    ],
    ...['1900.xlsx', '1900.xls', 'book.ods'].map((file) => [cutInHalf(read(file)), 'is damaged']),
    [
      edit(read('1900.xlsx'), 'xl/worksheets/sheet2.xml', (xml) => xml.slice(0, xml.indexOf('<row r="4"'))),
      'the sheet "New" cannot be read',
    ],
    [edit(read('book.ods'), 'content.xml', (xml) => xml.slice(0, xml.indexOf('last'))), 'is damaged'],
    [zip({ 'word/document.xml': '' }), 'a zip archive, but not a workbook'],
  ];
  for (const [file, words] of refusals) expect(entriesOf(await post(file, ''))).toContain(words);
  expect([peer.calls, (await gateway.get('/plan')).body.entries]).toEqual([[], []]);
});
