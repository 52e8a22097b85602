import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../gateway/index.js';
import { postCsv, resultsOf } from '../support/appliance.js';
import { STREAM } from '../support/client.js';
import { docExample } from '../support/docs.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { runProcess, startProcess, whenListening } from '../support/processes.js';
import { WORKBOOK_FORMATS, writeWorkbook } from '../support/workbooks.js';

// These test what is committed, not the working tree.

async function run(cwd, command, ...args) {
  const { status, stdout, stderr } = await runProcess(command, args, { cwd });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

async function freshClone() {
  const { path } = scratchFolder();
  await run(path, 'git', 'clone', '--quiet', projectPath(), '.');
  return path;
}

const serve = (cwd, command, args, env = {}) =>
  whenListening(startProcess(command, args, { cwd, env: { GATEWAY_PORT: '0', ...env } }));

async function expectDemo(gateway) {
  await gateway.waitFor(/SIMULATED/);
  expect((await gateway.post('/streams', STREAM)).headers.location).toBe('/streams/6');
  expect((await gateway.get('/docs/swagger-ui-bundle.js')).status).toBe(200);
  for (const [at, format] of WORKBOOK_FORMATS.entries()) {
    const rows = [
      ['card', 'channel', 'destination'],
      [0, 1, `239.9.9.${at}:1234`],
    ];
    expect(resultsOf(await postCsv(gateway, writeWorkbook(rows, format))), format).toEqual(['created']);
  }
}

async function expectToInstall(source) {
  const folder = scratchFolder();
  folder.write('package.json', '{"type": "module"}');
  await run(folder.path, 'npm', 'install', '--prefer-offline', source);
  await expectDemo(await serve(folder.path, 'node_modules/.bin/nmm-gateway', ['demo']));
  const program = folder.write('program.js', docExample('docs/architecture.md', 'startGateway'));
  expect(await run(folder.path, process.execPath, program)).toBe("{ status: 'ready' }\n");
}

test('on a fresh clone, npm start serves the demo, or the appliance if one is set', async () => {
  const clone = await freshClone();
  await expectDemo(await serve(clone, 'npm', ['start']));
  expect(await run(clone, 'npx', '--offline', 'nmm-gateway', '--help')).toContain('doctor');

  const simulator = await startSimulator();
  onTestFinished(() => simulator.close());
  const gateway = await serve(clone, 'npm', ['start'], simulator.env);
  expect((await gateway.post('/streams', STREAM)).status).toBe(201);
  expect((await gateway.get('/cards')).status).toBe(404);
  expect(await run(clone, 'git', 'status', '--porcelain')).toBe('');
});

test('on a fresh clone, npm test installs what it needs', async () => {
  expect(await run(await freshClone(), 'npm', 'test', '--', 'create-stream')).toContain('passed');
});

test('the package from npm pack works', async () => {
  const clone = await freshClone();
  await run(clone, 'npm', 'install', '--prefer-offline');
  const file = (await run(clone, 'npm', 'pack', '--silent')).trim();
  await expectToInstall(join(clone, file));
});

test('the package from a git URL works', async () => {
  await expectToInstall(`git+${pathToFileURL(await freshClone())}`);
});
