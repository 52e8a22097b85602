import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually, expectProblem } from '../support/client.js';
import { runWithPeer, withUpstream } from '../support/gateway.js';
import { callsTo, createGate, fault, raw, replyXml, reset, startPeer } from '../support/peer.js';
import { openUpstream } from '../support/upstream.js';

const LOGIN = { call: 'in', params: ['ann', 'marker-password'], expiredOn: [{ code: 410 }] };
const PROBE = { isProbe: true };
const methodsOf = (peer) => peer.calls.map(({ method }) => method);

/** Gives a function that moves the clock on. */
function takeClock() {
  const now = performance.now.bind(performance);
  let ahead = 0;
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => now() + ahead);
  onTestFinished(() => spy.mockRestore());
  return (ms) => (ahead += ms);
}

test.each([
  ['a fault', fault(410, 'expired')],
  ['a 401', raw('', 401)],
])('callers share one login, and one more after %s', async (_name, expired) => {
  let logins = 0;
  let valid = 'marker-session-1';
  const ran = [];
  const params = [
    { name: 'session', from: 'session' },
    { name: 'n', type: 'int' },
  ];
  const { peer, gateway } = await runWithPeer(
    ({ method, params: [session, n] }) => {
      if (method === 'in') return `marker-session-${++logins}`;
      return session === valid ? ran.push(n) : expired;
    },
    {
      user: 'ann',
      password: 'pw',
      login: { ...LOGIN, params: [{ name: { from: 'user' } }, { from: 'password' }] },
      routes: [{ route: 'POST /add', call: 'add', params }],
    },
  );
  const addTen = () => Promise.all(Array.from({ length: 10 }, (_, n) => gateway.post('/add', { n })));
  await addTen();
  valid = 'marker-session-2';
  const answers = await addTen();
  expect(answers.map(({ status }) => status)).toEqual(Array(10).fill(200));
  expect([logins, ran.length, peer.calls[0].params]).toEqual([2, 20, [{ name: 'ann' }, 'pw']]);
  expect(peer.mostInFlight).toBeLessThanOrEqual(4);
  expect(JSON.stringify([answers, gateway.logs, await gateway.get('/openapi.json')])).not.toContain('marker');
});

test('cookies are kept, replaced and removed', async () => {
  const given = [
    ['a=1; Path=/; HttpOnly', 'b=2', 'c=3'],
    ['a=4', 'b=; Max-Age=0', 'c=x; Expires=Thu, 01-Jan-1970 00:00:01 GMT'],
    [],
  ];
  const peer = await startPeer(() => raw(replyXml('ok'), 200, { 'set-cookie': given.shift() }));
  const { ask } = openUpstream({ url: peer.url, login: LOGIN, headers: { Cookie: 'own=0' } });
  await ask();
  await ask();
  expect(peer.calls.map(({ headers }) => headers.cookie)).toEqual([
    'own=0',
    'own=0; a=1; b=2; c=3',
    'own=0; a=4',
  ]);
});

test.each([
  ['an expiry', fault(410, 'expired'), ['in', 'm', 'in', 'm']],
  ['a 403', raw('', 403), ['in', 'm']],
  ['a reset', reset, ['in', 'm']],
])('a write is repeated once at most, and only if it did not run: %s', async (_name, answer, methods) => {
  const peer = await startPeer(({ method }) => (method === 'in' ? true : answer));
  await openUpstream({ url: peer.url, login: LOGIN }).ask();
  expect(methodsOf(peer)).toEqual(methods);
});

test.each([
  ['false', false, 'upstream-auth'],
  ['a fault', fault(1, 'wrong'), 'upstream-auth'],
  ['a 403', raw('', 403), 'upstream-auth'],
])(
  'a login that gives %s is tried once for all who wait, and their calls are not sent',
  async (_name, answer, code) => {
    const peer = await startPeer(() => answer);
    const { ask } = openUpstream({ url: peer.url, login: LOGIN });
    const problems = await Promise.all(Array.from({ length: 10 }, () => ask()));
    expect(problems).toEqual(
      Array(10).fill({ code, outcome: 'not-sent', detail: expect.not.stringContaining('may have run') }),
    );
    expect(methodsOf(peer)).toEqual(['in']);
  },
);

test('a login outlasts the caller that set it off', async () => {
  const gate = createGate();
  const peer = await startPeer(({ method }) => (method === 'in' ? gate.opened : 1));
  const { ask } = openUpstream({ url: peer.url, login: LOGIN });
  const [hasty, patient] = [ask('hasty', { deadline: performance.now() + 50 }), ask('patient')];
  expect(await hasty).toMatchObject({ code: 'upstream-timeout', outcome: 'not-sent' });
  gate.open(true);
  expect([await patient, methodsOf(peer)]).toEqual([{ value: 1 }, ['in', 'patient']]);
});

