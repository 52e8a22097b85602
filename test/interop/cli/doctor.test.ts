import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { STREAM } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { runGateway } from '../../support/gateway.js';
import { introspectable, reset, startPeer } from '../../support/peer.js';
import { runCli } from '../../support/processes.js';
import { startRosMaster, startRtorrent, startSupervisorOnSocket } from '../profiles/servers.js';
import { startRedis } from '../servers/start.js';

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

test.each([
  ['introspection alone', ({ method }) => (method === 'rooms' ? 1 : reset), 0, /skip +introspection/],
  ['every call', () => reset, 1, /FAIL +XML-RPC/],
])('doctor on a server that hangs up on %s', async (_name, handler, status, line) => {
  const routes = [{ route: 'GET /rooms', call: 'rooms' }];
  const upstreams = { chat: { url: (await startPeer(handler)).url, profile: 'none', routes } };
  const file = scratchFolder().write('g.yaml', { upstreams });
  expect(await runCli(['doctor', '--config', file])).toMatchObject({
    status,
    stdout: expect.stringMatching(line),
  });
});

test("doctor does not offer an appliance's line-up to a server of another kind", async () => {
  const env = { GATEWAY_DATA_DIR: scratchFolder().path };
  const startAppliance = async () => (await startPeer(introspectable({ rpc_createCorporateStream: {} }))).url;
  const file = scratchFolder().write('lineup.json', JSON.stringify([STREAM]));
  expect((await runCli(['apply', file], { ...env, NMM_URL: await startAppliance() })).status).toBe(0);

  const doctorAt = async (url) => (await runCli(['doctor'], { ...env, NMM_URL: url })).stdout;
  expect(await doctorAt(await startAppliance())).toContain('nmm-gateway adopt');
  const report = await doctorAt((await startRosMaster()).upstream.url);
  expect(report).toMatch(/ok +store[^]*profile: ros/);
  expect(report).not.toContain('nmm-gateway adopt');
});
