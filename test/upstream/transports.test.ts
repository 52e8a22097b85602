import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { createCertificate, raw, replyXml, startPeer } from '../support/peer.js';
import { startRawPeer } from '../support/raw-peer.js';
import { loadUpstream, openUpstream } from '../support/upstream.js';

const [certificate, stranger] = [await createCertificate(), await createCertificate()];
const socketPath = () => join(scratchFolder().path, 'a server.sock');

describe.each([
  ['http', false],
  ['unix', true],
  ['scgi', false],
  ['scgi', true],
])('%s, on a socket: %s', (scheme, isSocket) => {
  const head = (status) => `${scheme === 'scgi' ? 'Status:' : 'HTTP/1.1'} ${status}\r\n\r\n`;
  async function connect(answer, settings = {}, config = {}) {
    const peer = await startRawPeer(answer, isSocket ? socketPath() : undefined);
    const url = peer.url.replace(/^\w+/, scheme);
    return { peer, url, upstream: openUpstream({ url, ...settings }, config) };
  }

  test('a call carries its path, login and headers', async () => {
    const { peer, upstream } = await connect((socket) => socket.end(head('200 OK') + replyXml('Köln')), {
      user: 'u',
      password: 'p',
      headers: { 'X-Tenant': 'north' },
    });
    expect(await upstream.ask()).toEqual({ value: 'Köln' });
    for (const part of ['/RPC2', `Basic ${btoa('u:p')}`, 'north'])
      expect(peer.requests[0].head).toContain(part);
  });

  test.each([
    ['a hang-up', (socket) => socket.end(), 'upstream-connection-lost', 'unknown'],
    ['silence', () => undefined, 'upstream-timeout', 'unknown'],
    ['a flood', (socket) => socket.write(head('200 OK') + ' '.repeat(5000)), 'reply-too-large', 'unknown'],
    ['a 403', (socket) => socket.end(head('403 Forbidden')), 'upstream-auth', 'unknown'],
    ['a 401', (socket) => socket.end(head('401 Unauthorized')), 'upstream-auth', 'not-sent'],
  ])('a write that meets %s is sent once', async (_name, answer, code, outcome) => {
    const settings = code === 'upstream-timeout' ? { timeoutMs: 1000 } : {};
    const { peer, upstream } = await connect(answer, settings, { limits: { replyBytes: 2048 } });
    expect(await upstream.ask()).toMatchObject({ code, outcome });
    await eventually(() => expect([peer.requests.length, peer.open.size]).toEqual([1, 0]));
  });

  test('shutdown ends every call with its true outcome, also from before a reload', async () => {
    const settings = { concurrency: 1, timeoutMs: 600_000 };
    const { peer, url, upstream } = await connect(() => undefined, settings);
    const calls = [upstream.ask(), upstream.ask()];
    await eventually(() => expect(peer.requests).toHaveLength(1));
    upstream.reconfigure(loadUpstream({ url, ...settings, password: 'new' }));
    upstream.destroy();
    expect(await Promise.all(calls)).toMatchObject([
      { code: 'upstream-connection-lost', outcome: 'unknown' },
      { code: 'shutting-down', outcome: 'not-sent' },
    ]);
    await eventually(() => expect([peer.connections, peer.open.size]).toEqual([1, 0]));
  });
});

test('shutdown ends a handshake and the pause before a retry', async () => {
  const peer = await startRawPeer(() => undefined);
  const shaking = openUpstream({ url: peer.url.replace('http', 'https'), timeoutMs: 600_000 });
  const pausing = openUpstream({ url: `unix://${socketPath()}`, timeoutMs: 600_000, retries: 10 });
  const calls = [shaking.ask(), pausing.ask()];
  await eventually(() => expect([peer.open.size, pausing.health.state]).toEqual([1, 'down']));
  for (const upstream of [shaking, pausing]) upstream.destroy();
  expect(await Promise.all(calls)).toMatchObject(
    Array(2).fill({ code: 'shutting-down', outcome: 'not-sent' }),
  );
  expect(pausing.health.problem.message).toMatch(/no such socket.*path/);
  await eventually(() => expect(peer.open.size).toBe(0));
});

test('the HTTP path of a socket follows a colon', async () => {
  const peer = await startRawPeer((socket) => socket.end(), socketPath());
  await openUpstream({ url: `${peer.url}:/xml/rpc?v=2` }).ask();
  expect(peer.requests[0].head).toMatch(/^POST \/xml\/rpc\?v=2 HTTP\/1.1\r\nhost: localhost\r\n/);
});

test('keepAlive: false opens a connection for each call, and headers replace the gateway’s', async () => {
  const peer = await startPeer(() => 1);
  const headers = { 'User-Agent': 'portal', Host: 'tv.example' };
  const { ask } = openUpstream({ url: peer.url, keepAlive: false, headers });
  expect([await ask(), await ask()]).toEqual([{ value: 1 }, { value: 1 }]);
  expect(peer.calls[0].socket).not.toBe(peer.calls[1].socket);
  expect(peer.calls[1].headers).toMatchObject({
    connection: 'close',
    'user-agent': 'portal',
    host: 'tv.example',
  });
});

