import { once } from 'node:events';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { channel, runWithAppliance } from '../../support/appliance.js';
import { runDemo, runGateway, runWithPeer } from '../../support/gateway.js';
import { runHostExample } from '../../support/host.js';
import { startPeer } from '../../support/peer.js';
import { serveCli } from '../../support/processes.js';
import { openPage } from '../browser.js';
import { startProxy } from '../proxy.js';
import { openLineup, soon } from './operator.js';

const KEYS = [
  { name: 'operator', key: 'open-sesame', scopes: ['read', 'write'] },
  { name: 'guest', key: 'only-looking', scopes: ['read'] },
];

/** Another origin, on loopback, that answers everything alike. */
async function startOtherSite(type, body) {
  const server = http.createServer((_req, res) => res.writeHead(200, { 'content-type': type }).end(body));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

test('the demo shows its channels, and the page and Swagger UI link to each other', async () => {
  const demo = await serveCli(['demo']);
  const [, address] = await demo.waitFor(/The page: +(\S+)\n/);
  const { page, main, shows, errors } = await openLineup(address);
  await shows(main, /Nothing needs attention.*5 channels.*Südwest Regional/);
  await page.getByRole('link', { name: 'API reference' }).click();
  expect(await page.getByRole('link', { name: 'Open the page at /lineup.html' }).getAttribute('href')).toBe(
    address,
  );
  expect(errors).toEqual([]);
});

test('a key is asked for, is kept nowhere, and one that only reads gets no button that writes', async () => {
  const { gateway } = await runWithAppliance({}, { auth: { apiKeys: KEYS } });
  await gateway.post('/lineup', [channel(1, { name: 'One', number: 1 })], { 'x-api-key': 'open-sesame' });
  const { page, main, dialog, signIn, shows, press, download, requests } = await openLineup(
    `${gateway.url}/lineup.html`,
  );
  await signIn('a-wrong-key');
  await shows(page.getByRole('alert'), /key/);
  await signIn('only-looking');
  await shows(main, /One/);
  expect(await page.locator('main :is(.actions, td) button').allInnerTexts()).toEqual([
    'History',
    'Download CSV',
    'Playlist',
  ]);
  expect(await download('Download CSV')).toContain('239.1.1.1');
  await press('Playlist');
  await shows(dialog, /A player has no key/);
  await press('Close');

  await press('Sign out');
  await signIn('open-sesame');
  await shows(main, /Add channel/);
  expect(await page.evaluate(() => [localStorage.length, sessionStorage.length, document.cookie])).toEqual([
    0,
    0,
    '',
  ]);
  expect([page.url(), ...requests].join()).not.toMatch(/sesame|looking/);

  await gateway.reload({ ...gateway.config, auth: { apiKeys: KEYS.slice(1) } });
  await shows(main, /^Sign in/);
});

test('a key sees only the appliances that it may use, and the page itself needs none', async () => {
  const upstream = async (more) => ({ url: (await startPeer(() => 1)).url, ...more });
  const upstreams = { spa: await upstream({ scope: 'spa' }), house: await upstream() };
  const spaKey = { name: 'spa', key: 'spa-people', scopes: ['read', 'spa'] };
  const gateway = await runGateway({ upstreams, auth: { apiKeys: [...KEYS, spaKey] } });
  const { page, main, signIn, shows } = await openLineup(`${gateway.url}/lineup.html`);
  await signIn('open-sesame');
  await shows(page.getByRole('alert'), /scope "spa"/);
  await page.goto(`${gateway.url}/upstreams/-/lineup.html`);
  await signIn('open-sesame');
  await shows(main, /house Reachable/);
  expect(await main.innerText()).not.toContain('spa');
  expect((await gateway.get('/upstreams', { 'x-api-key': 'open-sesame' })).body.upstreams).toMatchObject([
    { name: 'house' },
  ]);
});

test('it tells of a line-up that no appliance claims', async () => {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [channel(1)]);
  await gateway.reload({ upstreams: { other: { url: (await startPeer(() => 1)).url } } });
  const { main, shows } = await openLineup(`${gateway.url}/lineup.html`);
  await shows(main, /adopt.*No channels yet/);
});

