import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { docExample } from '../support/docs.js';
import { scratchFolder } from '../support/files.js';
import { runGateway } from '../support/gateway.js';
import { freePort } from '../support/ports.js';
import { runCli, serveCli, startProcess, whenPortOpens } from '../support/processes.js';
import { startRosMaster, startRtorrent, startSupervisorOnSocket } from './profile-servers.js';
import { startRedis } from './servers.js';

test.each([
  ['supervisor', startSupervisorOnSocket, '/processes'],
  ['rtorrent', startRtorrent, '/torrents'],
  ['ros', startRosMaster, '/topics'],
])('doctor leads from a URL to the profile %s', async (profile, start, path) => {
  const { url, user, password } = (await start()).upstream;
  const env = { NMM_USER: user, NMM_PASSWORD: password };
  const { status, stdout, stderr } = await runCli(['doctor', url], env);
  expect(status, stderr).toBe(0);
  const config = parse(stdout.slice(stdout.indexOf('version: 1')));
  expect(config.upstreams.default.profile).toBe(profile);
  expect((await (await runGateway(config, env)).get(path)).status).toBe(200);

  const redis = await startRedis();
  const file = scratchFolder().write('g.yaml', { ...config, store: { redis: redis.url } });
  const again = await runCli(['doctor', '--config', file], env);
  expect(again.stdout).toMatch(/ok +store .*Redis[^]*noeviction/);
  expect(again.stdout).not.toMatch(/^(warn|FAIL)/m);
});

test('doctor tells SCGI from HTTP', async () => {
  const { url } = (await startRtorrent()).upstream;
  const { stdout, stderr } = await runCli(['doctor', url.replace('scgi', 'unix')]);
  expect(stdout).toContain('FAIL  XML-RPC');
  expect(stderr).toContain('Begin the url with scgi://');
});

test('the how-to leads from doctor to a profile of one’s own', async () => {
  const example = (text) => docExample('docs/how-to/your-own-server.md', text);
  const folder = scratchFolder();
  const port = await freePort();
  startProcess('python3', [folder.write('shop.py', example('serve_forever').replace('8000', port))]);
  await whenPortOpens(port);
  const env = { NMM_URL: `http://127.0.0.1:${port}/RPC2` };
  const run = async (line) => (await runCli(line.split(' '), env, folder.path)).stdout;

  expect(await run('doctor')).toContain('profile: none');
  expect(parse(await run('discover')).routes[0].params).toEqual([
    { name: 'item', type: 'string', description: 'Its name.' },
  ]);
  expect(await run('call get_stock tea')).toBe('12\n');
  env.NMM_PROFILE = folder.write('shop.yaml', example('GET /stock'));
  expect(await run('doctor')).toMatch(/^ok +routes/m);
  const gateway = await serveCli(['serve'], env);
  expect(example('curl')).toContain((await gateway.get('/stock/tea')).text.trim());
  expect((await gateway.get('/stock/coffee')).status).toBe(404);
});