test('a probe that no login satisfies does not log in again and again', async () => {
  const peer = await startPeer(({ method }) => (method === 'in' ? 'token' : fault(410, 'who?')));
  const { ask } = openUpstream({ url: peer.url, login: LOGIN });
  for (let probe = 0; probe < 5; probe++) await ask('system.listMethods', PROBE);
  expect(callsTo(peer, 'in')).toHaveLength(2);
});

test('a server that quotes the request shows no secret', async () => {
  const peer = await startPeer(({ method, params, headers }) => {
    if (method === 'in')
      return raw(replyXml('marker&amp;session'), 200, { 'set-cookie': 'id=marker-cookie' });
    const quote = `${params} ${headers.cookie} ${headers.authorization.slice(7)} marker-password`;
    return method === 'm' ? fault(1, quote) : [{ faultCode: 1, faultString: quote }];
  });
  const upstream = openUpstream({
    url: peer.url,
    login: LOGIN,
    headers: { Authorization: 'Bearer marker-token' },
  });
  const tapped = [];
  const tap = (_direction, xml) => tapped.push(xml);
  const ask = (method) =>
    upstream.call({ method, params: [''], withSession: (session) => [session] }, { tap });
  const hidden = '[redacted] id=[redacted] [redacted] [redacted]';
  expect((await ask('m')).fault.string).toBe(hidden);
  expect((await ask('system.multicall')).value[0].get('faultString')).toBe(hidden);
  expect(peer.calls[1].params).toEqual(['marker&session']);
  expect(tapped).toEqual(Array(4).fill(expect.not.stringContaining('marker')));
});

test.each([
  ['401', raw('', 401), {}],
  ['403', raw('', 403), {}],
  ['429', raw('', 429), {}],
  ['a refused login call', false, { login: LOGIN }],
])(
  'after %s, background work tries twice in a minute and then backs off',
  async (_name, answer, settings) => {
    const wait = takeClock();
    const peer = await startPeer(() => answer);
    const { ask } = openUpstream({ url: peer.url, user: 'u', password: 'typo', ...settings });
    const triedAt = [];
    for (let second = 0; second < 3600; second += 10, wait(10_000)) {
      const before = peer.calls.length;
      const problem = await ask('m', second % 20 ? PROBE : { isBackground: true });
      if (peer.calls.length > before) triedAt.push(second);
      else expect(problem).toMatchObject({ outcome: 'not-sent', detail: expect.stringContaining('login') });
    }
    expect(triedAt).toEqual([0, 30, 90, 210, 450, 930, 1830, 2730]);
  },
);

test('a method that needs no login does not keep ending the pause', async () => {
  const peer = await startPeer(({ method }) => (method === 'version' ? 1 : raw('', 401)));
  const { ask } = openUpstream({ url: peer.url, user: 'u', password: 'typo' });
  for (let round = 0; round < 5; round++) {
    await ask('m', PROBE);
    await ask('version');
  }
  expect(callsTo(peer, 'm')).toHaveLength(2);
});

test('one caller’s 403 does not hold /readyz down', async () => {
  const wait = takeClock();
  const { gateway } = await runWithPeer(({ method }) => (method === 'm' ? raw('', 403) : 1));
  expectProblem(await gateway.call('m'), 502, 'upstream-auth', { outcome: 'unknown' });
  wait(1001);
  expect((await gateway.get('/readyz')).status).toBe(200);
});

test('/readyz and discovery lock nobody out, and a changed password is tried at once', async () => {
  const wait = takeClock();
  const { peer, gateway } = await runWithPeer(
    ({ headers }) => (headers.authorization === `Basic ${btoa('u:right')}` ? ['m'] : raw('', 401)),
    { user: 'u', password: 'typo', discovery: { refreshMs: 100 } },
  );
  await eventually(() => expect(peer.calls).toHaveLength(1));
  for (let probe = 0; probe < 10; probe++, wait(4000))
    expectProblem(await gateway.get('/readyz'), 503, 'not-ready');
  expect(peer.calls.length).toBeLessThanOrEqual(2);
  await gateway.reload(withUpstream(gateway.config, { password: 'right' }));
  expect((await gateway.get('/readyz')).status).toBe(200);
});

test('a watched read does not go on trying a refused password, and tries a changed one at once', async () => {
  const routes = [{ route: 'GET /level', call: 'level', watchMs: 50 }];
  const handler = ({ headers }) => (headers.authorization === `Basic ${btoa('u:right')}` ? 7 : raw('', 401));
  const { peer, gateway } = await runWithPeer(handler, { user: 'u', password: 'wrong', routes });
  const stream = await gateway.watch('/level');
  const polls = async () =>
    Number(/reads_total.*"upstream"\} (\d+)/.exec((await gateway.get('/metrics')).text)[1]);
  await eventually(async () => expect(await polls()).toBeGreaterThan(5));
  expect([peer.calls.length, stream.problems]).toMatchObject([1, [{ code: 'upstream-auth' }]]);
  await gateway.reload(withUpstream(gateway.config, { password: 'right' }));
  await eventually(() => expect(stream.values).toEqual([7]));
});
