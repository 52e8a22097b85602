import { expect, test } from 'vitest';
import { expectProblem, pointersOf } from '../support/client.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { fault, startPeer } from '../support/peer.js';

const SECRET = 'marker-of-a-secret';

async function declare(params, upstream = {}) {
  const peer = await startPeer(() => 1);
  const routes = [{ route: 'POST /m', call: 'm', params, result: { name: 'id' } }];
  const config = { upstreams: { tv: { url: peer.url, ...QUIET, profile: 'none', routes, ...upstream } } };
  const gateway = await runGateway(config, { SECRET, PORT: '80' });
  return { peer, gateway, document: (await gateway.get('/openapi.json')).text };
}

test('a nested const is always sent, and never asked for, shown or echoed', async () => {
  const properties = {
    apiToken: { type: 'string', const: SECRET },
    port: { type: 'int', const: '${PORT}' },
    realm: { type: 'struct', properties: { code: { const: 7 } } },
    label: { type: 'string' },
  };
  const required = ['apiToken', 'realm', 'label'];
  const { peer, gateway, document } = await declare([
    { name: 'job', type: 'struct', properties, required, additionalProperties: false },
    { name: 'login', type: 'struct', properties: { apiToken: { const: SECRET } } },
  ]);
  for (const job of [{ label: 'a' }, { label: 'a', apiToken: SECRET, port: 80 }])
    expect((await gateway.post('/m', { job })).body).toEqual({
      id: 1,
      job: { label: 'a', realm: {} },
      login: {},
    });
  const sent = [{ label: 'a', apiToken: SECRET, port: 80, realm: { code: 7 } }, { apiToken: SECRET }];
  expect(peer.calls.map(({ params }) => params)).toEqual([sent, sent]);

  const refused = await gateway.post('/m', { job: { label: 'a', apiToken: 'mine' } });
  expect(pointersOf(refused)).toEqual(['/job/apiToken']);
  expect(refused.text + document).not.toContain(SECRET);
  expect(document).not.toContain('apiToken');
});

test('what came from a variable applies, and shows in no document, message or echo', async () => {
  const secret = '${SECRET}';
  const { peer, gateway, document } = await declare([
    { name: 'a', type: 'string', default: secret, example: secret, description: secret },
    { name: 'b', type: 'string', in: 'query', default: 'open', enum: ['open', secret], example: secret },
    { name: 'c', type: 'struct', default: {}, properties: { d: { default: secret, pattern: secret } } },
    { name: 'e', flatten: true, properties: { f: { default: { deep: [secret] }, wireName: 'g' } } },
  ]);
  expect((await gateway.post('/m')).body).toEqual({ id: 1, b: 'open', c: {} });
  expect(peer.calls[0].params).toEqual([SECRET, 'open', { d: SECRET }, { g: { deep: [SECRET] } }]);
  expect((await gateway.post('/m', { a: 'mine', f: 2 })).body).toMatchObject({ a: 'mine', f: 2 });

  const refused = await gateway.post('/m?b=x', { c: { d: 'x' } });
  expect(pointersOf(refused)).toEqual(['/b', '/c/d']);
  peer.handler = ({ params }) => fault(1, `Bad request: ${JSON.stringify(params)}`);
  const failed = expectProblem(await gateway.post('/m'), 422, 'upstream-fault');
  expect(failed.fault.string).toContain('["[redacted]","open"');
  expect(document + refused.text + JSON.stringify(failed)).not.toContain(SECRET);
});

test("from sends the upstream's login, which callers can neither give nor see", async () => {
  const params = ['user', 'password'].map((from) => ({ name: from, from }));
  const { peer, gateway, document } = await declare(params, { user: 'operator-7', password: SECRET });
  expect((await gateway.post('/m')).body).toEqual({ id: 1 });
  expect(peer.calls[0].params).toEqual(['operator-7', SECRET]);
  expect(pointersOf(await gateway.post('/m', { user: 'root' }))).toEqual(['/user']);
  expect(document).not.toMatch(/operator-7|marker-of/);
});

test('from: session sends what the login returned, and hides it', async () => {
  const params = [
    { name: 'count', type: 'int' },
    { name: 'ticket', from: 'session' },
  ];
  const { peer, gateway, document } = await declare(params, { login: { call: 'signIn' } });
  peer.handler = ({ method }) => (method === 'signIn' ? SECRET : 1);
  expect((await gateway.post('/m', { count: 2 })).body).toEqual({ id: 1, count: 2 });
  expect(peer.calls.at(-1).params).toEqual([2, SECRET]);
  expect(document).not.toContain('ticket');
});
