import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { STREAM } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { createCertificate, introspectable, startPeer } from '../support/peer.js';
import { freePort } from '../support/ports.js';
import { CLI, runCli, serveCli, startProcess } from '../support/processes.js';

async function simulate() {
  const simulator = startProcess(process.execPath, [CLI, 'simulate', '--port', '0']);
  await simulator.waitFor(/FINGERPRINT=.*\n/);
  return Object.fromEntries(
    [...simulator.stdout.matchAll(/export (\w+)=(.*)/g)].map(([, name, value]) => [name, value]),
  );
}

const failure = (pattern) => ({
  status: 1,
  stderr: expect.stringMatching(new RegExp(`^[^\\n]*${pattern}[^\\n]*\\n$`)),
});

test('demo says that it is simulated, and ignores the settings for a real appliance', async () => {
  const demo = await serveCli(['demo'], {
    NMM_URL: '127.0.0.1:1',
    NMM_PROFILE: 'none',
    NMM_PASSWORD_FILE: 'missing',
  });
  await demo.waitFor(/SIMULATED/);
  expect(demo.stderr).toContain(`${demo.url}/lineup.html\nSwagger UI: ${demo.url}/docs\n`);
  expect((await demo.get('/lineup')).body.entries).toHaveLength(5);
  expect((await demo.post('/streams', STREAM)).status).toBe(201);
});

test('serve stops with one message when it cannot start', async () => {
  expect(await runCli(['serve'])).toMatchObject(failure('NMM_URL'));
  expect(await runCli(['serve', '--config', 'missing.yaml'])).toMatchObject(
    failure('missing.yaml: there is no such file'),
  );
  const { url, port } = await startPeer(() => 1);
  expect(await runCli(['serve'], { NMM_URL: url, GATEWAY_PORT: `${port}` })).toMatchObject(failure('in use'));
  expect(await runCli(['serve'], { NMM_URL: url, GATEWAY_HOST: '0.0.0.0' })).toMatchObject(
    failure('auth: none'),
  );
});

test('check prints the settings less their secrets, and calls nobody', async () => {
  const peer = await startPeer(() => 1);
  const file = scratchFolder().write('g.yaml', {
    store: { redis: 'redis://:hush@127.0.0.1:1' },
    auth: 'none',
  });
  const env = { NMM_URL: peer.url, NMM_PASSWORD: 'hush', GATEWAY_HOST: '0.0.0.0' };
  const { status, stdout } = await runCli(['check', '--config', file], env);
  expect([status, peer.calls]).toEqual([0, []]);
  expect(parse(stdout).upstreams.default).toMatchObject({
    url: peer.url,
    password: '[redacted]',
    concurrency: 4,
  });
  expect(stdout).not.toContain('hush');
  expect(await runCli(['check'], env)).toMatchObject(failure('GATEWAY_HOST'));
});

test('doctor leads from a host name to a config that works', async () => {
  const { NMM_URL, NMM_USER, NMM_PASSWORD, NMM_TLS_FINGERPRINT } = await simulate();
  const doctor = (env) => runCli(['doctor', new URL(NMM_URL).host], env);
  expect(await runCli(['doctor', `127.0.0.1:${await freePort()}`])).toMatchObject({
    ...failure('refused'),
    stdout: expect.stringContaining('FAIL  TCP'),
  });
  expect(await doctor({})).toMatchObject(failure(`NMM_TLS_FINGERPRINT\\) to ${NMM_TLS_FINGERPRINT}`));
  expect(await doctor({ NMM_TLS_FINGERPRINT })).toMatchObject(failure('NMM_PASSWORD'));

  const { status, stdout } = await doctor({ NMM_TLS_FINGERPRINT, NMM_USER, NMM_PASSWORD });
  expect(status).toBe(0);
  expect(stdout).not.toContain(NMM_PASSWORD);
  const file = scratchFolder().write('g.yaml', stdout.slice(stdout.indexOf('version: 1')));
  const gateway = await serveCli(['serve', '--config', file], { NMM_PASSWORD });
  expect((await gateway.post('/streams', STREAM)).status).toBe(201);
});

test('doctor names tls.legacy and the fingerprint of an old server, and sends it nothing', async () => {
  const old = await createCertificate({ keySize: 1024 });
  const peer = await startPeer(() => 1, {
    ...old,
    minVersion: 'TLSv1',
    maxVersion: 'TLSv1',
    ciphers: 'DEFAULT:@SECLEVEL=0',
  });
  expect(await runCli(['doctor', peer.url])).toMatchObject(failure(`tls.legacy.*${old.fingerprint}`));
  expect(peer.calls).toEqual([]);
});

