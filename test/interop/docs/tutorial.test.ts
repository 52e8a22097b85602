import { chmodSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { docExample } from '../../support/docs.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { CLI, runProcess, startProcess, whenListening, whenPortOpens } from '../../support/processes.js';
import { startServer } from '../profiles/servers.js';

/** Stands in for step 1: a folder with a clone's packages, and an npx that runs them and can fetch nothing. */
function createWorkplace() {
  const folder = scratchFolder();
  symlinkSync(projectPath('node_modules'), join(folder.path, 'node_modules'));
  symlinkSync(projectPath('package.json'), join(folder.path, 'package.json'));
  const commands = scratchFolder();
  chmodSync(commands.write('npx', '#!/bin/sh\nexec "$@"\n'), 0o755);
  chmodSync(commands.write('nmm-gateway', `#!/bin/sh\nexec node "${CLI}" "$@"\n`), 0o755);
  const PATH = [commands.path, projectPath('node_modules/.bin'), process.env.PATH].join(delimiter);
  return { folder, PATH };
}

test('the tutorial leads to a typed client that starts a process', async () => {
  const ports = { 9001: await freePort(), 8080: await freePort() };
  const block = (text) =>
    docExample('docs/tutorials/first-api.md', text).replace(/9001|8080/g, (port) => ports[port]);
  const { folder, PATH } = createWorkplace();
  const shell = (script) =>
    ['sh', ['-ec', script], { cwd: folder.path, env: { PATH, GATEWAY_PORT: `${ports[8080]}` } }] as const;
  async function run(script) {
    const { status, stdout, stderr } = await runProcess(...shell(script));
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  }

  folder.write('supervisord.conf', block('[supervisord]'));
  await startServer(() => whenPortOpens(ports[9001]), ...shell(block('supervisord -c')));

  folder.write('.env', block('NMM_URL'));
  const diagnosis = await run(block('nmm-gateway doctor'));
  expect(diagnosis).toContain(block('accepted as admin'));
  expect(diagnosis).toContain('"supervisor" fits this server');

  await run(block('nmm-gateway discover'));
  const draft = parse(readFileSync(join(folder.path, 'routes.yaml'), 'utf8'));
  expect(draft.routes).toContainEqual(parse(block('/supervisor/start-process')).routes[0]);

  folder.write('routes.yaml', block('ALREADY_STARTED'));
  folder.write('.env', block('NMM_URL').replace(/.*\n$/, block('NMM_PROFILE=./')));
  const gateway = await whenListening(startProcess(...shell(block('nmm-gateway serve'))));
  expect((await gateway.get('/processes/worker')).body.statename).toBe('STOPPED');
  expect((await gateway.get('/processes/nobody')).status).toBe(404);

  folder.write('client.ts', block('createClient'));
  expect((await run(block('npx tsc'))).split('\n').at(-2)).toBe(block('worker is').trim());
  expect(await run('node client.js')).toBe(block('409 conflict'));

  folder.write('client.ts', block('createClient').replace('statename', 'statname'));
  const { stdout } = await runProcess(...shell(/^npx tsc.*/m.exec(block('npx tsc'))[0]));
  expect(stdout).toContain("Property 'statname' does not exist");
});
