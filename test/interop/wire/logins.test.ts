import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectProblem } from '../../support/client.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { createCertificate } from '../../support/peer.js';
import { freePort } from '../../support/ports.js';
import { startProcess, whenPortOpens } from '../../support/processes.js';
import { startNginx, startPython } from '../servers/start.js';

const [server, client] = [await createCertificate(), await createCertificate()];
const stranger = await createCertificate();
const connect = (settings) => runGateway({ upstreams: { tv: { profile: 'none', ...QUIET, ...settings } } });
const list = async (settings) => (await connect(settings)).call('system.listMethods');

/** Python's server, and the login that a proxy must pass on to it. */
async function startBackend() {
  const { url, user, password } = await startPython();
  return {
    port: new URL(url).port,
    authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
  };
}

async function startLighttpd(lines) {
  const [backend, folder, port] = [await startBackend(), scratchFolder(), await freePort()];
  const config = [
    `server.document-root = "${folder.path}"`,
    `server.bind = "127.0.0.1"`,
    `server.port = ${port}`,
    'server.modules = ("mod_openssl", "mod_auth", "mod_authn_file", "mod_setenv", "mod_proxy")',
    `proxy.server = ("" => (("host" => "127.0.0.1", "port" => ${backend.port})))`,
    // Set only after the login has been checked, as the module stands behind mod_auth.
    `setenv.set-request-header = ("Authorization" => "${backend.authorization}")`,
    ...lines(folder),
  ];
  startProcess('/usr/sbin/lighttpd', ['-D', '-f', folder.write('lighttpd.conf', config.join('\n'))]);
  await whenPortOpens(port);
  return port;
}

async function startNginxWithTls(protocol) {
  const backend = await startBackend();
  return startNginx((port, folder) => {
    const pem = folder.write('server.pem', server.key + server.cert);
    return `listen 127.0.0.1:${port} ssl; ssl_protocols ${protocol};
      ssl_certificate ${pem}; ssl_certificate_key ${pem};
      ssl_verify_client on; ssl_client_certificate ${folder.write('ca.pem', client.cert)};
      location / { proxy_pass http://127.0.0.1:${backend.port}; proxy_set_header Authorization "${backend.authorization}"; }`;
  });
}

const startLighttpdWithTls = (protocol) =>
  startLighttpd((folder) => [
    'ssl.engine = "enable"',
    `ssl.pemfile = "${folder.write('server.pem', server.key + server.cert)}"`,
    `ssl.openssl.ssl-conf-cmd = ("MinProtocol" => "${protocol}", "MaxProtocol" => "${protocol}")`,
    'ssl.verifyclient.activate = "enable"',
    `ssl.verifyclient.ca-file = "${folder.write('ca.pem', client.cert)}"`,
  ]);

test.each(['MD5', 'SHA-256'])(
  'Digest with %s passes lighttpd, and each write runs once',
  async (algorithm) => {
    const login = { user: 'jörg', password: 'pä"ss:wort' };
    const port = await startLighttpd((folder) => [
      'auth.backend = "plain"',
      `auth.backend.plain.userfile = "${folder.write('users', `${login.user}:${login.password}\n`)}"`,
      `auth.require = ("" => ("method" => "digest", "algorithm" => "${algorithm}", "realm" => "a, b", "require" => "valid-user"))`,
    ]);
    const basic = { url: `http://127.0.0.1:${port}/RPC2`, ...login };
    const digest = { ...basic, authScheme: 'digest' };
    const refused = (cure) => ({ outcome: 'not-sent', detail: expect.stringContaining(cure) });
    expectProblem(await list(basic), 502, 'upstream-auth', refused('authScheme: digest'));
    expectProblem(
      await list({ ...digest, password: 'typo' }),
      502,
      'upstream-auth',
      refused('Correct its user'),
    );

    const gateway = await connect(digest);
    const create = (n) => gateway.call('rpc_createCorporateStream', 0, 0, 0, 'host', n);
    const answers = await Promise.all(Array.from({ length: 12 }, (_, n) => create(n)));
    expect(answers.map(({ status }) => status)).toEqual(Array(12).fill(200));
    expect((await gateway.call('received')).body.result).toHaveLength(12);
  },
);

test.each([
  ['lighttpd', 'TLSv1.2', startLighttpdWithTls],
  ['lighttpd', 'TLSv1.3', startLighttpdWithTls],
  ['nginx', 'TLSv1.2', startNginxWithTls],
  ['nginx', 'TLSv1.3', startNginxWithTls],
])(
  '%s with %s takes the right client certificate, and the cure for any other is named',
  async (_name, protocol, start) => {
    const url = `https://127.0.0.1:${await start(protocol)}/RPC2`;
    const folder = scratchFolder();
    const showing = (own?) => {
      const files = own && {
        certFile: folder.write('own.pem', own.cert),
        keyFile: folder.write('own.key', own.key),
      };
      return list({ url, tls: { fingerprint: server.fingerprint, ...files } });
    };
    expect((await showing()).body.detail).toMatch(/wants a client certificate: set tls.certFile/);
    expect((await showing(stranger)).body.detail).toMatch(/does not accept the gateway's client certificate/);
    expect((await showing(client)).body.result).toContain('received');
  },
);

test('a cookie login lasts in PHP’s sessions, follows a new id, and is made again when it is gone', async () => {
  const [sessions, port] = [scratchFolder().path, await freePort()];
  const script = projectPath('test/interop/servers/php-sessions.php');
  startProcess('php', ['-d', `session.save_path=${sessions}`, '-S', `127.0.0.1:${port}`, script]);
  await whenPortOpens(port);
  const withPassword = (password) => ({
    url: `http://127.0.0.1:${port}/`,
    login: { call: 'login', params: [password] },
  });
  const gateway = await connect(withPassword('right-password'));
  const count = async (method = 'count') => (await gateway.call(method)).body.result;

  expect((await Promise.all([count(), count(), count()])).sort()).toEqual([1, 2, 3]);
  expect([await count('rotate'), await count()]).toEqual([4, 5]);
  for (const file of readdirSync(sessions)) rmSync(join(sessions, file));
  expect([await count(), await count()]).toEqual([1, 2]);
  expectProblem(await list(withPassword('typo')), 502, 'upstream-auth', { outcome: 'not-sent' });
});
