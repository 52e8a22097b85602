import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createAppliance, resultsOf } from '../support/appliance.js';
import { STREAM } from '../support/client.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { startPeer } from '../support/peer.js';
import { freePort } from '../support/ports.js';
import { runProcess, whenListening } from '../support/processes.js';
import { WORKBOOK_FORMATS, writeWorkbook } from '../support/workbooks.js';
import { buildImage } from './buildah.js';

const KEY = 'a-key-of-some-length-for-the-test';
const AUTHORIZATION = { authorization: `Bearer ${KEY}` };
const { gateway: service } = parse(readFileSync(projectPath('config/deploy/compose.yaml'), 'utf8')).services;

async function finished(started) {
  expect(await started.exited, started.stdout + started.stderr).toBe(0);
  return started.stdout;
}

/** The process that the container was started for, below buildah's own. */
function mainProcessOf(pid) {
  if (readFileSync(`/proc/${pid}/comm`, 'utf8').match(/^(?:node|MainThread)/)) return pid;
  const [child] = readdirSync(`/proc/${pid}/task`).flatMap(
    (thread) => readFileSync(`/proc/${pid}/task/${thread}/children`, 'utf8').match(/\d+/g) ?? [],
  );
  return mainProcessOf(Number(child));
}

test('the image serves as user 1000, set up as in the Compose file, and keeps its line-up on its volume', async () => {
  const { settings, createContainer } = await buildImage();
  const [first, second] = [await createContainer(), await createContainer()];
  const appliance = createAppliance();
  const peer = await startPeer(appliance.handle);

  const site = scratchFolder();
  chmodSync(site.path, 0o755);
  site.write('.env', `GATEWAY_CONFIG=gateway.yaml\nGATEWAY_API_KEYS='${KEY}'\n`);
  site.write('gateway.yaml', { version: 1, upstreams: { tv: { url: peer.url } } });
  site.write('more.csv', 'name,card,channel,destination\nNord,0,2,239.1.1.2:1234\n');
  // A new volume begins as a copy of the image's folder.
  const [volumePath] = Object.keys(settings.Volumes);
  const state = join(scratchFolder().path, 'state');
  await runProcess('cp', ['-a', join(first.root, volumePath), state]);

  const variables = { ...service.environment, GATEWAY_HOST: '127.0.0.1', GATEWAY_PORT: await freePort() };
  const flags = [
    ...service.volumes.map(
      (volume) => `--volume=${volume.replace(/^\$\{.*\}/, site.path).replace(/^state/, state)}`,
    ),
    ...Object.entries(variables).flatMap(([name, value]) => (value ? `--env=${name}=${value}` : [])),
    `--workingdir=${service.working_dir}`,
    '--cap-drop=ALL',
  ];
  const serve = (container) =>
    whenListening(container.start(flags, [...settings.Entrypoint, ...settings.Cmd]));
  const checkHealth = () => first.start(flags, settings.Healthcheck.Test.slice(1)).exited;

  const gateway = await serve(first);
  const pid = mainProcessOf(gateway.child.pid);
  expect(readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/^Uid:\s+1000\s/m);
  expect((await gateway.post('/streams', STREAM)).status).toBe(401);
  expect((await gateway.post('/streams', STREAM, AUTHORIZATION)).status).toBe(201);
  for (const path of ['/lineup.html', '/lineup-page.js', '/docs/swagger-ui-bundle.js'])
    expect((await gateway.get(path, AUTHORIZATION)).status, path).toBe(200);
  expect(await checkHealth()).toBe(0);
  for (const format of WORKBOOK_FORMATS) {
    const workbook = writeWorkbook(
      [
        ['card', 'channel', 'destination'],
        [0, 3, '239.1.1.3:1234'],
      ],
      format,
    );
    const headers = { ...AUTHORIZATION, 'content-type': 'application/octet-stream' };
    expect(resultsOf(await gateway.post('/lineup?dryRun=true', workbook, headers)), format).toEqual(['new']);
  }

  // As `docker compose run gateway apply more.csv` does, beside the running gateway.
  await finished(second.start(flags, ['nmm-gateway', 'apply', 'more.csv']));
  expect([appliance.streams.size, (await gateway.get('/lineup', AUTHORIZATION)).body.entries.length]).toEqual(
    [2, 2],
  );

  process.kill(pid, 'SIGTERM');
  await finished(gateway);
  expect(await checkHealth()).toBe(1);
  const { body } = await (await serve(second)).get('/lineup', AUTHORIZATION);
  expect(body.entries.map(({ state }) => state)).toEqual(['created', 'created']);

  const demo = await whenListening(
    first.start(['--env=GATEWAY_HOST=127.0.0.1', '--env=GATEWAY_PORT=0'], ['nmm-gateway', 'demo']),
  );
  await demo.waitFor(/SIMULATED/);
  expect((await demo.get('/lineup')).body.entries).toHaveLength(5);
});
