import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { docExample } from '../../support/docs.js';
import { freePort } from '../../support/ports.js';
import { runProcess, startProcess, whenListening, whenPortOpens } from '../../support/processes.js';
import { createWorkplace } from '../../support/workplace.js';
import { startServer } from '../profiles/servers.js';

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
