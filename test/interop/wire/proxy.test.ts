import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { expectProblem } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { createCertificate, raw, replyXml, silence, startPeer } from '../../support/peer.js';
import { freePort } from '../../support/ports.js';
import { runCli, startProcess, whenPortOpens } from '../../support/processes.js';
import { startRawPeer } from '../../support/raw-peer.js';
import { loadUpstream, openUpstream } from '../../support/upstream.js';

const PASSWORD = 'marker-of-the-proxy';
const certificate = await createCertificate();
const stranger = await createCertificate();
const tls = { fingerprint: certificate.fingerprint };

/** A tinyproxy that reaches 127.0.0.1 and nothing else, and tunnels only to `ports`. */
async function startProxy(...ports) {
  const folder = scratchFolder();
  const port = await freePort();
  const config = [
    `Port ${port}`,
    'Listen 127.0.0.1',
    'Allow 127.0.0.1',
    `BasicAuth gateway ${PASSWORD}`,
    `Filter "${folder.write('hosts', '^127\\.0\\.0\\.1$\n')}"`,
    'FilterDefaultDeny Yes',
    ...ports.map((each) => `ConnectPort ${each}`),
  ];
  startProcess('tinyproxy', ['-d', '-c', folder.write('tinyproxy.conf', `${config.join('\n')}\n`)]);
  await whenPortOpens(port);
  return `http://gateway:${PASSWORD}@127.0.0.1:${port}`;
}

test.each(['TLSv1.2', 'TLSv1.3'])(
  'a pinned %s call goes through, and its session is resumed',
  async (maxVersion) => {
    const seen = [];
    const peer = await startPeer(
      ({ socket, headers }) => {
        seen.push([socket.isSessionReused(), headers['proxy-authorization']]);
        return raw(replyXml('<i4>1</i4>'), 200, { connection: 'close' });
      },
      { ...certificate, maxVersion },
    );
    const tv = { url: peer.url, proxy: await startProxy(peer.port), tls, ...QUIET };
    const wrong = { ...tv, tls: { fingerprint: stranger.fingerprint } };
    const gateway = await runGateway({ log: { level: 'debug' }, upstreams: { tv, wrong } });
    for (let call = 0; call < 3; call++) expect((await gateway.call('m')).body).toEqual({ result: 1 });
    for (let call = 0; call < 2; call++)
      expectProblem(await gateway.post('/upstreams/wrong/rpc/m'), 502, 'upstream-tls', {
        outcome: 'not-sent',
      });
    expect(seen).toEqual([false, true, true].map((isResumed) => [isResumed, undefined]));

    const shown = await Promise.all(
      ['/admin/config', '/upstreams', '/openapi.json'].map((path) => gateway.get(path)),
    );
    expect(shown[0].text).toContain('"proxy":"http://[redacted]@127');
    expect(JSON.stringify([shown, gateway.logs])).not.toContain(PASSWORD);
  },
);

test('a tunnel carries many calls, and plain HTTP is forwarded', async () => {
  const [secure, plain] = [await startPeer(() => 1, certificate), await startPeer(() => 2)];
  const proxy = await startProxy(secure.port);
  const tunnelled = openUpstream({ url: secure.url, proxy, tls });
  const forwarded = openUpstream({ url: `${plain.url}?a=b`, proxy, user: 'u', password: 'p' });
  for (let call = 0; call < 20; call++)
    expect([await tunnelled.ask(), await forwarded.ask()]).toEqual([{ value: 1 }, { value: 2 }]);
  expect(secure.calls[1].socket).toBe(secure.calls[0].socket);
  const { path, headers } = plain.calls[0];
  expect([path, headers.host, headers.authorization]).toEqual([
    '/RPC2?a=b',
    `127.0.0.1:${plain.port}`,
    'Basic dTpw',
  ]);
  expect([headers.via, headers['proxy-authorization']]).toEqual([
    expect.stringContaining('tinyproxy'),
    undefined,
  ]);
});

test('a Host in headers reaches a plain HTTP server, through a tunnel', async () => {
  const [peer, barred] = [await startPeer(({ headers }) => headers.host), await startPeer(() => 1)];
  const settings = { proxy: await startProxy(peer.port), headers: { Host: 'blog.example' } };
  expect(await openUpstream({ url: peer.url, ...settings }).ask()).toEqual({ value: 'blog.example' });
  expect(await openUpstream({ url: barred.url, ...settings }).ask()).toMatchObject({
    outcome: 'not-sent',
    detail: expect.stringMatching(/allow CONNECT.*The Host in its headers needs a tunnel/),
  });
});

