import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { eventually, STREAM } from '../support/client.js';
import { projectPath } from '../support/files.js';
import { runDemo } from '../support/gateway.js';
import { freePort } from '../support/ports.js';
import { runProcess } from '../support/processes.js';
import { openPage, photograph } from './browser.js';

const root = projectPath('examples/frontend');

async function serveExample() {
  const port = await freePort();
  const server = await createServer({
    root,
    logLevel: 'error',
    server: { host: '127.0.0.1', port, hmr: false },
  });
  onTestFinished(() => server.close());
  await server.listen();
  return `http://127.0.0.1:${port}`;
}

async function connect(page, gateway, key) {
  await page.getByLabel('Gateway').fill(gateway.url);
  await page.getByLabel('API key').fill(key);
  await page.getByRole('button', { name: 'Connect' }).click();
}

const shows = (locator, text) => eventually(async () => expect(await locator.innerText()).toMatch(text));

test('the example type-checks against the generated client', async () => {
  const tsc = await runProcess(process.execPath, [
    projectPath('node_modules/typescript/bin/tsc'),
    '-p',
    root,
  ]);
  expect(tsc).toMatchObject({ status: 0, stdout: '' });
});

test('a page on another origin creates, watches and deletes streams with a key', async () => {
  const origin = await serveExample();
  const gateway = await runDemo({}, { GATEWAY_API_KEYS: 'open-sesame', GATEWAY_CORS_ORIGINS: origin });
  const { page, errors, requests } = await openPage(origin);
  const create = () => page.getByRole('button', { name: 'Create' }).click();
  const list = page.locator('#streams');

  await connect(page, gateway, 'wrong');
  await shows(page.getByRole('status'), /API key/);
  await connect(page, gateway, 'open-sesame');
  await create();
  await shows(list, /192\.168\.1\.31:12345/);
  await create();
  await shows(page.getByRole('alert'), /already exists/);

  await gateway.post('/streams', { ...STREAM, destinationPort: 5000 }, { 'x-api-key': 'open-sesame' });
  await shows(list, /:5000/);

  await page.getByLabel('Port').fill('70000');
  await create();
  await shows(page.locator('[name=destinationPort] + .error'), /65535/);
  await photograph(page, 'frontend');

  await page.getByRole('button', { name: 'Delete' }).first().click();
  await eventually(async () =>
    expect(await list.locator('li').allInnerTexts()).toEqual([expect.stringContaining(':5000')]),
  );
  expect(errors).toEqual([]);
  expect(requests.join()).not.toContain('open-sesame');
});

test('a page that is not listed cannot write to a gateway without authentication', async () => {
  const gateway = await runDemo();
  const { page } = await openPage(await serveExample());
  await connect(page, gateway, '');
  await shows(page.getByRole('status'), /cors\.origins/);

  // A request that needs no preflight.
  await page.evaluate(
    (url) => fetch(url, { method: 'POST', mode: 'no-cors' }).catch(() => undefined),
    `${gateway.url}/rpc/sim_listCards`,
  );
  expect(gateway.logs.at(-1)).toMatchObject({ path: '/rpc/sim_listCards', code: 'origin-not-allowed' });
});
