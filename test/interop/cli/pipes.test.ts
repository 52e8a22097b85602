import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/files.js';
import { QUIET, runGateway, runWithPeer } from '../../support/gateway.js';
import { CLI, runProcess, startProcess } from '../../support/processes.js';

const loginOf = ({ headers }) => atob(headers.authorization.slice(6));
const withPasswordFile = (passwordFile) => ({
  upstreams: { tv: { url: '127.0.0.1:1', passwordFile, ...QUIET } },
});

function createPipe() {
  const path = join(scratchFolder().path, 'pipe');
  execFileSync('mkfifo', [path]);
  return path;
}

test('a named pipe is read at start, and a reload keeps what it gave', async () => {
  const passwordFile = createPipe();
  const writer = startProcess('sh', [
    '-c',
    'echo ready; (printf pi; sleep 0.1; echo ped) > "$0"',
    passwordFile,
  ]);
  await writer.waitFor(/ready/);
  const { gateway } = await runWithPeer(loginOf, { user: 'u', passwordFile });
  expect(await gateway.reload(gateway.config)).toBeUndefined();
  expect((await gateway.call('m')).body.result).toBe('u:piped');
});

test('a reload does not wait for a pipe', async () => {
  const passwordFile = scratchFolder().write('password', 'old');
  const { gateway } = await runWithPeer(loginOf, { user: 'u', passwordFile });
  renameSync(createPipe(), passwordFile);
  expect((await gateway.reload(gateway.config)).mistakes).toEqual([
    expect.stringContaining('read only at start'),
  ]);
  expect((await gateway.call('m')).body.result).toBe('u:old');
});

test('a pipe without a writer and a device without an end are named', async () => {
  await expect(runGateway(withPasswordFile(createPipe()))).rejects.toThrow('a pipe that nothing writes to');
  await expect(runGateway(withPasswordFile('/dev/zero'))).rejects.toThrow('does not end');
});

test('the config can come through standard input', async () => {
  const script = 'echo "upstreams: { piped: { url: localhost } }" | "$0" "$1" check --config /dev/stdin';
  expect(await runProcess('sh', ['-c', script, process.execPath, CLI])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('piped:'),
  });
});
