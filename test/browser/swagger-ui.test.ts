import { expect, test } from 'vitest';
import { startSupervisor } from '../interop/servers/start.js';
import { runDemo, runGateway } from '../support/gateway.js';
import { introspectable, startPeer } from '../support/peer.js';
import { serveCli } from '../support/processes.js';
import { openPage, photograph } from './browser.js';
import { startProxy } from './proxy.js';
import { execute, expand } from './swagger.js';

test('the prefilled example succeeds on the demo, with nothing fetched from elsewhere', async () => {
  const demo = await serveCli(['demo']);
  await demo.waitFor(/SIMULATED/);
  const { page, errors, requests } = await openPage(`${demo.url}/docs`);
  const block = await expand(page, 'post', '/streams');
  expect((await block.boundingBox()).height).toBeLessThan(2200);
  expect(await page.locator('.information-container').innerText()).toContain('SIMULATED');
  expect(await page.locator('.servers').innerText()).toContain(demo.url);
  const answer = await execute(block);
  await photograph(page, 'swagger-demo');
  expect(answer).toMatchObject({ status: 201, body: { id: 6, destinationPort: 12345 } });
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(demo.url))).toEqual([]);
});

test('it works over plain http off localhost, behind a path prefix', async () => {
  const gateway = await runDemo({ listen: { allowedHosts: ['portal.test'] } });
  const base = `http://portal.test:${await startProxy(gateway.url)}/tv`;
  const { page, errors, requests } = await openPage(`${base}/docs`);
  expect((await execute(await expand(page, 'post', '/streams'))).status).toBe(201);
  expect(errors).toEqual([]);
  expect(requests.filter((url) => !url.startsWith(`${base}/`))).toEqual([]);
});

test.each(['apiKey', 'bearer'])('Authorize sends a key by the scheme %s', async (scheme) => {
  const gateway = await runDemo({}, { GATEWAY_API_KEYS: 'open-sesame' });
  const { page } = await openPage(`${gateway.url}/docs/`);
  const block = await expand(page, 'get', '/cards');
  expect((await execute(block)).status).toBe(401);
  await block.getByRole('button', { name: 'Clear' }).click();

  await page.locator('.auth-wrapper .authorize').click();
  const form = page.locator('.auth-container', { has: page.getByText(scheme, { exact: true }) });
  await form.locator('input').fill('open-sesame');
  await form.locator('button.authorize').click();
  await form.getByRole('button', { name: 'Close' }).click();
  expect((await execute(block)).status).toBe(200);
});

test("with only a URL and a login, it lists supervisor's methods and calls one", async () => {
  const { url, user, password } = await startSupervisor();
  const gateway = await serveCli(['serve'], { NMM_URL: url, NMM_USER: user, NMM_PASSWORD: password });
  await gateway.discovered();
  const { page } = await openPage(`${gateway.url}/docs`);
  const block = await expand(page, 'post', '/rpc/supervisor.getProcessInfo');
  await block.locator('textarea').fill('{"params": ["worker"]}');
  expect(await execute(block)).toMatchObject({ status: 200, body: { result: { name: 'worker' } } });
  await photograph(page, 'swagger-supervisor');
  expect(await page.locator('[data-path^="/rpc/supervisor."]').count()).toBeGreaterThan(30);
});

test("a server's help text stays text", async () => {
  const help = '```\n<img src=x onerror=alert(1)> [link](https://elsewhere.example)';
  const peer = await startPeer(introspectable({ odd: { help } }));
  const gateway = await runGateway({ upstreams: { tv: { url: peer.url } } });
  const { page } = await openPage(`${gateway.url}/docs`);
  const description = (await expand(page, 'post', '/rpc/odd')).locator('.opblock-description');
  expect((await description.innerText()).trim()).toBe(help);
  expect(await description.locator('img, a').count()).toBe(0);
});
