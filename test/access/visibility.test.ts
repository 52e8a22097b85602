import { expect, test } from 'vitest';
import { channel } from '../support/appliance.js';
import { expectProblem } from '../support/client.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { startPeer } from '../support/peer.js';

const SCOPES = { reader: ['read'], insider: ['read', 'rpc', 'wellness'], admin: ['admin'] };
const apiKeys = Object.entries(SCOPES).map(([name, scopes]) => ({ name, key: `the-key-of-${name}`, scopes }));
const as = (name) => ({ 'x-api-key': `the-key-of-${name}` });

test('/metrics names an upstream only to admin and to callers with its scope, also once it is removed', async () => {
  const { url } = await startPeer(() => 1);
  const spa = { url, scope: 'wellness', ...QUIET };
  const config = { auth: { apiKeys }, upstreams: { house: { url, ...QUIET }, sauna: spa } };
  const gateway = await runGateway(config);
  for (const name of ['house', 'sauna']) await gateway.post(`/upstreams/${name}/rpc/m`, {}, as('insider'));
  const whoSees = async (text) => {
    const names = Object.keys(SCOPES);
    const answers = await Promise.all(names.map((name) => gateway.get('/metrics', as(name))));
    return names.filter((_, at) => answers[at].text.includes(text));
  };
  for (const text of ['upstream="house"', 'route="/upstreams/house/', 'process_cpu_seconds_total'])
    expect(await whoSees(text)).toEqual(['reader', 'insider', 'admin']);
  for (const text of ['sauna', 'upstream="sauna"', 'route="/upstreams/sauna/'])
    expect(await whoSees(text)).toEqual(['insider', 'admin']);

  await gateway.reload({ ...config, upstreams: { house: config.upstreams.house, pool: spa } });
  expect(await whoSees('sauna')).toEqual(['admin']);
});

/** All keys have one name, as during a rotation, so they share their Idempotency-Keys. */
async function runSite(...scopeSets) {
  const peer = await startPeer(() => 1);
  const keyOf = (scopes) => `the-key-with-${scopes.join('-')}`;
  const upstream = (path, more = {}) => ({ url: peer.url + path, ...QUIET, ...more });
  const gateway = await runGateway({
    auth: { apiKeys: scopeSets.map((scopes) => ({ name: 'portal', key: keyOf(scopes), scopes })) },
    upstreams: { house: upstream('/a'), sauna: upstream('/b', { scope: 'wellness' }), annex: upstream('/c') },
  });
  const post = (path, body, scopes, key?) =>
    gateway.post(path, body, { 'x-api-key': keyOf(scopes), ...(key && { 'idempotency-key': key }) });
  return { gateway, peer, post };
}

const ROWS = [channel(1, { upstream: 'house' }), channel(2, { upstream: 'sauna' })];
const WIDE = ['write', 'rpc', 'wellness'];

test('a stored answer is replayed only to a key that may see all of it', async () => {
  const { peer, post } = await runSite(WIDE, ['write'], ['write', 'wellness']);
  const first = await post('/upstreams/-/lineup', ROWS, WIDE, 'k');
  const refused = await post('/upstreams/-/lineup', ROWS, ['write'], 'k');
  expectProblem(refused, 403, 'insufficient-scope', { outcome: 'unknown' });
  expect(refused.text).not.toContain('sauna');
  // The scope that this key lacks had no bearing on the answer.
  const replayed = await post('/upstreams/-/lineup', ROWS, ['write', 'wellness'], 'k');
  expect([replayed.text, replayed.headers['idempotency-replayed']]).toEqual([first.text, 'true']);
  expect(peer.calls).toHaveLength(2);
});

test('a replay goes by the scopes that upstreams have now, and a single write needs only its own', async () => {
  const { gateway, post } = await runSite(WIDE, ['write']);
  const rows = [channel(1, { upstream: 'annex' })];
  expect((await post('/upstreams/-/lineup', rows, ['write'], 'site')).status).toBe(200);
  await post('/streams', channel(2), WIDE, 'single');
  const { upstreams } = gateway.config;
  await gateway.reload({
    ...gateway.config,
    upstreams: { ...upstreams, annex: { ...upstreams.annex, scope: 'wellness' } },
  });
  expectProblem(await post('/upstreams/-/lineup', rows, ['write'], 'site'), 403, 'insufficient-scope');
  expect((await post('/upstreams/-/lineup', rows, WIDE, 'site')).headers['idempotency-replayed']).toBe(
    'true',
  );
  expect((await post('/streams', channel(2), ['write'], 'single')).headers['idempotency-replayed']).toBe(
    'true',
  );
});

test('the audit line of a write to the site names the upstreams that it wrote to', async () => {
  const { gateway, post } = await runSite(WIDE, ['write']);
  await post('/upstreams/-/lineup?dryRun=true', ROWS, WIDE);
  await post('/upstreams/-/lineup', ROWS, WIDE);
  await post('/upstreams/-/lineup/restore', {}, WIDE);
  await post('/upstreams/-/lineup/restore', {}, ['write']);
  expect(gateway.logs.filter(({ audit }) => audit).map(({ upstreams }) => upstreams)).toEqual([
    undefined,
    ['house', 'sauna'],
    ['house', 'sauna'],
    ['house'],
  ]);
});

test('a plan tells a key without read that a number is taken, but not by which entry', async () => {
  const { post } = await runSite(['write'], ['read', 'write']);
  await post('/lineup', [channel(1, { name: 'News', number: 7 })], ['write']);
  const plan = async (scopes) =>
    (await post('/lineup?dryRun=true', [channel(2, { number: 7, channel: 2 })], scopes)).body;
  expect(await plan(['write'])).toMatchObject({
    absent: [],
    warnings: [{ detail: 'Row 1 on "house" and another entry on "house" have the same number 7.' }],
  });
  expect(await plan(['read', 'write'])).toMatchObject({
    absent: [{ name: 'News' }],
    warnings: [{ detail: expect.stringContaining('News') }],
  });
});