test.each([
  [['Negotiate', 'NTLM'], /wants Negotiate or NTLM authentication, which the gateway does not support/],
  [['NTLM'], /wants NTLM authentication, which the gateway does not support/],
  [['Negotiate', 'Basic realm="proxy"'], /wants a login/],
])('a 407 that offers %j is explained, whether the call is forwarded or tunnelled', async (offers, cause) => {
  const head = [
    'HTTP/1.1 407 Login',
    ...offers.map((offer) => `Proxy-Authenticate: ${offer}`),
    'Content-Length: 0',
  ];
  const proxy = net.createServer((socket) =>
    socket.on('error', () => undefined).once('data', () => socket.end(`${head.join('\r\n')}\r\n\r\n`)),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  for (const scheme of ['http', 'https']) {
    const settings = {
      url: `${scheme}://127.0.0.1:${await freePort()}`,
      proxy: `127.0.0.1:${proxy.address().port}`,
    };
    expect(await openUpstream(settings).ask()).toEqual({
      code: 'upstream-auth',
      outcome: 'not-sent',
      detail: expect.stringMatching(cause),
    });
  }
});

test('SCGI is tunnelled', async () => {
  const { port } = await startRawPeer((socket) => socket.end(`Status: 200 OK\r\n\r\n${replyXml('ok')}`));
  const { ask } = openUpstream({ url: `scgi://127.0.0.1:${port}`, proxy: await startProxy(port) });
  expect(await ask()).toEqual({ value: 'ok' });
});

test('what a proxy refuses has not been sent, and the problem names the cause', async () => {
  const [peer, barred] = [await startPeer(() => 1, certificate), await startPeer(() => 1, certificate)];
  const plain = await startPeer(() => 1);
  const closedPort = await freePort();
  const proxy = await startProxy(peer.port, closedPort);
  const withoutLogin = proxy.replace(/gateway:.*@/, '');
  const mute = await startRawPeer(silence);
  for (const [settings, code, cause] of [
    [{ proxy: proxy.replace(PASSWORD, 'mistyped') }, 'upstream-auth', /proxy .* refused its login/],
    [{ proxy: withoutLogin }, 'upstream-auth', /proxy .* wants a login/],
    [{ proxy: withoutLogin, url: plain.url, tls: {} }, 'upstream-auth', /proxy .* wants a login/],
    [{ proxy: proxy.replace(PASSWORD, 'mistyped'), url: plain.url, tls: {} }, 'upstream-auth', /proxy/],
    [{ url: barred.url }, 'upstream-unreachable', /HTTP 403.*allow CONNECT/],
    [{ url: `https://127.0.0.1:${closedPort}` }, 'upstream-unreachable', /HTTP 5.*server is running/],
    [{ proxy: `127.0.0.1:${closedPort}` }, 'upstream-unreachable', /reach the proxy.*in its proxy/],
    [{ proxy: `127.0.0.1:${barred.port}` }, 'upstream-unreachable', /did not answer CONNECT/],
    [{ proxy: `127.0.0.1:${mute.port}`, timeoutMs: 200 }, 'upstream-timeout', /connection/],
  ]) {
    const problem = await openUpstream({ url: peer.url, proxy, tls, retries: 0, ...settings }).ask();
    expect(problem).toEqual({ code, outcome: 'not-sent', detail: expect.stringMatching(cause) });
  }
  expect([peer.calls, barred.calls, plain.calls]).toEqual([[], [], []]);
  await expect.poll(() => mute.open.size).toBe(0);
});

test.each([
  [{ proxy: `socks5://u:${PASSWORD}@localhost:1080` }, 'Must be an HTTP proxy'],
  [{ proxy: `http://u:12/${PASSWORD}@localhost:3128` }, 'Percent-encode'],
  [{ proxy: 'localhost:3128', url: 'unix:///run/a.sock' }, 'unix socket'],
])('a proxy that cannot work is refused (%#)', (settings, cause) => {
  const load = () => loadUpstream({ url: 'localhost', ...settings });
  expect(load).toThrow(cause);
  expect(load).not.toThrow(PASSWORD);
});

test('doctor checks the proxy as a step of its own', async () => {
  const peer = await startPeer(() => ['m'], certificate);
  const proxy = await startProxy(peer.port);
  const doctor = (settings, ...args) => {
    const upstreams = { tv: { url: peer.url, profile: 'none', tls, ...settings } };
    return runCli(['doctor', ...args, '--config', scratchFolder().write('g.yaml', { upstreams })]);
  };
  const { status, stdout } = await doctor({ proxy }, peer.url);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/TCP .*proxy.*\nok +proxy .*\nok +TLS/)]);
  expect(parse(stdout.slice(stdout.indexOf('version: 1'))).upstreams.tv.proxy).toBe('${PROXY}');
  expect(stdout).not.toContain(PASSWORD);
  const refused = await doctor({ proxy: proxy.replace(PASSWORD, 'mistyped') });
  expect(refused.stdout + refused.stderr).toMatch(/FAIL +proxy[^]*refused its login/);
});
