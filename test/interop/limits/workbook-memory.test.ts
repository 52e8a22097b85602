import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { createDeflateRaw } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadConfig } from '../../../gateway/config/load.js';
import { createColumns } from '../../../gateway/ledger/files/columns.js';
import { READER_LIMITS, workbookToRows } from '../../../gateway/ledger/files/workbook/read-workbook.js';
import { withReservation } from '../../../gateway/memory/budget.js';
import { createAppliance, postCsv } from '../../support/appliance.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { startPeer } from '../../support/peer.js';
import { serveCli } from '../../support/processes.js';
import { rowsXml, WORKBOOK_FORMATS, workbookParts, writeWorkbook, zip } from '../../support/workbooks.js';
import { MEMORY_VARIABLES } from './manifests.js';

const MIB = 2 ** 20;
const HEADER = ['number', 'name', 'group', 'card', 'channel', 'destinationHost', 'destinationPort', 'useRtp'];
const row = (at) => [
  at + 1,
  `Télé Łódź ${at}`,
  `Group ${at % 20}`,
  0,
  at,
  `239.1.${at >> 8}.${at & 255}`,
  5004,
  'yes',
];

/** A file in /proc, or nothing if its process has ended. */
function readProc(path) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}
const childrenOf = (pid) => readProc(`${pid}/task/${pid}/children`).match(/\d+/g) ?? [];
const readersOf = (pid) =>
  childrenOf(pid).filter((child) => readProc(`${child}/cmdline`).includes('reader-process'));

/** What a container would be charged: each process's own memory, and the pages of Node itself once. */
function usedMib(pid) {
  const mib = (each, field) =>
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readProc(`${each}/status`))?.[1] ?? 0) / 1024;
  return [pid, ...childrenOf(pid)].reduce((sum, each) => sum + mib(each, 'RssAnon'), mib(pid, 'RssFile'));
}

async function serve(env = MEMORY_VARIABLES) {
  const { url } = await startPeer(createAppliance().handle);
  const config = { limits: { requestBytes: 4 * MIB }, upstreams: { tv: { url, ...QUIET } } };
  const gateway = await serveCli(['serve', '--config', scratchFolder().write('g.yaml', config)], env);
  const { pid } = gateway.child;

  /** Plans a file, and meanwhile watches the gateway's memory, its readers and its health. */
  async function plan(file) {
    let answer;
    const answered = postCsv(gateway, file, '?dryRun=true').then((response) => (answer = response));
    let peakMib = 0;
    let mostReaders = 0;
    const sampler = setInterval(() => {
      peakMib = Math.max(peakMib, usedMib(pid));
      mostReaders = Math.max(mostReaders, readersOf(pid).length);
    }, 5);
    let checksWhileReading = 0;
    while (!answer) {
      expect((await gateway.get('/healthz')).status).toBe(200);
      checksWhileReading += readersOf(pid).length;
      await Promise.race([answered, sleep(20)]);
    }
    clearInterval(sampler);
    expect(peakMib).toBeLessThan(384);
    expect(mostReaders).toBe(1);
    expect(checksWhileReading).toBeGreaterThan(0);
    return answer.body;
  }
  return { gateway, pid, plan };
}

/** A workbook whose sheet unpacks to 1 GiB of spaces, and declares this size. */
async function zipBomb(declaredBytes) {
  const deflate = createDeflateRaw();
  const block = Buffer.alloc(MIB, ' ');
  deflate.write(block);
  await new Promise((resolve) => deflate.flush(resolve));
  // A flushed block stands alone, so it can be repeated. The last two bytes end the stream.
  const packed = Buffer.concat([...Array(1024).fill(deflate.read()), Buffer.from([3, 0])]);
  const bomb = zip({ ...workbookParts({ TV: '' }), 'xl/worksheets/1.xml': packed }, 0);
  // The stored part is now declared as deflated, in its local header and in the archive's directory.
  for (const method of [bomb.lastIndexOf('PK\x03\x04') + 8, bomb.lastIndexOf('PK\x01\x02') + 10]) {
    bomb.writeUInt16LE(8, method);
    bomb.writeUInt32LE(declaredBytes, method + 14);
  }
  return bomb;
}