test('a lost connection is shown, and mends itself', async () => {
  const { gateway } = await runWithAppliance();
  const { page, main, shows } = await openLineup(`${gateway.url}/lineup.html`);
  await shows(main, /No channels yet/);
  const port = Number(new URL(gateway.url).port);
  await gateway.close();
  await shows(page.getByRole('alert'), /connection to the gateway is lost/);
  const again = await runGateway({ ...gateway.config, listen: { port } });
  await again.post('/lineup', [channel(1, { name: 'Back' })]);
  await shows(main, /Back/);
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('it writes and copies over plain http off localhost, behind a path prefix', async () => {
  const { gateway } = await runWithAppliance({}, { listen: { allowedHosts: ['portal.test'] } });
  await gateway.post('/lineup', [channel(1, { name: 'One' }), channel(2)]);
  const base = `http://portal.test:${await startProxy(gateway.url)}/tv`;
  const { dialog, press, names, shows, errors, requests } = await openLineup(
    `${base}/upstreams/-/lineup.html`,
  );
  await press('Forget 239.1.1.2:1234');
  await press('Forget');
  await soon(names).toEqual(['One']);
  await press('Playlist');
  await press('Copy');
  await shows(dialog.getByRole('status'), /Copied/);
  expect(await dialog.getByLabel('Playlist address').inputValue()).toBe(`${base}/upstreams/-/lineup.m3u`);
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(`${base}/`))).toEqual([]);
});

test("mounted under a path, it goes by the host's login and asks for no key", async () => {
  const host = await runHostExample('express4');
  const { page, dialog, drop, press, shows, finish } = await openLineup(`${host.url}/login`);
  await page.goto(`${host.url}/tv/lineup.html`);
  await drop('a.csv', 'card,channel,destination\n0,1,239.1.1.1:1234');
  await shows(dialog, /New 1/);
  await press('Apply');
  await finish(/1 channel created/);
});

test('labels stay text, and a logo is only ever an image', async () => {
  const logo = await startOtherSite(
    'image/svg+xml',
    '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
  );
  const { gateway } = await runWithAppliance();
  const name = '<img src=x onerror=alert(1)>';
  await gateway.post('/lineup', [
    channel(1, { name, logo: 'javascript:alert(1)' }),
    channel(2, { name: 'Two', logo }),
  ]);
  const { page, names, errors } = await openLineup(`${gateway.url}/lineup.html`);
  await soon(names).toEqual([name, 'Two']);
  await soon(() =>
    page.locator('main img').evaluateAll((all) => all.map((image) => image.naturalWidth)),
  ).toEqual([9]);
  expect(errors).toEqual([]);
});

test('a page of another origin can neither frame it, nor write to a gateway without authentication', async () => {
  const gateway = await runDemo();
  const { headers } = await gateway.get('/lineup.html');
  expect(headers['content-security-policy']).toMatch(/script-src 'self';.*frame-ancestors 'none'/);
  expect(headers['content-security-policy']).not.toContain('unsafe');

  const { page } = await openPage(await startOtherSite('text/html', ''));
  const [framed] = await Promise.all([
    page.waitForEvent('requestfailed', (request) => request.url().endsWith('/lineup.html')),
    page.setContent(`<iframe src="${gateway.url}/lineup.html"></iframe>`),
  ]);
  expect(framed.failure().errorText).toContain('ERR_BLOCKED_BY_RESPONSE');
  // A request that needs no preflight.
  await page.evaluate(
    (url) => fetch(url, { method: 'POST', mode: 'no-cors' }).catch(() => undefined),
    `${gateway.url}/rpc/sim_listCards`,
  );
  expect(gateway.logs.at(-1)).toMatchObject({ path: '/rpc/sim_listCards', code: 'origin-not-allowed' });
});

test('a page of a listed origin can write with a key', async () => {
  const origin = await startOtherSite('text/html', '');
  const { gateway } = await runWithAppliance({}, { auth: { apiKeys: KEYS }, cors: { origins: [origin] } });
  const { page } = await openPage(origin);
  const headers = {
    'X-API-Key': 'open-sesame',
    'Idempotency-Key': 'once',
    'Content-Type': 'application/json',
  };
  const post = async ([url, init]) => (await fetch(url, init)).json();
  expect(
    await page.evaluate(post, [
      `${gateway.url}/streams`,
      { method: 'POST', headers, body: JSON.stringify(channel(1)) },
    ]),
  ).toMatchObject({ id: 1 });
});

test('a route that the config declares at its path wins', async () => {
  const { gateway } = await runWithPeer(() => 'mine', {
    routes: [{ route: 'GET /lineup.html', call: 'own' }],
  });
  expect((await gateway.get('/lineup.html')).body).toBe('mine');
});
