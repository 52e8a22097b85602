import { expect, onTestFinished, test } from 'vitest';
import { channel, runWithAppliance } from '../../support/appliance.js';
import { launchFirefox } from '../../support/firefox.js';
import { soon } from './operator.js';

async function setUp() {
  const { gateway } = await runWithAppliance();
  await gateway.post('/lineup', [channel(1, { name: 'First' })]);
  const firefox = await launchFirefox();
  onTestFinished(() => firefox.close());
  return {
    gateway,
    countStreams: async () => Number(/_watchers\S+ (\d+)/.exec((await gateway.get('/metrics')).text)[1]),
    async open(type) {
      const page = await firefox.newPage({ type });
      await page.goto(`${gateway.url}/lineup.html`);
      await shows(page, 'First');
      return page;
    },
  };
}

// Firefox gives up waiting for its cache after 16 seconds, so this must give up sooner.
const shows = (page, text) =>
  expect.poll(() => page.evaluate(() => document.body.innerText), { timeout: 12_000 }).toContain(text);

test('in Firefox, a second page does not wait in the HTTP cache for the event stream of the first', async () => {
  const { gateway, open, countStreams } = await setUp();
  // Each has a window of its own, so both stay in view and keep their streams.
  const pages = [await open('window'), await open('window')];
  expect(await countStreams()).toBe(2);
  await gateway.post('/lineup', [channel(2, { name: 'Second' })]);
  for (const page of pages) await shows(page, 'Second');
});

test('in Firefox, hidden tabs hold no connection, and catch up when they are shown', async () => {
  const { gateway, open, countStreams } = await setUp();
  const tabs = [];
  // A browser opens at most six connections to one host.
  while (tabs.length < 7) tabs.push(await open('tab'));
  await soon(countStreams).toBe(1);

  await gateway.post('/lineup', [channel(2, { name: 'Second' })]);
  await tabs[0].bringToFront();
  await shows(tabs[0], 'Second');
  expect(await tabs[0].$('[role=alert]')).toBeNull();
  await soon(countStreams).toBe(1);
});