test('a value that the dialect refuses says nothing about the upstream', async () => {
  const upstream = openUpstream({ url: `unix://${socketPath()}`, dialect: { extensions: 'none' } });
  expect(await upstream.ask('m', {}, [null])).toMatchObject({
    code: 'unsupported-value',
    outcome: 'not-sent',
  });
  expect(upstream.health.state).toBe('unknown');
});

test.each([
  ['Digest realm="a, Basic b", nonce="n"', {}, 'authScheme: digest'],
  ['Basic realm="a"', { authScheme: 'digest' }, 'authScheme: basic'],
  ['Digest nonce="n", algorithm=SHA-1', { authScheme: 'digest' }, 'kind of Digest'],
  ['Digest nonce="n", Basic realm="a"', {}, 'Correct its user'],
  ['Bearer', {}, 'headers'],
])('the cure for a 401 with %s names its setting', async (challenge, settings, cure) => {
  const peer = await startPeer(() => raw('', 401, { 'www-authenticate': challenge }));
  const { detail } = await openUpstream({ url: peer.url, user: 'u', password: 'p', ...settings }).ask();
  expect(detail).toContain(cure);
  expect(peer.calls).toHaveLength(1);
});

test.each(['TLSv1.2', 'TLSv1.3'])(
  'a %s server that wants a client certificate is named, and gets one',
  async (maxVersion) => {
    const peer = await startPeer(() => 1, {
      ...certificate,
      maxVersion,
      requestCert: true,
      ca: stranger.cert,
    });
    const ask = (tls) =>
      openUpstream({ url: peer.url, tls: { fingerprint: certificate.fingerprint, ...tls } }).ask();
    expect(await ask({})).toEqual({
      code: 'upstream-tls',
      detail: expect.stringMatching(/wants a client certificate: set tls.certFile and tls.keyFile.$/),
      outcome: 'not-sent',
    });
    expect(await ask({ certFile: scratchFolder().write('both.pem', stranger.key + stranger.cert) })).toEqual({
      value: 1,
    });
    expect(peer.calls).toHaveLength(1);
  },
);

test('a profile sets expose, dialect and login, and the upstream wins key by key', () => {
  const profile = scratchFolder().write('profile.yaml', {
    expose: { allow: ['a.*'], deny: ['a.run'] },
    dialect: { dates: 'UTC', extensions: 'none' },
    login: { call: 'in', params: ['theirs'] },
  });
  const own = { expose: { allow: ['*'] }, dialect: { dates: 'exact' }, login: { params: ['ours'] } };
  expect(loadUpstream({ url: 'tv', profile, ...own })).toMatchObject({
    expose: { allow: ['*'], deny: ['a.run'] },
    dialect: { dates: 'exact', extensions: 'none' },
    login: { call: 'in', params: ['ours'] },
  });
  expect(loadUpstream({ url: 'tv', profile, expose: { deny: [] } }).expose).toEqual({
    allow: ['a.*'],
    deny: [],
  });
});

const pem = (text) => scratchFolder().write('file.pem', text);

test.each([
  [() => ({ url: '/run/a.sock' }), /url: Is a path.*unix:\/\/\/.*scgi:\/\/\//],
  [() => ({ url: 'unix://run/a.sock' }), /three slashes/],
  [() => ({ url: 'scgi://127.0.0.1' }), /Needs a port/],
  [() => ({ url: `unix:///${'a'.repeat(120)}` }), /bytes at most/],
  [() => ({ headers: { 'X Key': 'a' } }), /headers: A name can hold/],
  [() => ({ headers: { 'X-Key': 'a\r\nb: c' } }), /X-Key: Must be one line/],
  [() => ({ headers: { 'Content-Length': '1' } }), /set by the gateway itself/],
  [() => ({ headers: { a: '1', A: '2' } }), /twice/],
  [() => ({ user: 'u', headers: { Authorization: 'Bearer a' } }), /only one/],
  [() => ({ authScheme: 'digest' }), /Needs a user/],
  [() => ({ login: { params: [] } }), /login: Needs "call"/],
  [() => ({ login: { call: 'in', params: [{ from: 'password' }] } }), /password, which is not set/],
  [
    () => ({ routes: [{ route: 'GET /a', call: 'a', params: [{ name: 's', from: 'session' }] }] }),
    /from: Needs a "login"/,
  ],
  [() => ({ tls: { keyFile: pem(certificate.key) } }), /Needs certFile/],
  [() => ({ tls: { certFile: pem(certificate.cert) } }), /no PEM private key/],
  [
    () => ({ tls: { certFile: pem(certificate.cert), keyFile: pem(stranger.key) } }),
    /keyFile: .*does not belong/,
  ],
  [() => ({ url: 'http://tv', tls: { certFile: pem(certificate.key + certificate.cert) } }), /plain http/],
])('a setting that cannot work is refused (%#)', (settings, mistake) => {
  expect(() => loadUpstream({ url: 'tv', ...settings() })).toThrow(mistake);
});
