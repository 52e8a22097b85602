import { expect, test } from 'vitest';
import { doctor } from '../../gateway/cli/doctor/doctor.js';
import { runCommand } from '../support/commands.js';
import { scratchFolder } from '../support/files.js';
import { fault, introspectable, raw, reset, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const LOGIN = { user: 'admin', password: 'hunter22' };
const get = (call, more = {}) => ({ route: `GET /${call}`, call, ...more });
const serving = (methods) =>
  introspectable(Object.fromEntries(Object.entries(methods).map(([name, run]) => [name, { run }])));

async function setUp(handler, routes, upstream = {}) {
  const peer = await startPeer(handler);
  const upstreams = { tv: { url: peer.url, profile: 'none', routes, ...upstream } };
  const called = () => peer.calls.map(({ method }) => method).filter((name) => !name.startsWith('system.'));
  return { peer, called, config: scratchFolder().write('g.yaml', { upstreams }) };
}

async function check(...args) {
  const { peer, called, config } = await setUp(...args);
  return {
    ...(await runCommand(() => doctor(undefined, { config, upstream: 'tv' }))),
    peer,
    called: called(),
  };
}

test('each GET route that needs no input is called once, one at a time, and no other', async () => {
  const routes = [
    get('a', { result: 'int' }),
    get('b', { params: [{ name: 'limit', type: 'int', default: 5 }] }),
    get('c', { params: [{ name: 'id', type: 'int' }] }),
    { route: 'POST /d', call: 'd' },
  ];
  const { output, failure, called, peer } = await check(
    introspectable({ a: {}, b: {}, c: {}, d: {} }),
    routes,
  );
  expect([failure, called, peer.mostInFlight]).toEqual([undefined, ['a', 'b'], 1]);
  expect(output).toContain('2 of 4 routes skipped: 1 for lack of input, 1 with a verb other than GET');
  expect(output).toContain('This upstream works.');
});

test('a broken route fails with its place, the exit status is 1, and --no-calls calls none', async () => {
  const result = { type: 'array', items: { properties: { id: { type: 'int' } } } };
  const handler = serving({ a: () => [{ id: 1 }, { id: 'two' }], b: () => raw('', 500), c: () => 1 });
  const { config, called } = await setUp(handler, [get('a', { result }), get('b'), get('c')]);
  const skipping = await runCli(['doctor', '--config', config, '--no-calls']);
  expect([skipping.status, called()]).toEqual([0, []]);

  const { status, stdout, stderr } = await runCli(['doctor', '--config', config]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAIL +calls +GET \/a: .*result\/1\/id: Must be integer/m);
  expect(stdout).toMatch(/^FAIL +calls +GET \/b: .*HTTP 500/m);
  expect(stdout).toMatch(/^ok +calls +GET \/c/m);
  expect(stderr).toContain('These routes do not work: GET /a, GET /b.');
});

test.each([
  ['the standard code', () => fault(-32601, 'no')],
  ['its list', ({ method }) => (method === 'system.listMethods' ? ['b'] : fault(1, 'no'))],
  ['its words', ({ method }) => fault(1, `method "${method}" is not supported`)],
])('an unknown method fails, when the server tells by %s', async (_name, handler) => {
  expect((await check(handler, [get('a')])).failure).toContain('do not work: GET /a');
});

test('any other fault is a warning that quotes it, and success is not claimed', async () => {
  const faults = [{ code: 7, status: 409, detail: 'Try later.' }];
  const handler = serving({ a: () => fault(5, 'No disc.'), b: () => fault(7, 'Error 7.\nBusy.') });
  const { output, failure } = await check(handler, [get('a'), get('b', { faults })]);
  expect(failure).toBeUndefined();
  expect(output).toMatch(
    /^warn +calls +GET \/a: a failed: No disc\.\nwarn +calls +GET \/b: .*"Error 7\. Busy\."/m,
  );
  expect(output).toContain('No step failed, but see the warnings under: calls.');
});

test.each([
  ['HTTP 401', raw('', 401), []],
  ['a fault rule', fault(9, 'nope'), [{ code: 9, refusedLogin: true }]],
  ['the words of a fault', fault(-118, 'Error -118.\nIncorrect username or password.'), []],
])('a login that is refused by %s fails, and nothing more is called', async (_name, refusal, faults) => {
  const handler = serving({ a: () => refusal, b: () => refusal });
  const { output, failure, called } = await check(handler, [get('a'), get('b')], { ...LOGIN, faults });
  expect(output).toMatch(/^FAIL +login +GET \/a/m);
  expect([failure, called]).toEqual([expect.stringContaining('GET /a: '), ['a']]);
});

test('a refusal of a method that the server does not list points to the route first', async () => {
  const handler = ({ method }) =>
    method === 'system.listMethods' ? ['b'] : method === 'a' ? raw('', 403) : 1;
  const { steps, failure, called } = await check(handler, [get('a'), get('b')], LOGIN);
  expect([steps.at(-1), called]).toEqual(['FAIL calls', ['a']]);
  expect(failure).toMatch(/^GET \/a calls a, which the upstream does not list[^]*HTTP 403/);
});

test('a fault rule overrules the guess that a login was refused', async () => {
  const faults = [{ match: 'not authorized', status: 403 }];
  const handler = serving({ a: () => fault(1, 'Not authorized for this page.'), b: () => 1 });
  expect(await check(handler, [get('a'), get('b')], { faults })).toMatchObject({
    failure: undefined,
    called: ['a', 'b'],
  });
});

test('calls that send the password stop once two have failed', async () => {
  const params = [{ name: 'login', properties: { password: { from: 'password' } } }];
  const refuse = () => fault(3, 'Zugriff verweigert');
  const routes = ['a', 'b', 'c'].map((name) => get(name, { params }));
  const { output, called } = await check(serving({ a: refuse, b: refuse, c: refuse }), routes, LOGIN);
  expect(called).toEqual(['a', 'b']);
  expect(output).toMatch(/login not verified[^]*1 so as not to lock the account/);
});

test('a login is verified only by a call that needs it', async () => {
  const guarded = serving({ a: ({ headers }) => (headers.authorization ? 1 : raw('', 401)) });
  expect((await check(guarded, [get('a')], LOGIN)).output).toContain('accepted as admin, by GET /a');
  for (const { output } of [
    await check(guarded, [], LOGIN),
    await check(serving({ a: () => 1 }), [get('a')], LOGIN),
  ]) {
    expect(output).toContain('login not verified');
    expect(output).not.toMatch(/accepted|works/);
  }
});

test.each([
  ['hangs up on', reset],
  ['gives an empty page for', raw('')],
])('a server that %s system.listMethods and answers a route is healthy', async (_name, declined) => {
  const { failure, called } = await check(({ method }) => (method === 'a' ? 1 : declined), [get('a')]);
  expect([failure, called]).toEqual([undefined, ['a']]);
});

test('one broken route does not make such a server look dead, and its login shows it alive', async () => {
  const handler = ({ method }) => (method === 'b' ? 1 : reset);
  const { steps, failure } = await check(handler, [get('a'), get('b')]);
  expect(steps).toContain('ok XML-RPC');
  expect(failure).toContain('do not work: GET /a.');
  expect((await check(handler, [], { login: { call: 'b' } })).failure).toBeUndefined();
  expect((await check(handler, [])).failure).toContain('--draft');
});

const WITH_PASSWORD = { params: [{ name: 'password', from: 'password' }], result: 'array' };

test.each([
  ['a result', () => false, 'do not work: GET /a, GET /b.', ['a', 'b']],
  ['a fault that names the method', ({ method }) => fault(3, `Nein: ${method}`), undefined, ['a', 'b']],
  ['"Access Denied"', () => fault(3, 'Access Denied'), 'looks like a refused login', ['a']],
])('a password that is refused by %s is not called accepted', async (_name, refuse, words, expected) => {
  const routes = ['a', 'b', 'c'].map((name) => get(name, WITH_PASSWORD));
  const { output, failure, called } = await check(
    serving({ a: refuse, b: refuse, c: refuse }),
    routes,
    LOGIN,
  );
  expect([failure, called]).toEqual([words && expect.stringContaining(words), expected]);
  expect(output).not.toMatch(/accepted|works/);
});

test('a login call is verified only by a route that passes with its session', async () => {
  const routes = [get('a', { params: [{ name: 'session', from: 'session' }] })];
  const a = ({ params }) => (params[0] === 'session-0001' ? 1 : fault(1, 'Invalid session'));
  const outputAfter = async (result) =>
    (await check(serving({ in: () => result, a }), routes, { login: { call: 'in' } })).output;
  expect(await outputAfter('session-0001')).toMatch(/^ok +login +accepted, by GET \/a/m);
  expect(await outputAfter('Login failed')).toMatch(/^warn +login +login not verified/m);
});

test('once the password has worked, "not authorized" is a warning about one route', async () => {
  const routes = ['a', 'b', 'c'].map((name) => get(name, WITH_PASSWORD));
  const handler = serving({ a: () => [], b: () => fault(403, 'You are not authorized.'), c: () => 1 });
  const { output, failure } = await check(handler, routes, LOGIN);
  expect(output).toMatch(/^ok +login[^]*^warn +calls +GET \/b/m);
  expect(failure).toContain('do not work: GET /c.');
});
