import { mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, expectProblem, STREAM } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway, runWithPeer, withUpstream } from '../support/gateway.js';
import { callsTo, createGate, introspectable, startPeer } from '../support/peer.js';
import { freePort } from '../support/ports.js';
import { serveCli } from '../support/processes.js';

const STATUS = { routes: [{ route: 'GET /status', call: 'status' }] };

test('a changed file is picked up, and a bad one leaves the old one serving', async () => {
  const { gateway } = await runWithPeer(() => 1);
  gateway.write(withUpstream(gateway.config, STATUS));
  await eventually(async () => expect((await gateway.get('/status')).status).toBe(200));

  gateway.write(withUpstream(gateway.config, { concurrency: 'many' }));
  expect(expectProblem(await gateway.post('/admin/reload'), 422, 'invalid-config').detail).toContain(
    'upstreams.tv.concurrency',
  );
  expect((await gateway.get('/status')).status).toBe(200);
  expect((await gateway.get('/admin/config')).body).toMatchObject({
    config: { upstreams: { tv: { concurrency: 4 } } },
    lastRejected: { mistakes: [expect.stringMatching(/gateway\.yaml:\d+: upstreams\.tv\.concurrency/)] },
  });

  gateway.write(gateway.config);
  expect((await gateway.post('/admin/reload')).status).toBe(200);
  expect((await gateway.get('/status')).status).toBe(404);
});

test('a secret is picked up when Kubernetes swaps its symlink', async () => {
  const folder = scratchFolder();
  function publish(version) {
    mkdirSync(join(folder.path, version));
    folder.write(`${version}/password`, `${version}\n`);
    symlinkSync(version, join(folder.path, '..new'));
    renameSync(join(folder.path, '..new'), join(folder.path, '..data'));
  }
  publish('one');
  symlinkSync('..data/password', join(folder.path, 'password'));
  const { gateway } = await runWithPeer(({ headers }) => atob(headers.authorization.slice(6)), {
    user: 'u',
    passwordFile: join(folder.path, 'password'),
  });
  for (const version of ['two', 'three']) {
    publish(version);
    await eventually(async () => expect((await gateway.call('m')).body.result).toBe(`u:${version}`));
  }
});

test('calls in flight finish, and the bound on them holds across the reload', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(() => gate.opened, { concurrency: 1 });
  const calls = [gateway.post('/streams', STREAM)];
  await eventually(() => expect(peer.calls).toHaveLength(1));
  await gateway.reload(withUpstream(gateway.config, { password: 'rotated' }));
  calls.push(gateway.post('/streams', STREAM));
  await eventually(async () => expect((await gateway.get('/upstreams/tv')).body.queued).toBe(1));

  await gateway.reload({ upstreams: { other: { url: (await startPeer(() => 1)).url, ...QUIET } } });
  gate.open(1);
  expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([201, 201]);
  expect(peer.mostInFlight).toBe(1);
});

test('only what changed restarts', async () => {
  const [tv, relay] = [
    await startPeer(introspectable({ status: {} })),
    await startPeer(introspectable({ status: {} })),
  ];
  const gateway = await runGateway({
    upstreams: { tv: { url: tv.url }, relay: { url: relay.url, ...STATUS } },
  });
  await Promise.all([gateway.discovered(), gateway.discovered('/upstreams/relay')]);
  const stream = await gateway.watch('/upstreams/relay/status');

  await gateway.reload(withUpstream(gateway.config, { user: 'someone' }));
  await gateway.discovered();
  expect([tv, relay].map((peer) => callsTo(peer, 'system.listMethods').length)).toEqual([2, 1]);
  relay.handler = () => 'changed';
  await eventually(() => expect(stream.values.at(-1)).toBe('changed'));
});

test('a revoked key loses its event stream', async () => {
  const auth = (key) => ({ auth: { apiKeys: [{ name: 'portal', key, scopes: ['read'] }] } });
  const { gateway } = await runWithPeer(() => 1, STATUS, auth('old'));
  const stream = await gateway.watch('/status', { 'x-api-key': 'old' });
  await gateway.reload({ ...gateway.config, ...auth('new') });
  expect(await stream.ended).toBe('cleanly');
  expect((await gateway.get('/status', { 'x-api-key': 'old' })).status).toBe(401);
});

test('the listener moves, unless the new port is taken; the store does not', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  const { url } = gateway;
  expect((await gateway.reload({ ...gateway.config, listen: { port: peer.port } })).mistakes[0]).toContain(
    'in use',
  );
  expect([gateway.url, (await gateway.get('/healthz')).status]).toEqual([url, 200]);
  expect(
    (await gateway.reload({ ...gateway.config, store: { redis: 'redis://127.0.0.1:1' } })).mistakes[0],
  ).toContain('restart');

  const port = await freePort();
  await gateway.reload({ ...gateway.config, listen: { port } });
  expect([gateway.url, (await gateway.get('/healthz')).status]).toEqual([`http://127.0.0.1:${port}`, 200]);
});

test('SIGHUP reloads, and SIGTERM drains and exits 0', async () => {
  const gate = createGate();
  const peer = await startPeer(({ method }) => (method === 'status' ? 'up' : gate.opened));
  const file = scratchFolder().write('g.yaml', { upstreams: { tv: { url: peer.url, ...STATUS, ...QUIET } } });
  const gateway = await serveCli(['serve', '--config', file]);
  gateway.child.kill('SIGHUP');
  await gateway.waitFor(/configuration reloaded/);

  const stream = await gateway.watch('/status');
  const write = gateway.post('/streams', STREAM);
  await eventually(() => expect(callsTo(peer, 'rpc_createCorporateStream')).toHaveLength(1));
  gateway.child.kill('SIGTERM');
  expect(await stream.ended).toBe('cleanly');
  await expect(gateway.get('/healthz')).rejects.toThrow();
  gate.open(1);
  expect([(await write).status, await gateway.exited]).toEqual([201, 0]);
  expect(gateway.stdout).toContain('"audit":true');
});
