import { expect, test } from 'vitest';
import { expectProblem, STREAM } from '../support/client.js';
import { QUIET, runGateway, runWithPeer } from '../support/gateway.js';
import { fault, raw, replyXml, startPeer } from '../support/peer.js';

const SESSION = 'marker-"session"';
const login = { call: 'in' };
const session = { name: 'session', from: 'session' };
const afterLogin = (handler) => (call) => (call.method === 'in' ? SESSION : handler(call));

test.each([
  ['its message', { at: '/0', not: 1, message: '/1' }, [0, `No rights for ${SESSION}`]],
  ['a message that is a struct', { at: '/0', not: 1, message: '/1' }, [0, { for: SESSION }]],
  ['the value that it judges', { at: '', not: 'ok' }, `No rights for ${SESSION}`],
])('a rule on a result shows no session in %s', async (_name, rule, result) => {
  const { gateway } = await runWithPeer(
    afterLogin(() => result),
    {
      login,
      faults: [{ ...rule, status: 403 }],
      routes: [{ route: 'GET /m', call: 'm', params: [session] }],
    },
  );
  const batch = await gateway.post('/batch', { calls: [{ method: 'm' }] });
  for (const { text } of [await gateway.get('/m'), await gateway.call('m'), batch]) {
    expect(text).toContain('[redacted]');
    expect(text).not.toContain('marker');
  }
});

test('a ledger stores no const and no writeOnly value that a fault quotes, at any depth', async () => {
  const params = [
    { name: 'name', type: 'string' },
    { name: 'realm', const: 'marker-const' },
    { name: 'pin', type: 'int', writeOnly: true, default: 0 },
    { name: 'job', type: 'struct', writeOnly: true, default: {} },
    { name: 'login', type: 'struct', properties: { token: { const: 'marker-nested' } } },
  ];
  const ledger = { path: '/jobs-wanted', key: ['name'] };
  const { gateway } = await runWithPeer(({ params }) => fault(1, `Bad: ${JSON.stringify(params)}`), {
    profile: 'none',
    routes: [{ route: 'POST /jobs', call: 'm', params, ledger }],
  });
  const entry = { name: 'plain-name', pin: 987654, job: { keys: ['marker\\own', 'marker\\own-longer'] } };
  const answers = [await gateway.post('/jobs', entry), await gateway.post('/jobs-wanted', [entry])];
  answers.push(await gateway.get('/jobs-wanted'));
  expect(answers[0].body.fault.string).toBe(
    'Bad: ["plain-name","[redacted]",[redacted],{"keys":["[redacted]","[redacted]"]},{"token":"[redacted]"}]',
  );
  expect(answers[2].text).toContain('Bad: ');
  expect(JSON.stringify([answers, gateway.logs])).not.toMatch(/marker|987654/);
});

test('a rule matches the words that are hidden', async () => {
  const faults = [{ match: 'no view reports', status: 404 }];
  const { gateway } = await runWithPeer(() => fault(1, 'no view reports'), {
    routes: [{ route: 'GET /m', call: 'm', params: [{ name: 'view', const: 'reports' }], faults }],
  });
  expect(expectProblem(await gateway.get('/m'), 404, 'not-found').fault.string).toBe('no view [redacted]');
});

const LONG = `marker & / ${'x'.repeat(60)}`;

test.each([
  ['a reply that is cut for the message', raw(replyXml(`<int>${LONG.replace('&', '&amp;')}</int>`))],
  ['a fault that the server has cut', fault(1, `Bad token ${LONG.slice(0, 20)}... at 1`)],
  ["a fault that quotes PHP's JSON", fault(1, JSON.stringify(LONG).replace('/', '\\/'))],
  ['a fault that quotes a URL', fault(1, `GET /?t=${encodeURIComponent(LONG)}`)],
  ['a redirect', raw('', 302, { location: `/login;t=${encodeURIComponent(LONG)}?next=marker` })],
])('no part of a secret shows in %s', async (_name, answer) => {
  const routes = [{ route: 'GET /m', call: 'm', params: [{ name: 'token', const: LONG }] }];
  const { text } = await (await runWithPeer(() => answer, { routes })).gateway.get('/m');
  expect(text).toContain('[redacted]');
  expect(text).not.toContain('marker');
});

test('a fault that quotes thousands of secrets is hidden whole', async () => {
  const params = [{ name: 'keys', type: 'array', writeOnly: true }];
  const { gateway } = await runWithPeer(({ params }) => fault(1, params.join()), {
    routes: [{ route: 'POST /m', call: 'm', params }],
  });
  const keys = Array.from({ length: 5000 }, (_, n) => `marker-${n}`);
  expect((await gateway.post('/m', { keys })).body.fault.string).toBe('[redacted]');
});

test.each([
  ['the whole URL', (url) => url.pathname + url.search, '[redacted]?[redacted]'],
  ['the variable in the path', (url) => /key-(.*)\//.exec(url.pathname)[1], '[redacted]'],
  ['a decoded value of the query', (url) => url.searchParams.get('token'), '[redacted]'],
])('a token in the URL is hidden where the server quotes %s', async (_name, quote, shown) => {
  const peer = await startPeer(({ path }) => fault(1, `Refused: ${quote(new URL(path, peer.url))}`));
  const url = `http://127.0.0.1:${peer.port}/key-\${TOKEN}/RPC2?v=2&token=marker%2Fof+query`;
  const gateway = await runGateway({ upstreams: { tv: { url, ...QUIET } } }, { TOKEN: 'marker-of-path' });
  const { results } = (await gateway.post('/lineup', [STREAM])).body;
  expect(results[0].problem.fault.string).toBe(`Refused: ${shown}`);
  const history = await gateway.get('/lineup-history');
  expect(history.text).toContain('Refused: ');
  expect(history.text).not.toContain('marker');
});

test('a secret that a reload adds to a route is hidden from then on', async () => {
  const peer = await startPeer(({ params }) => fault(1, `Bad: ${params}`));
  const configWith = (params) => ({
    upstreams: { tv: { url: peer.url, ...QUIET, routes: [{ route: 'GET /m', call: 'm', params }] } },
  });
  const gateway = await runGateway(configWith([]), { REALM: 'marker-of-realm' });
  await gateway.reload(configWith([{ name: 'realm', type: 'string', default: '${REALM}' }]));
  expect((await gateway.get('/m')).body.fault.string).toBe('Bad: [redacted]');
});

test('a send literal that the route declares as a name stays readable, and any other is hidden', async () => {
  const route = {
    route: 'POST /m',
    call: 'm',
    params: [
      { name: 'filter', flatten: true, properties: { isActive: { type: 'boolean', wireName: 'active' } } },
      { name: 'realm', const: 'language' },
    ],
    send: [
      { $param: 'filter' },
      ['active', 'create_date', 'createdAt', 'language', 'marker-token'],
      { $param: 'realm' },
    ],
    result: { properties: { createdAt: { wireName: 'create_date' }, language: {} } },
  };
  const { gateway } = await runWithPeer(({ params }) => fault(1, params[1].join(' ')), { routes: [route] });
  expect((await gateway.post('/m', {})).body.fault.string).toBe(
    'active create_date createdAt [redacted] [redacted]',
  );
});
