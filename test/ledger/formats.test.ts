import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { channel, entriesOf, runWithAppliance } from '../support/appliance.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { DEFAULTS } from '../support/manual.js';
import { expectStoredLineup } from '../support/stored-lineup.js';

test('a stored line-up of format 1 opens whole', async () => {
  const folder = scratchFolder();
  folder.write('store.mdb', gunzipSync(readFileSync(projectPath('test/fixtures/lineup-1.mdb.gz'))));
  const { appliance, gateway } = await runWithAppliance({}, { store: { dir: folder.path } });
  expect(await entriesOf(gateway)).toMatchObject([
    {
      ...channel(1),
      ...DEFAULTS,
      id: 1,
      name: 'Süd',
      number: 1,
      group: 'News',
      state: 'created',
      createdAt: expect.stringMatching(/^2026-12-20T/),
    },
    { ...channel(2), state: 'occupied', problem: { code: 'conflict' } },
    { ...channel(3), state: 'failed', problem: { fault: { code: 1, string: 'no signal' } } },
    // Its gateway was killed in mid-call.
    { ...channel(4), state: 'unknown' },
  ]);
  await gateway.post('/streams', channel(5));
  expect((await entriesOf(gateway))[0].state).toBe('unknown');
  await gateway.post('/lineup/restore');
  expect(appliance.streams.size).toBe(5);
});

test.each([2, 3])('a stored line-up of format %i opens whole', async (format) => {
  const folder = scratchFolder();
  folder.write('store.mdb', gunzipSync(readFileSync(projectPath(`test/fixtures/lineup-${format}.mdb.gz`))));
  await expectStoredLineup({ dir: folder.path }, format);
});
