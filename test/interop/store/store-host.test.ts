import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STREAM } from '../../support/client.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { startPeer } from '../../support/peer.js';
import { CLI, runProcess, startProcess, whenListening } from '../../support/processes.js';

const keyed = (gateway, key) => gateway.post('/streams', STREAM, { 'idempotency-key': key });
const childOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').trim();

async function setUp() {
  const peer = await startPeer(({ method }) =>
    method.startsWith('system.') ? ['rpc_createCorporateStream'] : 1,
  );
  const dir = scratchFolder().path;
  const config = { listen: { port: 0 }, store: { dir }, upstreams: { tv: { url: peer.url, ...QUIET } } };
  return { peer, dir, options: ['--config', scratchFolder().write('gateway.yaml', config)] };
}

test('gateways in containers that share a volume never hold it under one process id', async () => {
  const { peer, options } = await setUp();
  const namespace = ['--user', '--map-root-user', '--pid', '--fork'];
  const start = () =>
    whenListening(startProcess('unshare', [...namespace, process.execPath, CLI, 'serve', ...options]));
  const holderOf = ({ child }) => childOf(childOf(child.pid));
  const innerIdOf = (gateway) =>
    /^NSpid:.*\s(\d+)$/m.exec(readFileSync(`/proc/${holderOf(gateway)}/status`, 'utf8'))[1];

  const first = await start();
  const others = await Promise.all([start(), start()]);
  expect(new Set([first, ...others].map(innerIdOf)).size).toBe(3);
  for (const gateway of [first, ...others]) expect((await keyed(gateway, 'k')).body.id).toBe(1);

  process.kill(Number(childOf(first.child.pid)), 'SIGKILL');
  await first.exited;
  expect((await keyed(await start(), 'k')).headers['idempotency-replayed']).toBe('true');
  expect(peer.calls).toHaveLength(1);
});

test('the disk store works under node --watch', async () => {
  const { options } = await setUp();
  const gateway = await whenListening(startProcess(process.execPath, ['--watch', CLI, 'serve', ...options]));
  expect((await keyed(gateway, 'k')).status).toBe(201);
});

test('doctor needs no temporary folder, and leaves nothing behind', async () => {
  const { dir, options } = await setUp();
  cpSync(projectPath('test/fixtures/disk-store-1.mdb.gz'), join(dir, 'store.mdb.gz'));
  await runProcess('gunzip', [join(dir, 'store.mdb.gz')]);
  const { stdout } = await runProcess(process.execPath, [CLI, 'doctor', ...options], {
    env: { TMPDIR: '/nowhere' },
  });
  expect(stdout).toMatch(/ok +store[^]*Every record passes/);
  expect(readdirSync(dir)).toEqual(['store.mdb']);
});

test('doctor says so where LMDB does not load', async () => {
  const { options } = await setUp();
  const { path } = scratchFolder();
  for (const part of ['dist', 'config', 'package.json', 'node_modules/lmdb'])
    cpSync(projectPath(part), join(path, part), { recursive: true, dereference: true });
  for (const name of readdirSync(projectPath('node_modules')).filter((name) => !/^@?lmdb$/.test(name)))
    symlinkSync(projectPath(`node_modules/${name}`), join(path, 'node_modules', name));
  const { status, stdout, stderr } = await runProcess(process.execPath, [
    join(path, 'dist/cli/main.js'),
    'doctor',
    ...options,
  ]);
  expect([status, stdout + stderr]).toEqual([
    1,
    expect.stringMatching(/LMDB does not load here[^]*store\.redis/),
  ]);
});
