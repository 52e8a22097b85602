import { once } from 'node:events';
import { readFileSync, truncateSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startGateway } from '../../gateway/index.js';
import { createClient, eventually } from '../support/client.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { startPeer } from '../support/peer.js';
import { CLI, runProcess, serveCli, startProcess } from '../support/processes.js';

const linesOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const peerEnv = async () => ({ NMM_URL: (await startPeer(() => 1)).url, GATEWAY_PORT: '0' });

/** A path is logged, so each of these requests makes a line of 15 kB. */
async function fillLog(client, count) {
  for (let sent = 0; sent < count; sent++)
    expect((await client.get(`/rpc/${'a'.repeat(15_000)}`)).status).toBeLessThan(500);
}

test('a reader that stops loses ordinary lines first, is told how many, and cannot hold up SIGTERM', async () => {
  const gateway = await serveCli(['serve'], await peerEnv());
  gateway.child.stdout.pause();
  await fillLog(gateway, 130);
  expect((await gateway.call('kept')).status).toBe(200);
  gateway.child.stdout.resume();
  await gateway.waitFor(/were dropped.*\n/);
  const lines = linesOf(gateway.stdout);
  const written = lines.filter(({ msg }) => msg === 'request').length;
  expect(lines.at(-1)).toMatchObject({ level: 'warn', dropped: 130 - written, droppedAudit: 0 });
  expect(lines.filter(({ audit }) => audit)).toMatchObject([{ methods: ['kept'] }]);

  gateway.child.stdout.pause();
  await fillLog(gateway, 40);
  gateway.child.kill('SIGTERM');
  expect(await once(gateway.child, 'exit')).toEqual([0, null]);
  gateway.child.stdout.resume();
  await gateway.waitFor(/\d+ log lines are lost/);
});

test.skipIf(process.platform === 'win32')(
  'a log file that cannot grow costs no request, and catches up',
  async () => {
    const file = scratchFolder().write('log', '');
    // Beyond this limit a write fails, as it does on a full disk.
    const script = 'ulimit -f 16; trap "" XFSZ; exec "$0" "$1" serve >> "$2"';
    const { child, exited } = startProcess('sh', ['-c', script, process.execPath, CLI, file], {
      env: { ...(await peerEnv()), GATEWAY_DATA_DIR: 'none' },
    });
    const url = await eventually(() => /listening on (http:[^"]+)/.exec(readFileSync(file, 'utf8'))[1]);
    const client = createClient(() => url);
    await fillLog(client, 2);
    expect((await client.call('kept')).status).toBe(200);
    expect(readFileSync(file, 'utf8')).not.toContain('kept');
    await eventually(() => {
      const text = readFileSync(file, 'utf8');
      if (text.length >= 8192) truncateSync(file);
      expect(text).toContain('"methods":["kept"]');
    });
    child.kill('SIGTERM');
    expect(await exited).toBe(0);
  },
);

test('a logTo that throws breaks no request, and is told what it missed', async () => {
  const lines = [];
  let isBroken = true;
  const write = (line) => {
    if (isBroken) throw new Error('no room');
    lines.push(JSON.parse(line));
  };
  const gateway = await startGateway({ env: { ...(await peerEnv()), LOG_LEVEL: 'error' }, logTo: { write } });
  onTestFinished(() => gateway.close());
  const client = createClient(() => gateway.url);
  for (const method of ['a', 'b']) expect((await client.call(method)).status).toBe(200);
  isBroken = false;
  await client.call('c');
  expect(lines).toMatchObject([{ dropped: 2, droppedAudit: 2 }, { methods: ['c'] }]);
});

test("a mounted gateway shares its host's standard output, and lets the host end", async () => {
  const host = `
    const { createGateway } = await import(${JSON.stringify(projectPath('dist/index.js'))});
    const gateway = await createGateway({ caller: () => undefined });
    console.log(JSON.stringify({ host: 'a'.repeat(400_000) }));
    await gateway.reload();
    await gateway.close();
    console.log(JSON.stringify({ errorListeners: process.stdout.listenerCount('error') - before }));`;
  const before = `const before = process.stdout.listenerCount('error');`;
  const { status, stdout } = await runProcess(
    process.execPath,
    ['--input-type=module', '-e', before + host],
    { env: await peerEnv() },
  );
  expect(status).toBe(0);
  expect(linesOf(stdout)).toContainEqual(expect.objectContaining({ msg: 'configuration reloaded' }));
  expect(linesOf(stdout).at(-1)).toEqual({ errorListeners: 0 });
});
