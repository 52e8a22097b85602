import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { call } from '../../../gateway/cli/call/call.js';
import { discover } from '../../../gateway/cli/discover/discover.js';
import { doctor } from '../../../gateway/cli/doctor/doctor.js';
import { runCommand } from '../../support/commands.js';
import { scratchFolder } from '../../support/files.js';
import { runGateway } from '../../support/gateway.js';
import { callsTo, createCertificate, fault, introspectable, raw, startPeer } from '../../support/peer.js';
import { freePort } from '../../support/ports.js';

const LOGIN = { NMM_USER: 'admin', NMM_PASSWORD: 'hunter22' };
const listing = (...names) => introspectable(Object.fromEntries(names.map((name) => [name, {}])));
const fileWith = (upstreams) => scratchFolder().write('g.yaml', { upstreams });
const printedSettings = ({ output }) => parse(output.slice(output.indexOf('version: 1')));

const runDoctor = (url, env = {}, options = {}) => runCommand(() => doctor(url, options), env);

test('doctor names the step that failed', async () => {
  const plain = await startPeer(({ path }) => (path === '/RPC2' ? raw('', 401) : raw('', 404)));
  const secure = await startPeer(() => 1, await createCertificate());
  const cases = [
    [secure.url.replace('https', 'http'), ['FAIL TLS'], 'with https://'],
    [plain.url.replace('http', 'https'), ['FAIL TLS'], 'with http://'],
    [`${plain.url}x`, ['skip TLS', 'FAIL XML-RPC'], 'Check the path'],
    [plain.url, ['skip TLS', 'FAIL login'], 'Correct its user'],
  ];
  for (const [url, steps, cure] of cases) {
    const seen = await runDoctor(url, LOGIN);
    expect(seen.steps).toEqual(['ok DNS', 'ok TCP', ...steps]);
    expect(seen.failure).toContain(cure);
    expect(seen.failure).not.toContain('may have run');
  }
  // The guess at plain HTTP went without the password.
  expect(plain.calls.map(({ headers }) => 'authorization' in headers)).toEqual([false, true, true]);
});

test.each(['TLSv1.2', 'TLSv1.3'])(
  'a client certificate that %s wants fails the TLS step',
  async (maxVersion) => {
    const certificate = await createCertificate();
    const { url } = await startPeer(() => 1, { ...certificate, maxVersion, requestCert: true });
    const seen = await runDoctor(url, { NMM_TLS_FINGERPRINT: certificate.fingerprint });
    expect(seen.steps).toEqual(['ok DNS', 'ok TCP', 'FAIL TLS']);
    expect(seen.failure).toContain('tls.certFile');
  },
);

