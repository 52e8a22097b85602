import { readFileSync } from 'node:fs';
import { createServer } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { runWithAppliance } from '../support/appliance.js';
import { eventually } from '../support/client.js';
import { projectPath } from '../support/files.js';
import { runDemo } from '../support/gateway.js';
import { freePort } from '../support/ports.js';
import { runProcess } from '../support/processes.js';
import { openPage, photograph } from './browser.js';

const root = projectPath('examples/frontend');
const KEY = { name: 'page', key: 'open-sesame', scopes: ['read', 'write'] };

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

test('a page on another origin runs a line-up on the default profile, with a key', async () => {
  const origin = await serveExample();
  const { appliance, gateway } = await runWithAppliance(
    {},
    { auth: { apiKeys: [KEY] }, cors: { origins: [origin] } },
  );
  const { page, errors, requests } = await openPage(origin);
  const press = (name) => page.getByRole('button', { name, exact: true }).first().click();
  const upload = (text) =>
    page.getByLabel('CSV file').setInputFiles({ name: 'lineup.csv', mimeType: 'text/csv', buffer: text });
  const table = page.locator('#lineup');

  await connect(page, gateway, 'wrong');
  await shows(page.getByRole('status'), /API key/);
  await connect(page, gateway, KEY.key);
  await page.getByLabel('Name').fill('<b>Lobby</b>');
  await press('Add');
  await shows(table, /<b>Lobby<\/b>.*192\.168\.1\.31:12345\s+created/);
  await press('Add');
  await shows(page.getByRole('alert'), /already exists/);
  await page.getByLabel('Port').fill('70000');
  await press('Add');
  await shows(page.locator('[name=destinationPort] + .error'), /65535/);

  await upload(Buffer.from('card,channel,destinationHost,destinationPort\n0,x,239.1.1.1,1234'));
  await shows(page.getByRole('alert'), /Row 2, column "channel": Must be an integer/);
  await upload(
    Buffer.from(
      `${readFileSync(projectPath('config/lineup.csv'))}6,No Card,,9,0,239.1.1.6,1234,no`,
      'latin1',
    ),
  );
  await shows(page.locator('#preview'), /Südwest Regional.*new/);
  expect(appliance.streams.size).toBe(1);
  await photograph(page, 'lineup-dry-run');
  await press('Apply');
  await shows(page.locator('#outcome'), /5 created, 1 failed/);
  await shows(table, /No Card.*failed/);

  appliance.reboot();
  await press('Restore');
  await shows(page.locator('#outcome'), /6 created, 1 failed/);
  expect(appliance.streams.size).toBe(6);
  await eventually(async () => expect(await table.locator('mark.created').count()).toBe(6));
  await photograph(page, 'lineup');

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('link', { name: 'Playlist' }).click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('Channel One\nudp://@239.1.1.1:1234\n');

  await press('Forget');
  await shows(page.locator('#outcome'), /stops nothing/);
  await eventually(async () => expect(await table.innerText()).not.toContain('Channel One'));
  expect(errors).toEqual([]);
  expect(requests.join()).not.toContain(KEY.key);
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