test('call types its arguments, shows the XML, and fails on a fault', async () => {
  const env = await simulate();
  const verbose = await runCli(['call', '--verbose', 'sim_setSignalLevel', '0', '-2'], env);
  expect(verbose).toMatchObject({ status: 0, stdout: '-2\n' });
  expect(verbose.stderr).toMatch(/<double>-2.0<\/double>[^]*<double>-2.000000<\/double>/);
  expect(verbose.stderr).not.toContain(env.NMM_PASSWORD);
  expect((await runCli(['call', '--typed', 'sim_echo', '7'], env)).stdout).toContain('"$int": 7');
  expect((await runCli(['call', 'system.methodHelp', '7'], env)).stdout).toBe('""\n');
  expect((await runCli(['call', '--verbose', 'sim_listCards'], env)).stderr).toContain('\\u0005Music');
  expect(await runCli(['call', 'sim_getStream', '9'], env)).toMatchObject(failure('-32500.*no such stream'));
  expect(await runCli(['call', 'sim_getStream', 'nine'], env)).toMatchObject(
    failure('Argument 1: Must be an integer'),
  );
  expect(await runCli(['call', 'sim_echo', '{"a":'], env)).toMatchObject(
    failure('Argument 1: Is not valid JSON'),
  );
});

test('discover drafts routes that pass check and work, and overwrites only when asked', async () => {
  const methods = {
    'tv.setLevel': {
      signature: [
        ['int', 'double'],
        ['int', 'string', 'struct'],
      ],
      help: 'Costs ${PRICE}: $${X}\n  # "quoted"',
    },
    'tv.set_level': {},
    'admin.stop': {},
    streams: {},
    größe: {},
  };
  const peer = await startPeer(introspectable(methods));
  const folder = scratchFolder();
  const run = (...args) => runCli(args, { NMM_URL: peer.url }, folder.path);
  const file = folder.write('routes.yaml', 'precious');

  expect(await run('discover', '--out', 'routes.yaml')).toMatchObject(failure('--force'));
  expect(readFileSync(file, 'utf8')).toBe('precious');
  expect((await run('discover', '--out', 'routes.yaml', '--force')).status).toBe(0);
  expect(readdirSync(folder.path)).toEqual(['routes.yaml']);
  expect((await run('discover')).stdout).toBe(readFileSync(file, 'utf8'));
  expect((await run('check', '--config', 'routes.yaml')).status).toBe(0);

  const gateway = await serveCli(['serve'], { NMM_URL: peer.url, NMM_PROFILE: file });
  expect((await gateway.post('/tv/set-level', { arg1: 2 })).status).toBe(200);
  expect(peer.calls.find(({ method }) => method === 'tv.setLevel').xml).toContain('<double>2.0</double>');
  peer.stop();
  expect(await run('discover')).toMatchObject(failure('Cannot reach'));
});

test('check warns when NMM_URL moves the upstream of a file to another host', async () => {
  const file = scratchFolder().write('g.yaml', { upstreams: { tv: { url: 'tvcaster.example' } } });
  const warningsFor = async (NMM_URL) => (await runCli(['check', '-c', file], { NMM_URL })).stderr;
  expect(await warningsFor('other.example')).toContain('NMM_URL overrides the file');
  expect(await warningsFor('tvcaster.example:9')).not.toContain('Warning');
});

test('doctor suggests https, and names no variable for an upstream that none would reach', async () => {
  const { NMM_URL: url, NMM_TLS_FINGERPRINT: fingerprint } = await simulate();
  const upstreams = {
    plain: { url: url.replace('https', 'http') },
    untrusted: { url },
    anonymous: { url, tls: { fingerprint } },
  };
  const file = scratchFolder().write('g.yaml', { upstreams });
  const doctor = (name) => runCli(['doctor', '-c', file, '-u', name]);
  expect(await doctor('plain')).toMatchObject(failure('Begin the url with https'));
  expect(await doctor('untrusted')).toMatchObject(failure(`tls.fingerprint to ${fingerprint}`));
  expect(await doctor('anonymous')).toMatchObject(
    failure('missing or incomplete: set its user and password\\.'),
  );
});
