import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { eventually, expectProblem } from '../support/client.js';
import { QUIET, runGateway, runWithPeer, withUpstream } from '../support/gateway.js';
import { callsTo, fault, raw, replyXml, reset, startPeer } from '../support/peer.js';
import { startRawPeer } from '../support/raw-peer.js';
import { loadUpstream, openUpstream } from '../support/upstream.js';

test.each([
  ['a fault', { code: 403 }, fault(403, 'Wrong password')],
  ['a result', { at: '', equals: 'denied' }, 'denied'],
])('a watch backs off from %s with refusedLogin, and callers do not', async (_name, rule, refusal) => {
  const params = [{ name: 'password', from: 'password' }];
  const faults = [{ ...rule, refusedLogin: true }];
  const { peer, gateway } = await runWithPeer(({ params }) => (params[0] === 'right' ? 7 : refusal), {
    user: 'u',
    password: 'wrong',
    routes: [{ route: 'GET /level', call: 'level', params, faults, watchMs: 50 }],
  });
  const stream = await gateway.watch('/level');
  const polls = async () =>
    Number(/reads_total.*"upstream"\} (\d+)/.exec((await gateway.get('/metrics')).text)[1]);
  await eventually(async () => expect(await polls()).toBeGreaterThan(3));
  expect([peer.calls.length, stream.problems]).toMatchObject([1, [{ status: 502 }]]);
  expect(expectProblem(await gateway.get('/level'), 502, 'upstream-fault').detail).toContain('login');
  expect(peer.calls).toHaveLength(2);
  await gateway.reload(withUpstream(gateway.config, { password: 'right' }));
  expect(await stream.ended).toBe('cleanly');
  const { values } = await gateway.watch('/level');
  await eventually(() => expect(values).toEqual([7]));
});

test('any other rule needs a status', () => {
  expect(() => loadUpstream({ url: 'localhost', faults: [{ code: 1 }] })).toThrow(
    'status: Must be a whole number',
  );
});

const ROUTES = {
  'a read': [{ route: 'GET /rooms', call: 'rooms' }],
  'a read with a field': [{ route: 'GET /rooms/{id}', call: 'rooms', params: [{ name: 'id' }] }],
};

test.each([
  ['hangs up', 'a read', reset],
  ['hangs up', 'a read with a field', reset],
  ['gives an error page', 'a read', raw('', 500)],
])('a server that %s on introspection is ready by %s', async (_what, route, decline) => {
  const { gateway } = await runWithPeer(({ method }) => (method === 'rooms' ? 1 : decline), {
    profile: 'none',
    routes: ROUTES[route],
    discovery: {},
  });
  expect((await gateway.get('/readyz')).status).toBe(200);
  const upstream = async () => (await gateway.get('/upstreams')).body.upstreams[0];
  await eventually(async () => expect(JSON.stringify(await upstream())).toContain('unsupported'));
  expect((await gateway.get('/readyz')).status).toBe(200);
});

test('a server that hangs up on everything is not ready, and is not asked for each /readyz', async () => {
  const { peer, gateway } = await runWithPeer(() => reset, { routes: ROUTES['a read'] });
  for (let probe = 0; probe < 5; probe++) expectProblem(await gateway.get('/readyz'), 503, 'not-ready');
  expect(peer.calls.map(({ method }) => method)).toEqual(['system.listMethods', 'rooms']);
});

const DIGEST = { user: 'u', password: 'p', authScheme: 'digest' };
const challenge = (rest, headers = {}) =>
  raw('', 401, { 'www-authenticate': `Digest realm="r", ${rest}`, ...headers });

test.each([
  ['a stale nonce is answered again', 'stale=TRUE', 2, { value: 1 }, 3],
  ['a wrong password is not', 'stale=false', 2, { code: 'upstream-auth' }, 2],
  ['nor are stale nonces for ever', 'stale=true', 99, { code: 'upstream-auth', outcome: 'not-sent' }, 5],
])('Digest: %s', async (_name, stale, good, reply, calls) => {
  const peer = await startPeer(({ headers }) =>
    headers.authorization?.includes(`nonce="n${good}"`)
      ? 1
      : challenge(`nonce="n${peer.calls.length}", ${stale}`),
  );
  expect(await openUpstream({ url: peer.url, ...DIGEST }).ask()).toMatchObject(reply);
  expect(peer.calls).toHaveLength(calls);
});

test.each([{}, { login: { call: 'in' } }])(
  'Digest sends the cookie of its challenge: %j',
  async (settings) => {
    const peer = await startPeer(({ headers }) =>
      headers.authorization && headers.cookie?.includes('node=7')
        ? raw(replyXml('ok'), 200, { 'set-cookie': 'caller=1' })
        : challenge('nonce="n"', { 'set-cookie': 'node=7' }),
    );
    const { ask } = openUpstream({ url: peer.url, ...DIGEST, ...settings });
    expect([await ask(), await ask()]).toEqual([{ value: 'ok' }, { value: 'ok' }]);
    expect(peer.calls.at(-1).headers.cookie).toBe(settings.login ? 'node=7; caller=1' : 'node=7');
  },
);

test.each([
  [['id=1; Path=/app', 'id=2; Path=/admin', 'other=3; Path=/ap'], 'id=1'],
  [['id=1', 'id=; Path=/; Max-Age=0'], 'id=1'],
  [['id=1; Path=/', 'id=2; Path=/app/rpc'], 'id=2; id=1'],
  [['id=1; Path=/behind-a-proxy'], 'id=1'],
])('cookies go by their path: %j', async (cookies, sent) => {
  const peer = await startPeer(() => raw(replyXml('ok'), 200, { 'set-cookie': cookies }));
  await openUpstream({ url: peer.url.replace('/RPC2', '/app/rpc?a=/b'), login: { call: 'in' } }).ask();
  expect(peer.calls[1].headers.cookie).toBe(sent);
});