test('doctor blames no login for a port that speaks something else', async () => {
  const server = net.createServer((socket) => socket.on('error', () => undefined).end('220 ready\r\n'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  expect((await runDoctor(`http://127.0.0.1:${server.address().port}`)).steps.at(-1)).toBe('FAIL XML-RPC');
});

test('doctor calls a login accepted only if the server wants one', async () => {
  const peer = await startPeer(listing('m'));
  expect((await runDoctor(peer.url, LOGIN)).output).not.toContain('accepted');
  peer.handler = (each) => (each.headers.authorization ? ['m'] : raw('', 401));
  expect((await runDoctor(peer.url, LOGIN)).output).toContain('accepted as admin');
});

test.each([
  ['doctor', () => doctor(undefined, {})],
  ['discover', () => discover({})],
  ['call', () => call('m', ['1'], {})],
])('%s tries a refused password once', async (_name, command) => {
  const peer = await startPeer(() => raw('', 401));
  expect((await runCommand(command, { NMM_URL: peer.url, ...LOGIN })).failure).toContain('refused');
  expect(peer.calls).toHaveLength(1);
});

test.each([
  ['its method', listing('rpc_createCorporateStream'), {}, 'tvcaster'],
  ['other methods', listing('m'), { NMM_PROFILE: 'tvcaster' }, 'none'],
  ['one answer to everything', () => 1, {}, 'none'],
  ['no list, and a profile that was named', () => fault(1, 'off'), { NMM_PROFILE: 'tvcaster' }, 'tvcaster'],
])('for a server with %s, doctor prints the right profile', async (_name, handler, env, profile) => {
  const seen = await runDoctor((await startPeer(handler)).url, env);
  expect(printedSettings(seen).upstreams.default.profile).toBe(profile);
  expect(seen.output.includes('profile: tvcaster')).toBe(profile === 'tvcaster');
});

test('doctor checks a password that routes send as a parameter', async () => {
  const getPosts = ({ params }) => (params[2] === 'hunter22' ? [] : fault(403, 'Incorrect password.'));
  const others = { 'wp.getPost': {}, 'wp.newPost': {}, 'wp.editPost': {} };
  const peer = await startPeer(introspectable({ 'wp.getPosts': { run: getPosts }, ...others }));
  const right = await runDoctor(peer.url, LOGIN);
  expect(right.steps).toContain('ok login');
  expect(right.output).toContain('calls blogger.deletePost, which the upstream does not list');
  expect((await runDoctor(peer.url, { ...LOGIN, NMM_PASSWORD: 'wrong' })).steps.at(-1)).toBe('FAIL login');
  expect(printedSettings(await runDoctor(peer.url)).upstreams.default).toMatchObject({
    profile: 'wordpress',
    password: '${NMM_PASSWORD}',
  });
  expect(callsTo(peer, 'wp.getPosts')).toHaveLength(2);
});

test('doctor checks every upstream and the store, and fails if one upstream does', async () => {
  const { url } = await startPeer(listing('m'));
  const down = `http://127.0.0.1:${await freePort()}`;
  const config = fileWith({ a: { url }, b: { url: down }, c: { url, profile: 'none' } });
  const all = await runDoctor(undefined, {}, { config });
  expect(all.failure).toBe('1 of 3 upstreams failed: b.');
  expect(all.steps.filter((step) => /TCP|store/.test(step))).toEqual([
    'ok TCP',
    'FAIL TCP',
    'ok TCP',
    'ok store',
  ]);
  expect((await runDoctor(undefined, {}, { config, upstream: 'c' })).failure).toBeUndefined();
});

const SESSION_LOGIN = { call: 'logIn', params: [{ from: 'user' }, 'open-sesame', 31337] };
const withSessions = introspectable({
  logIn: { run: ({ params }) => params.join() === 'admin,open-sesame,31337' && 'session-0001' },
  whoIs: { signature: [['boolean', 'string']], run: ({ params }) => params[0] === 'session-0001' },
});

test('the settings that doctor prints hold no secret, and work', async () => {
  const peer = await startPeer(withSessions);
  const folder = scratchFolder();
  folder.write('password', 'hunter22');
  const kept = { keepAlive: false, dialect: { dates: 'UTC' }, expose: { deny: ['logIn'] } };
  const headers = { 'X-Token': 'token-0001', 'X-Other': 'Bearer ${OTHER}' };
  const tv = {
    url: 'localhost',
    user: 'admin',
    passwordFile: 'password',
    headers,
    login: SESSION_LOGIN,
    ...kept,
  };
  const config = folder.write('g.yaml', { upstreams: { tv } });
  const seen = await runDoctor(peer.url, { OTHER: 'other-0001', NMM_TIMEOUT_MS: '5000' }, { config });
  expect(seen.output).not.toMatch(/hunter22|-0001|open-sesame|31337/);
  expect(seen.output).toContain('HEADER_X_TOKEN, OTHER, LOGIN_2, LOGIN_3');
  expect(printedSettings(seen).upstreams.tv).toMatchObject({ ...kept, timeoutMs: 5000 });

  const env = { HEADER_X_TOKEN: 'token-0001', OTHER: 'other-0001', LOGIN_2: 'open-sesame', LOGIN_3: '31337' };
  const gateway = await runGateway(printedSettings(seen), env);
  expect((await gateway.call('whoIs', 'session-0001')).body).toEqual({ result: true });
  expect(peer.calls.at(-1).headers).toMatchObject({
    'x-token': 'token-0001',
    'x-other': 'Bearer other-0001',
  });
});

test('call logs in once, and sends the session without showing it', async () => {
  const peer = await startPeer(withSessions);
  const config = fileWith({ tv: { url: peer.url, user: 'admin', login: SESSION_LOGIN } });
  const { output } = await runCommand(() => call('whoIs', ['@session'], { config, verbose: true }));
  expect(output).toMatch(/\ntrue\n$/);
  expect(output).not.toContain('session-0001');
  expect(callsTo(peer, 'logIn')).toHaveLength(1);
});

test.each([
  ['shop.count', ['7'], 'failed: Closed. The upstream has int shop.count(int).'],
  ['shop.count', [], 'It was sent (). The upstream has int shop.count(int).'],
  ['shop.count', ['seven'], 'The upstream has int shop.count(int).'],
  ['shop.cuont', [], 'Did you mean "shop.count"?'],
  ['count', [], 'It has "shop.count".'],
])('a failed call of %s with %j says "%s"', async (method, args, hint) => {
  const count = { signature: [['int', 'int']], run: () => fault(1, 'Closed') };
  const { url } = await startPeer(introspectable({ 'shop.count': count }));
  const { failure } = await runCommand(() => call(method, args, {}), { NMM_URL: url });
  expect(failure.split(hint)).toHaveLength(2);
});

test('discover leaves out a method that has a route, and asks nothing about it', async () => {
  const peer = await startPeer(listing('rpc_createCorporateStream', 'm', 'system.other'));
  const { output } = await runCommand(() => discover({}), { NMM_URL: peer.url });
  expect(parse(output).routes).toMatchObject([{ route: 'POST /m', call: 'm' }]);
  expect(output).toContain('which is POST /streams already');
  expect(callsTo(peer, 'system.methodHelp').map(({ params }) => params[0])).toEqual(['m']);
});
