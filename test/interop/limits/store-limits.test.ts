import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { eventually, expectProblem, STREAM } from '../../support/client.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { createGate, startPeer } from '../../support/peer.js';
import { CLI, runProcess, serveCli, startProcess, whenListening } from '../../support/processes.js';
import { expectKilledKeyToHold, LIMITS, listOf, put, runStore } from '../../support/stores.js';

const keyed = (gateway, key) => gateway.post('/streams', STREAM, { 'idempotency-key': key });
const keyedCall = (gateway, key) => gateway.post('/rpc/m', {}, { 'idempotency-key': key });
const childrenOf = (pid) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g).map(Number);

function serveArgs(peer, settings = {}) {
  const config = { upstreams: { tv: { url: peer.url, ...QUIET } }, ...settings };
  return ['serve', '--config', scratchFolder().write('gateway.yaml', config)];
}

test('with no set-up, the key of a gateway that is killed mid-call never sends again', async () => {
  const gate = createGate();
  const peer = await startPeer(() => gate.opened);
  const args = serveArgs(peer, { idempotency: { leaseMs: 1000 } });
  const env = { XDG_STATE_HOME: scratchFolder().path };
  const [a, b] = await Promise.all([serveCli(args, env), serveCli(args, env)]);
  await expectKilledKeyToHold({ peer, gate, a, b });
});

test('an answer is recorded though the disk process dies mid-call, and SIGTERM reaches both', async () => {
  const gate = createGate();
  const peer = await startPeer(() => gate.opened);
  const args = serveArgs(peer, { store: { dir: scratchFolder().path } });
  const before = await serveCli(args);
  const first = keyed(before, 'k');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  process.kill(childrenOf(before.child.pid)[0], 'SIGKILL');
  await before.waitFor(/lost the process/);
  gate.open(7);
  expect([(await first).body.id, (await keyed(before, 'k')).body.id]).toEqual([7, 7]);
  await before.waitFor(/available again/);
  for (const pid of [...childrenOf(before.child.pid), before.child.pid]) process.kill(pid, 'SIGTERM');
  expect(await before.exited).toBe(0);

  expect((await keyed(await serveCli(args), 'k')).body.id).toBe(7);
  expect(peer.calls).toHaveLength(1);
});

test('a store that cannot grow refuses new keys, replays old ones, and loses nothing', async () => {
  const peer = await startPeer(() => 1);
  const args = serveArgs(peer, { store: { dir: scratchFolder().path } });
  // To the process, a limit on the size of its files is a full disk.
  const limited = ['-c', 'ulimit -f 256 && exec "$@"', 'sh', process.execPath, CLI, ...args];
  const gateway = await whenListening(startProcess('sh', limited, { env: { GATEWAY_PORT: '0' } }));
  let count = 0;
  let answer;
  while ((answer = await keyedCall(gateway, `k${count}`)).status === 200 && count < 5000) count++;
  expectProblem(answer, 503, 'store-full', { outcome: 'not-sent' });
  expect((await keyedCall(gateway, 'k0')).headers['idempotency-replayed']).toBe('true');

  const unlimited = await serveCli(args);
  for (const key of ['k0', `k${count >> 1}`])
    expect((await keyedCall(unlimited, key)).headers['idempotency-replayed']).toBe('true');
  expect(peer.calls).toHaveLength(count);
});

test('expired keys give their room in the file back, with no call to prompt it', async () => {
  const dir = scratchFolder().path;
  const store = await runStore({ dir });
  const limits = { ...LIMITS, ttlMs: 1, maxRecords: 10_000, maxBytes: 2 ** 30 };
  const write = async (id) => (await store.keys.claim(id, 'f', limits)).finish('x'.repeat(3000));
  const sizes = [];
  for (let round = 0; round < 3; round++) {
    await Promise.all(Array.from({ length: 300 }, (_, n) => write(`${round}.${n}`)));
    sizes.push(statSync(join(dir, 'store.mdb')).size);
    await sleep(2000);
    await put(store, 'k', `round ${round}`);
  }
  expect(sizes[2]).toBeLessThan(2 * sizes[0]);
  expect(await listOf(store)).toEqual(['round 2']);
});

test('answers beyond Latin-1 fill the memory store, and not the heap', async () => {
  const peer = await startPeer(() => `€${'x'.repeat(500_000)}`);
  const env = { NODE_OPTIONS: '--max-old-space-size=128 --max-semi-space-size=8', GATEWAY_DATA_DIR: 'none' };
  const gateway = await serveCli(serveArgs(peer), env);
  let answer;
  for (let n = 0; n < 200 && answer?.status !== 503; n++) answer = await keyedCall(gateway, `k${n}`);
  expectProblem(answer, 503, 'store-full', { outcome: 'not-sent' });
  expect((await keyedCall(gateway, 'k0')).body.result).toHaveLength(500_001);
});

test('ledgers in memory are refused before they fill the heap', async () => {
  const script = `
    const { openStore } = await import(${JSON.stringify(projectPath('dist/store/open-store.js'))});
    const { ledgers } = await openStore({}, () => {});
    const text = () => JSON.stringify('€'.repeat(100_000));
    try {
      for (let n = 0; ; n++) await ledgers.update('l' + n, 1, ({ entries }) => entries.set('k', text()));
    } catch ({ code, message }) {
      await ledgers.update('l0', 1, ({ entries }) => entries.delete('k'));
      await ledgers.update('again', 1, ({ entries }) => entries.set('k', text()));
      console.log(code, message);
    }`;
  const flags = ['--max-old-space-size=64', '--input-type=module', '-e', script];
  const { status, stdout } = await runProcess(process.execPath, flags);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^store-full .*store\.dir/)]);
});
