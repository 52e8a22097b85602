import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SEED } from '../../support/arbitraries.js';
import { entriesOf, runWithAppliance } from '../../support/appliance.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { runProcess } from '../../support/processes.js';

const XLSX = { 'content-type': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' };

const WRITE_WORKBOOKS = `
import datetime, openpyxl, openpyxl.chart, openpyxl.comments, openpyxl.styles, zipfile
def save(file, *rows):
    book = openpyxl.Workbook()
    book.active.append(['Read me first'])
    sheet = book.create_sheet('TV')
    for row in (['Hotel'], [], ['Name', 'Card', 'Channel', 'Destination', 'use_rtp'], *rows): sheet.append(row)
    sheet['A3'].comment = openpyxl.comments.Comment('As on the remote', 'TV')
    sheet['XFD1048576'].font = openpyxl.styles.Font(bold=True)
    book.create_chartsheet().add_chart(openpyxl.chart.BarChart())
    book.save(file)
save('good.xlsx', [' Süd & <Ost> 日本', 0, 1.0, '239.1.1.1:1234', True], [24, '1', 2, 'udp://@239.1.1.2:1234'])
save('bad.xlsx', *([name, 0, 1, f'a:{at + 1}'] for at, name in enumerate(['#REF!', '=1+1', datetime.date(2026, 1, 2)])))
zipfile.ZIP64_LIMIT = 0
with zipfile.ZipFile('good.xlsx') as source, zipfile.ZipFile('zip64.xlsx', 'w') as copy:
    for name in source.namelist(): copy.writestr(name, source.read(name))
`;

test('workbooks that openpyxl wrote are applied, or refused by the cell', async () => {
  const { path } = scratchFolder();
  expect(await runProcess('/usr/bin/python3', ['-c', WRITE_WORKBOOKS], { cwd: path })).toMatchObject({
    status: 0,
    stderr: '',
  });
  for (const name of ['good.xlsx', 'zip64.xlsx']) {
    const { gateway } = await runWithAppliance();
    const post = (file) => gateway.post('/lineup', readFileSync(join(path, file)), XLSX);
    expect((await post('bad.xlsx')).body.errors.map(({ detail }) => detail)).toEqual([
      'Row 4, column "Name": Holds the error #REF!.',
      expect.stringContaining('Row 5, column "Name": Is a formula whose value was not saved'),
      expect.stringContaining('Row 6, column "Name": Is a date'),
    ]);
    await post(name);
    expect(await entriesOf(gateway)).toMatchObject([
      { name: 'Süd & <Ost> 日本', card: 0, channel: 1, destinationHost: '239.1.1.1', useRtp: true },
      { name: '24', card: 1, channel: 2, destinationHost: '239.1.1.2', useRtp: false },
    ]);
  }
});

test("hostile and mangled files are read or refused in the manifests' heap", async () => {
  const args = [
    '--max-old-space-size=128',
    projectPath('test/interop/limits/fuzz-files.js'),
    String(SEED),
    '200',
  ];
  const { status, stdout, stderr } = await runProcess(process.execPath, args);
  expect([status, stdout.trimEnd().split('\n').at(-1), stderr]).toEqual([
    0,
    expect.stringMatching(/^Passed 200 cases/),
    '',
  ]);
});