const FRAMES = 'Traceback (most recent call last):\n  File "a.py", line 1, in f\n    g()\n';

test.each([
  [`${FRAMES}KeyError: 'name'\n`, "KeyError: 'name'."],
  [
    `${FRAMES}OSError: first\n\nDuring handling, another occurred:\n\n${FRAMES}DbError: taken\nHINT: x`,
    'DbError: taken HINT: x.',
  ],
  [`${FRAMES}ValueError: Error -118.\nThat user exists.`, 'ValueError: Error -118. That user exists.'],
  [`${FRAMES}DbError: bad\nLINE 1: selec\n        ^\nHINT: x`, 'DbError: bad LINE 1: selec ^ HINT: x.'],
  ['Failed:\n#1 has no name\n#2 is taken', 'Failed: #1 has no name #2 is taken.'],
  ['No room\n  at 10:00 it is taken', 'No room at 10:00 it is taken.'],
  ['Error: no card\n    at Array.map (<anonymous>)\n    at async f (/a.js:1:2)', 'Error: no card.'],
  ['No card\n  at Tv.Tuner.Open (System.Int32 card) [0x00000] in <8f2c>:0 ', 'No card.'],
  ['No card\n#0 /a b.php(1): f()\n#1 {main}', 'No card.'],
  ['java.lang.Exception: no card\n\tat a.B.c(B.java:1)\nCaused by: x', 'java.lang.Exception: no card.'],
  ['Error -118.\nThat user exists already.', 'Error -118. That user exists already.'],
  [`Error 7\nNo such room.\n${FRAMES}KeyError: 7`, 'Error 7 No such room.'],
  ['Failed.\nThe disk is full.\nStack trace:\n#0 /a.php(1): f()', 'Failed. The disk is full.'],
  ['Invalid:\n  no name\n  no port', 'Invalid: no name no port.'],
  [`Error.\n${'x'.repeat(400)}`, `Error. ${'x'.repeat(293)}.`],
  ['Invalid input:\r\n  port is missing', 'Invalid input: port is missing.'],
])('the detail has the message of a fault of many lines (%#)', async (text, gist) => {
  const { gateway } = await runWithPeer(() => fault(1, text));
  expect((await gateway.call('m')).body.detail).toBe(`m failed: ${gist}`);
});

test('a redirect names where it points, without a login or a query', async () => {
  const peer = await startPeer(() => raw('', 301, { location: 'https://me:pw@blog.example/rpc?token=t' }));
  expect((await openUpstream({ url: peer.url }).ask()).detail).toContain(
    '"https://blog.example/rpc?[redacted]"',
  );
});

test.each([
  [raw('', 500), [9, 8, 7, 6]],
  [raw('', 503), [9]],
])('lowerOnError tries three more times, and only after a 500 (%#)', async (failure, asked) => {
  const params = [{ name: 'bytes', type: 'int', default: 9 }];
  const routes = [{ route: 'GET /log', call: 'tail', params, lowerOnError: 'bytes' }];
  const { peer, gateway } = await runWithPeer(() => failure, { routes });
  expectProblem(await gateway.get('/log'), 502, 'upstream-http-status');
  expect(callsTo(peer, 'tail').map(({ params }) => params[0])).toEqual(asked);
});

test('the rtorrent profile takes the wording and the raw names of version 0.15', async () => {
  const row = ['AB', 'Caf\xe9', 1, 0, 0, 0, ''].map(
    (cell) => `<value>${cell === +cell ? `<i8>${cell}</i8>` : cell}</value>`,
  );
  const list = replyXml(
    `<array><data><value><array><data>${row.join('')}</data></array></value></data></array>`,
  );
  const { gateway } = await runWithPeer(
    ({ method }) =>
      method === 'd.multicall2'
        ? raw(Buffer.from(list, 'latin1'))
        : fault(-500, 'invalid parameters: info-hash not found'),
    { profile: 'rtorrent' },
  );
  expect((await gateway.get('/torrents')).body).toMatchObject([{ name: 'Café' }]);
  expectProblem(await gateway.get(`/torrents/${'A'.repeat(40)}`), 404, 'not-found');
});

test('the rtorrent profile passes on a file of several MB', async () => {
  const peer = await startRawPeer((socket) => socket.end(`HTTP/1.0 200 OK\r\n\r\n${replyXml('<i4>0</i4>')}`));
  const gateway = await runGateway({ upstreams: { tv: { url: peer.url, profile: 'rtorrent', ...QUIET } } });
  const file = randomBytes(3_000_000);
  const { status } = await gateway.post('/torrents/file', file, {
    'content-type': 'application/x-bittorrent',
  });
  expect([status, peer.requests[0].body.includes(`>${file.toString('base64')}<`)]).toEqual([202, true]);
});

test('the deadline of a shipped route gives way to a longer one of the upstream', () => {
  const ofStop = (timeoutMs) =>
    loadUpstream({ url: 'localhost', profile: 'supervisor', timeoutMs }).operations.find(({ path }) =>
      path.endsWith('/stop'),
    ).timeoutMs;
  expect([ofStop(1000), ofStop(300_000)]).toEqual([120_000, undefined]);
});
