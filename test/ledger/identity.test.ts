import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import {
  attentionOf,
  createAppliance,
  entriesOf,
  named,
  resultsOf,
  warningsOf,
} from '../support/appliance.js';
import { expectProblem } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const SITE = '/upstreams/-';

/** Three appliances, of which "lobby" has channel 1, "annex" channel 2 and "pool" channel 3. */
async function runSite(store = { dir: scratchFolder().path }) {
  const peers = await Promise.all([1, 2, 3].map(() => startPeer(createAppliance().handle)));
  const [a, b, c] = peers.map(({ url }) => ({ url, ...QUIET }));
  const gateway = await runGateway({ store, upstreams: { lobby: a, annex: b, pool: c } });
  await gateway.post(
    `${SITE}/lineup`,
    ['lobby', 'annex', 'pool'].map((upstream, index) => named(index + 1, { upstream })),
  );
  const run = (upstreams, ...words) =>
    runCli([...words, '--config', scratchFolder().write('other.yaml', { store, upstreams })]);
  const channelsSentTo = (index) => peers[index].calls.flatMap(({ params }) => params[2] ?? []);
  return { gateway, store, a, b, c, run, channelsSentTo };
}

test.each([
  ['address', [1, 9, 1], []],
  ['name', [1, 9, 2], []],
])('swapped names send no line-up anywhere until adopt --by %s', async (by, sentToFirst, attention) => {
  const { gateway, store, a, b, c, run, channelsSentTo } = await runSite();
  const swapped = { lobby: { ...b, restoreMs: 100 }, annex: a, pool: c };
  await gateway.reload({ store, upstreams: swapped });
  expect(await attentionOf(gateway, SITE)).toEqual(['identity', 'identity']);
  expectProblem(await gateway.post('/lineup/restore'), 409, 'ledger-identity');
  expectProblem(await gateway.post('/lineup', [named(1)]), 409, 'ledger-identity');
  expect(resultsOf(await gateway.post(`${SITE}/lineup/restore`))).toEqual(['failed', 'failed', 'present']);
  expect(await gateway.post('/upstreams/annex/streams', named(9))).toMatchObject({
    status: 201,
    headers: { 'ledger-recorded': 'false' },
  });
  await sleep(250);
  expect([channelsSentTo(0), channelsSentTo(1)]).toEqual([[1, 9], [2]]);

  const adopts = await Promise.all([1, 2].map(() => run(swapped, 'adopt', '--by', by)));
  expect(adopts.map(({ status }) => status).sort()).toEqual([0, 1]);
  await gateway.post(`${SITE}/lineup/restore`);
  expect([channelsSentTo(0), await attentionOf(gateway, SITE)]).toEqual([sentToFirst, attention]);
});

test('swapped names are noticed when only a secret in the path differs, and a renewed secret is no swap', async () => {
  const { url } = await startPeer(createAppliance().handle);
  const at = (variable) => ({ url: `${url}/\${${variable}}`, ...QUIET });
  const env = { A: 'token-one', B: 'token-two', RENEWED: 'token-three' };
  const gateway = await runGateway({ upstreams: { lobby: at('A'), annex: at('B') } }, env);
  await gateway.post(`${SITE}/lineup`, [named(1, { upstream: 'lobby' }), named(2, { upstream: 'annex' })]);
  await gateway.reload({ upstreams: { lobby: at('B'), annex: at('A') } });
  expect(await attentionOf(gateway, SITE)).toEqual(['identity', 'identity']);
  await gateway.reload({ upstreams: { lobby: at('RENEWED'), annex: at('B') } });
  expect(await attentionOf(gateway, SITE)).toEqual(['unconfirmed 1']);
});

test('correcting the config ends a conflict, and an address that two upstreams share settles nothing', async () => {
  const { gateway, store, b, c, run } = await runSite();
  const mistyped = { lobby: b, annex: b, pool: c };
  await gateway.reload({ store, upstreams: mistyped });
  expect(await attentionOf(gateway, SITE)).toEqual(['identity', 'identity']);
  expect(await run(mistyped, 'adopt', '--by', 'address')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('same address'),
  });
  await gateway.reload(gateway.config);
  expect(await attentionOf(gateway, SITE)).toEqual([]);
});