/** The library compares each cell with every array formula before it, which takes minutes here. */
function slowWorkbook() {
  const formula = '<row r="1"><c r="A1"><f t="array" ref="A1:A2">1</f><v>1</v></c></row>';
  return zip(workbookParts({ TV: formula.repeat(100_000) }));
}

test('10,000 rows are planned in each format within the manifests’ memory', async () => {
  const { plan } = await serve();
  const rows = [HEADER, ...Array.from({ length: 10_000 }, (_, at) => row(at))];
  for (const format of WORKBOOK_FORMATS) {
    const { results, detail } = await plan(writeWorkbook(rows, format));
    expect(results?.length ?? detail, format).toBe(10_000);
  }
});

test('bombs are refused one at a time within the manifests’ memory, and the gateway carries on', async () => {
  const { plan } = await serve();
  const repeated = `<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float"
    office:value="1" table:number-columns-repeated="1000"><text:p>1</text:p></table:table-cell></table:table-row>`;
  const ods = zip({
    'META-INF/manifest.xml': '<manifest:manifest></manifest:manifest>',
    'content.xml': `<office:spreadsheet><table:table table:name="TV">${repeated}</table:table></office:spreadsheet>`,
  });
  const shared = { xml: ' t="s"><v>0</v></c>' };
  const oneLongText = zip({
    ...workbookParts({
      TV: rowsXml([HEADER, ...Array.from({ length: 700 }, (_, at) => row(at).with(1, shared))]),
    }),
    'xl/sharedStrings.xml': `<sst><si><t>${'a'.repeat(30_000)}</t></si></sst>`,
  });
  const bombs = [
    [await zipBomb(1024 * MIB), 'too large: it unpacks to more than'],
    [await zipBomb(1000), 'damaged: it is cut off, or cannot be unpacked'],
    [ods, 'MiB of memory'],
    [zip(workbookParts({ TV: `<row>${'<c><v>1</v></c>'.repeat(2e6)}</row>` })), 'MiB of memory'],
    [oneLongText, 'too large: its rows hold over'],
  ];
  for (const [file, words] of bombs) expect((await plan(file)).detail).toContain(words);

  const atOnce = await Promise.all([ods, ods, writeWorkbook([HEADER, row(1)], 'xlsx')].map(plan));
  expect(atOnce.map(({ code, results }) => code ?? results.length)).toEqual([
    'validation-failed',
    'validation-failed',
    1,
  ]);
});

test('a reader takes what it needs from the memory budget, and releases it', async () => {
  const { gateway, plan } = await serve({ NODE_OPTIONS: '--max-old-space-size=64' });
  const manyCells = zip(workbookParts({ TV: `<row>${'<c><v>1</v></c>'.repeat(1e6)}</row>` }));
  expect((await plan(manyCells)).detail).toContain('more than the memory budget of 64 MiB');
  const metrics = await gateway.get('/metrics');
  expect(Number(/^nmm_gateway_memory_reserved_bytes (\d+)/m.exec(metrics.text)[1])).toBeLessThan(MIB);
  expect((await plan(writeWorkbook([HEADER, row(1)], 'xlsx'))).results).toHaveLength(1);
});

test('a reader is stopped at its deadline', async () => {
  const { limits, upstreams } = loadConfig({ env: { NMM_URL: 'localhost' } });
  const columns = createColumns([...upstreams.values()][0].ledgers, limits);
  const reading = withReservation((memory) =>
    workbookToRows({ bytes: slowWorkbook(), columns }, memory, { ...READER_LIMITS, timeoutMs: 2000 }),
  );
  await expect(reading).rejects.toThrow('reading it takes over 2 seconds');
  expect(readersOf(process.pid)).toEqual([]);
});

test('a busy reader does not outlive a gateway that is killed', async () => {
  const { gateway, pid } = await serve();
  const answer = postCsv(gateway, slowWorkbook()).catch(() => 'none');
  await expect.poll(() => readersOf(pid), { timeout: 10_000 }).toHaveLength(1);
  const [reader] = readersOf(pid);
  await sleep(1500);
  expect(readersOf(pid)).toEqual([reader]);
  process.kill(pid, 'SIGKILL');
  await expect.poll(() => readProc(`${reader}/cmdline`), { timeout: 3000 }).toBe('');
  expect(await answer).toBe('none');
});
