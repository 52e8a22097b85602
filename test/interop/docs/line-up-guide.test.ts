import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { docExample } from '../../support/docs.js';
import { projectPath } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { runProcess } from '../../support/processes.js';
import { createWorkplace } from '../../support/workplace.js';
import { kill, startAppliance } from '../servers/one-method.js';

const block = (text) => docExample('docs/how-to/line-up.md', text);

test("the guide's cron line speaks only of trouble, and both of its backups recover a lost store", async () => {
  const port = await freePort();
  const appliance = await startAppliance(port);
  const { folder, PATH } = createWorkplace();
  cpSync(projectPath('config/lineup.csv'), join(folder.path, 'config/lineup.csv'));
  const store = join(folder.path, 'store');
  const env = { PATH, NMM_URL: `http://127.0.0.1:${port}`, GATEWAY_DATA_DIR: store };
  async function run(script) {
    const { status, stdout, stderr } = await runProcess('sh', ['-ec', script], { cwd: folder.path, env });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  }
  const cron = () => run(/&& (.*)/.exec(block('*/5'))[1]);
  const exportAll = () => run('npx nmm-gateway list --all --format csv; npx nmm-gateway list --format m3u');

  await run(block('--dry-run'));
  const before = await exportAll();
  await run(block('> backup.csv'));
  cpSync(join(store, 'store.mdb'), join(folder.path, 'backup.mdb'));
  expect(await cron()).toBe('');

  rmSync(store, { recursive: true });
  expect(await run(block('apply backup.csv'))).toContain('Nothing needs attention');
  expect([await exportAll(), appliance.created().length]).toEqual([before, 5]);

  await run('npx nmm-gateway forget 239.1.1.1:1234');
  expect(await cron()).toMatch(/to-stop: .*Channel One/);

  rmSync(store, { recursive: true });
  cpSync(join(folder.path, 'backup.mdb'), join(store, 'store.mdb'));
  await kill(appliance);
  const rebooted = await startAppliance(port);
  expect(await run(block('restore --all'))).toMatch(/^5 created[^]*restored[^]*created/);
  expect([await exportAll(), rebooted.created(), await cron()]).toEqual([before, appliance.created(), '']);
});