test('adopt leaves a ledger to the running gateway that uses it, and of two adopts one succeeds', async () => {
  const { gateway, store, a, run } = await runSite();
  const [hall, foyer] = ['hall', 'foyer'].map((path) => ({ ...a, url: `${a.url}/${path}` }));
  expect(await run({ hall }, 'adopt', 'lobby')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('in use by a running gateway'),
  });
  expect((await run({ hall }, 'adopt', 'annex', '--force')).status).toBe(0);
  await gateway.close();

  const upstreams = { hall, foyer, bar: { ...a, url: `${a.url}/bar` } };
  const adopts = await Promise.all(
    ['foyer', 'bar'].map((name) => run(upstreams, 'adopt', 'lobby', '--upstream', name)),
  );
  expect(adopts.map(({ status }) => status).sort()).toEqual([0, 1]);
  const next = await runGateway({ store, upstreams });
  expect((await next.get(`${SITE}/lineup`)).body.entries.map(({ channel }) => channel).sort()).toEqual([
    1, 2,
  ]);
  expect(await attentionOf(next)).toEqual(['unconfirmed 2']);
});

test.each([
  ['query', (url) => ({ url: `${url}?unit=second-token` })],
  ['proxy', (url) => ({ url: `${url}?unit=first-token`, proxy: 'http://127.0.0.1:9' })],
])('a URL with another %s is another appliance', async (_, vary) => {
  const { url } = await startPeer(createAppliance().handle);
  const gateway = await runGateway({ upstreams: { default: { url: `${url}?unit=first-token`, ...QUIET } } });
  await gateway.post('/streams', named(1));
  await gateway.reload({ upstreams: { default: { ...vary(url), ...QUIET } } });
  expect([await entriesOf(gateway), await attentionOf(gateway)]).toEqual([[], ['identity']]);
  expect((await gateway.get('/lineup')).text).not.toContain('-token');
  await gateway.reload(gateway.config);
  expect([(await entriesOf(gateway)).length, await attentionOf(gateway)]).toEqual([1, []]);
});

test('the notice about an unclaimed ledger names it only to callers who could use its upstream', async () => {
  const [a, b] = await Promise.all([1, 2].map(() => startPeer(createAppliance().handle)));
  const scopes = { vip: ['read', 'write', 'suite'], plain: ['read'], admin: ['read', 'admin'] };
  const auth = {
    apiKeys: Object.entries(scopes).map(([name, own]) => ({ name, key: `the-key-of-${name}`, scopes: own })),
  };
  const as = (name) => ({ 'x-api-key': `the-key-of-${name}` });
  const gateway = await runGateway({
    auth,
    upstreams: { penthouse: { url: a.url, scope: 'suite', ...QUIET } },
  });
  await gateway.post('/streams', named(1), as('vip'));
  // A config is refused if its keys have a scope that nothing needs.
  const spa = { url: `${b.url}/spa`, scope: 'suite', ...QUIET };
  await gateway.reload({ auth, upstreams: { lobby: { url: b.url, ...QUIET }, spa } });
  for (const name of Object.keys(scopes)) {
    const listing = await gateway.get('/lineup', as(name));
    expect([name, warningsOf(listing).length, listing.text.includes('penthouse')]).toEqual([
      name,
      1,
      name !== 'plain',
    ]);
  }
});

test('adopt without --upstream names the empty upstream, and does not tell the first to forget its entries', async () => {
  const { gateway, a, b, c, run } = await runSite();
  await gateway.close();
  const moved = { lobby: a, garden: { ...b, url: `${b.url}/moved` }, pool: c };
  expect(await run(moved, 'adopt')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/should adopt: --upstream garden.\n$/),
  });
  expect((await run(moved, 'adopt', '--upstream', 'garden')).status).toBe(0);
});
