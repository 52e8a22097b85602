import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { eventually } from '../../support/client.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { startPeer } from '../../support/peer.js';
import { CLI, runCli, runProcess, startProcess, whenListening } from '../../support/processes.js';

const ON_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

test('on a terminal, check gives what differs from the defaults, and a verdict', async () => {
  const folder = scratchFolder();
  folder.write('.env', 'NMM_URL=tv.example\nNMM_PASSWORD=hush\nNMM_TLS_LEGACY=true\nGATEWAY_PORT=9000');
  const args = ['-c', ON_TERMINAL, process.execPath, CLI, 'check'];
  const { status, stdout } = await runProcess('python3', args, { cwd: folder.path });
  const [summary, verdict] = stdout.trim().split('\r\n\r\n');
  expect([status, verdict]).toEqual([0, 'The configuration is valid.']);
  expect(summary).toContain('/.env');
  expect(parse(summary)).toEqual({
    listen: { port: 9000 },
    upstreams: {
      default: {
        url: 'https://tv.example:8111/RPC2',
        password: '[redacted]',
        tls: { legacy: true },
        routes: ['POST /streams calls rpc_createCorporateStream'],
        faults: '1 rule',
      },
    },
  });
});

test('npm start serves by the .env where it was typed, and follows its changes', async () => {
  const peer = await startPeer(({ headers }) => atob(headers.authorization.slice(6)));
  const folder = scratchFolder();
  const write = (password) =>
    folder.write('.env', `NMM_URL=${peer.url}\nNMM_USER=u\nNMM_PASSWORD=${password}`);
  write('old');
  const env = { INIT_CWD: folder.path, GATEWAY_PORT: '0' };
  const gateway = await whenListening(
    startProcess(process.execPath, [projectPath('scripts/start.js')], { env }),
  );
  expect(gateway.stdout).toMatch(/settings read from \S+\/\.env/);
  expect((await gateway.call('m')).body.result).toBe('u:old');
  write('new');
  await eventually(async () => expect((await gateway.call('m')).body.result).toBe('u:new'));
});

test('a command reads .env, or the file of --env in its place', async () => {
  const folder = scratchFolder();
  folder.write('.env', 'NMM_URL=usual.example\nNMM_USER=usual');
  folder.write('other.env', 'NMM_URL=other.example');
  const upstream = async (...args) =>
    parse((await runCli(['check', ...args], {}, folder.path)).stdout).upstreams.default;
  expect((await upstream()).user).toBe('usual');
  const other = await upstream('--env', 'other.env');
  expect([other.url, other.user]).toEqual(['https://other.example:8111/RPC2', undefined]);
});

test('neither the demo nor the library reads .env unasked', async () => {
  const folder = scratchFolder();
  folder.write('.env', 'NMM_URL=127.0.0.1:1\nGATEWAY_API_KEYS=a-key-from-the-file');
  const options = { cwd: folder.path, env: { GATEWAY_PORT: '0' } };
  const demo = await whenListening(startProcess(process.execPath, [CLI, 'demo'], options));
  expect((await demo.get('/streams')).status).toBe(200);
  const script = `import('${projectPath('dist/index.js')}').then((library) => library.startGateway())`;
  expect((await runProcess(process.execPath, ['-e', script], options)).stderr).toContain(
    'No upstream is configured',
  );
});
