import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { expectProblem } from '../support/client.js';
import { QUIET, runGateway, runWithPeer, withUpstream } from '../support/gateway.js';
import { fault, startPeer } from '../support/peer.js';

const MODE = { name: 'mode', values: { active: 'a', idle: 'i' } };
const SINCE = { name: 'since', type: 'dateTime', wireType: 'int' };

const start = (route, handler = () => 1, more = {}) =>
  runWithPeer(handler, { profile: 'none', routes: [{ call: 'm', ...route }], ...more });

test('values maps a field on the way in, and refuses any other value', async () => {
  const levels = {
    name: 'levels',
    type: 'array',
    items: { wireType: 'double', values: { low: 1 } },
    default: [],
  };
  const { peer, gateway } = await start({ route: 'POST /m', params: [MODE, levels], result: { name: 'id' } });
  const fields = { mode: 'idle', levels: ['low'] };
  expect((await gateway.post('/m', fields)).body).toEqual({ id: 1, ...fields });
  expect(peer.calls[0].params).toEqual(['i', [1]]);
  expect(peer.calls[0].xml).toContain('<double>1.0</double>');
  for (const mode of ['i', 'constructor']) {
    expect(expectProblem(await gateway.post('/m', { mode }), 422, 'validation-failed').errors).toEqual([
      { pointer: '/mode', detail: 'Must be one of ["active","idle"].' },
    ]);
  }
  expect((await gateway.post('/m', { mode: ['idle'] })).status).toBe(422);
  expect(peer.calls).toHaveLength(1);
});

test.each([
  ['int', '2023-11-14T22:13:20Z', '<int>1700000000</int>'],
  ['int', '2023-11-14T23:13:20.000+01:00', '<int>1700000000</int>'],
  ['int', '2023-11-14T22:13:20', '<int>1700000000</int>'],
  ['double', '2023-11-14T22:13:20.25Z', '<double>1700000000.25</double>'],
  ['i8', '2100-01-01T00:00:00Z', '<i8>4102444800</i8>'],
])('with wireType %s, %s goes out as seconds', async (wireType, since, xml) => {
  const { peer, gateway } = await start({ route: 'GET /m', params: [{ ...SINCE, wireType }] });
  await gateway.get(`/m?since=${encodeURIComponent(since)}`);
  expect(peer.calls[0].xml.replaceAll('i4>', 'int>')).toContain(xml);
});

test.each([
  ['2023-11-14T22:13:20.5Z', 'whole seconds'],
  ['2040-01-01T00:00:00Z', '2038-01-19T03:14:07Z'],
  ['0000-00-00T00:00:00', 'such as "2023-11-14T22:13:20Z"'],
  [1_700_000_000, 'Must be a date and time'],
])('%s is refused as a time in an int', async (since, words) => {
  const { peer, gateway } = await start({ route: 'POST /m', params: [SINCE] });
  expect(expectProblem(await gateway.post('/m', { since }), 422, 'validation-failed').detail).toContain(
    words,
  );
  expect(peer.calls).toEqual([]);
});

test('the document shows what callers see, with examples that work, and the tags', async () => {
  const route = { route: 'POST /m', params: [MODE, SINCE], tags: ['Jobs', 'Old'], deprecated: true };
  const { peer, gateway } = await start(route);
  const { paths, components, tags } = (await gateway.get('/openapi.json')).body;
  expect(components.schemas.PostMBody.properties).toEqual({
    mode: { type: 'string', enum: ['active', 'idle'] },
    since: { type: 'string', format: 'date-time', examples: ['2023-11-14T22:13:20Z'] },
  });
  expect(paths['/m'].post).toMatchObject({ tags: ['Jobs', 'Old'], deprecated: true });
  expect(paths['/upstreams/{name}/m'].post.tags).toEqual(['upstreams: Jobs', 'upstreams: Old']);
  expect(tags.slice(0, 2).map(({ name }) => name)).toEqual(['Jobs', 'Old']);
  await gateway.post('/m', paths['/m'].post.requestBody.content['application/json'].example);
  expect(peer.calls[0].params).toEqual(['a', 1_700_000_000]);
});

test('a ledger keeps what callers see, so a restore and an export follow the route', async () => {
  const routeWith = (mode) => ({
    route: 'POST /jobs',
    call: 'm',
    params: [mode, SINCE],
    ledger: { path: '/plan', key: ['mode'] },
  });
  const { peer, gateway } = await start(routeWith(MODE));
  await gateway.post('/jobs', { mode: 'idle', since: '2023-11-14T23:13:20+01:00' });
  const csv = (await gateway.get('/plan.csv')).text;
  expect(csv).toBe('mode,since\r\nidle,2023-11-14T22:13:20Z\r\n');

  // A spreadsheet drops the zone, which leaves the same instant.
  for (const file of [csv, csv.replace('Z', '')]) {
    const { body } = await gateway.post('/plan?dryRun=true', file, { 'content-type': 'text/csv' });
    expect(body.results).toMatchObject([{ result: 'known' }]);
  }

  const routes = [routeWith({ ...MODE, values: { idle: 0 } })];
  await gateway.reload(withUpstream(gateway.config, { routes }));
  await gateway.post('/plan/restore');
  expect(peer.calls.map(({ params }) => params)).toEqual([
    ['i', 1_700_000_000],
    [0, 1_700_000_000],
  ]);
});

test('no secret reaches a caller through values, a default or a quoted reply', async () => {
  const peer = await startPeer(({ params }) => fault(1, `bad ${params[0]}`));
  const routes = [
    { route: 'POST /m', call: 'm', params: [{ name: 'room', values: { main: '${TOKEN}' } }] },
    {
      route: 'GET /m',
      call: 'm',
      result: { properties: { a: { default: '${TOKEN}' }, b: { values: { x: 1 } } } },
    },
  ];
  const tv = { url: peer.url, ...QUIET, profile: 'none', password: 'the-password', routes };
  const gateway = await runGateway({ upstreams: { tv } }, { TOKEN: 'the-token' });
  expect((await gateway.post('/m', { room: 'main' })).body.detail).toBe('m failed: bad [redacted].');
  expect((await gateway.get('/openapi.json')).text).not.toContain('the-token');
  peer.handler = () => ({});
  expect((await gateway.get('/m')).body).toEqual({});
  peer.handler = () => ({ b: 'the-password' });
  expect((await gateway.get('/m')).body.detail).toContain('result/b: Is "[redacted]"');
});

test('one anchor sends a login struct before the parameters of every route', async () => {
  const routes = parse(`
    - route: GET /rooms
      call: rooms
      params:
        - &login
          name: login
          properties: { user: { from: user }, password: { from: password }, admin: { const: true } }
    - route: GET /users/{user}
      call: user
      params: [*login, { name: user, type: string }]`);
  const { peer, gateway } = await runWithPeer(({ params }) => fault(1, params[0].password), {
    profile: 'none',
    user: 'root',
    password: 'the-password',
    routes,
  });
  expect((await gateway.get('/rooms')).text).not.toContain('the-password');
  await gateway.get('/users/ann');
  const login = { user: 'root', password: 'the-password', admin: true };
  expect(peer.calls.map(({ params }) => params)).toEqual([[login], [login, 'ann']]);
  expect((await gateway.get('/rooms?user=eve')).status).toBe(422);
  expect(JSON.stringify((await gateway.get('/openapi.json?only=declared')).body.paths)).not.toContain(
    'password',
  );
});
