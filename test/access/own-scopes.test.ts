import { expect, test } from 'vitest';
import { expectProblem } from '../support/client.js';
import { runWithPeer, withUpstream } from '../support/gateway.js';

const routes = [
  { route: 'GET /pay', call: 'pay', scope: 'payroll' },
  { route: 'GET /news', call: 'news' },
];
const authOf = (...lists) => ({
  auth: {
    apiKeys: lists.map((list) => ({ name: list, key: `the-long-key-for-${list}`, scopes: list.split('+') })),
  },
});
const as = (list) => ({ 'x-api-key': `the-long-key-for-${list}` });

test('a route’s scope stands in for read, and an upstream’s is needed as well', async () => {
  const lists = ['read+rpc+payroll', 'hall+read+rpc', 'hall+payroll'];
  const { gateway } = await runWithPeer(() => 1, { routes, scope: 'hall' }, authOf(...lists));
  const statusesOf = (list) =>
    Promise.all(
      ['/pay', '/upstreams/tv/news', '/rpc'].map(async (path) => (await gateway.get(path, as(list))).status),
    );
  expect(await Promise.all(lists.map(statusesOf))).toEqual([
    [403, 403, 403],
    [403, 200, 200],
    [200, 403, 403],
  ]);
  const refusal = await gateway.post('/batch', { calls: [] }, as(lists[0]));
  expect(expectProblem(refusal, 403, 'insufficient-scope').detail).toContain('"hall"');
  expect((await gateway.get('/openapi.json')).body.paths['/pay'].get.security).toEqual([
    { apiKey: ['payroll', 'hall'] },
    { bearer: ['payroll', 'hall'] },
  ]);
});

test('a reload that gives an upstream a scope ends its event streams', async () => {
  const { gateway } = await runWithPeer(() => 1, { routes }, authOf('read'));
  const stream = await gateway.watch('/news', as('read'));
  await gateway.reload(withUpstream(gateway.config, { scope: 'hall' }));
  expect(await stream.ended).toBe('cleanly');
  expect((await gateway.get('/news', as('read'))).status).toBe(403);
});

test('a key cannot have a scope that nothing names', async () => {
  await expect(runWithPeer(() => 1, { routes }, authOf('payrol'))).rejects.toThrow(
    'scopes[0]: Must be one of: read, write, rpc, admin, payroll.',
  );
});
