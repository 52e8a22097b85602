import { request } from 'undici';
import { expect, test } from 'vitest';
import { startNginx } from '../../interop/servers/start.js';
import { channel, entriesOf, runWithAppliance } from '../../support/appliance.js';
import { openLineup, soon } from './operator.js';

/** Over plain http off localhost, a browser sends no Sec-Fetch-Site, so the gateway has only Origin and Host to go by. */
async function runBehindNginx(trustProxy, headers = 'proxy_set_header Host $host;') {
  const { gateway } = await runWithAppliance({}, { listen: { allowedHosts: ['portal.test'], trustProxy } });
  await gateway.post('/lineup', [channel(1, { name: 'One' }), channel(2, { name: 'Two' })]);
  const port = await startNginx(
    (port) => `listen 127.0.0.1:${port}; location / { proxy_pass ${gateway.url}; ${headers} }`,
  );
  async function restoreFrom(origin, more = {}) {
    const headers = { host: `portal.test:${port}`, origin, ...more };
    return (
      await request(`http://127.0.0.1:${port}/lineup/restore`, { method: 'POST', headers, reset: true })
    ).statusCode;
  }
  return { gateway, origin: `http://portal.test:${port}`, restoreFrom };
}

async function openAndForget(origin) {
  const page = await openLineup(`${origin}/lineup.html`);
  await soon(page.names).toEqual(['One', 'Two']);
  await page.press('Forget Two');
  await page.press('Forget');
  return page;
}

test('behind a trusted nginx that drops the port from Host, the page writes and other sites cannot', async () => {
  const { origin, restoreFrom } = await runBehindNginx(['loopback']);
  const { names, errors } = await openAndForget(origin);
  await soon(names).toEqual(['One']);
  expect(errors).toEqual([]);

  for (const other of [origin.replace('portal', 'other'), origin.replace('portal', 'sub.portal'), 'null'])
    expect(await restoreFrom(other)).toBe(403);
  expect(await restoreFrom('http://portal.test:1', { 'sec-fetch-site': 'same-site' })).toBe(403);
});

test('behind an nginx that is not trusted, the page loads, and a refused write names the fix', async () => {
  const { gateway, origin } = await runBehindNginx([]);
  const { dialog, shows } = await openAndForget(origin);
  await shows(dialog, /its proxy drops the port from Host.*listen\.trustProxy/);
  expect(await entriesOf(gateway)).toHaveLength(2);
});

test.each([
  'proxy_set_header Host $http_host;',
  'proxy_set_header Host $host; proxy_set_header X-Forwarded-Port $server_port;',
])('with `%s`, a page on another port of the same host is refused', async (headers) => {
  const { origin, restoreFrom } = await runBehindNginx(['loopback'], headers);
  expect([await restoreFrom(origin), await restoreFrom('http://portal.test:1')]).toEqual([200, 403]);
});
