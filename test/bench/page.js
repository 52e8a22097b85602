import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { startGateway } from '../../dist/index.js';
import { launchChromium } from '../support/chromium.js';
import { atMost, median, printTable } from './report.js';

// Some find many entries, some few, and one none.
const SEARCHES = ['station 1', 'station 777', 'group 3', 'nothing', '239.1.2', 'station'];

const entry = (at, name = `Station ${at}`) => ({
  number: at + 1,
  name,
  group: `Group ${at % 8}`,
  card: 0,
  channel: 0,
  destinationHost: `239.1.${at >> 8}.${at % 256}`,
  destinationPort: 1234,
});

/** Takes any call. The simulator would spend a minute on handshakes to fill the ledger. */
async function startAppliance() {
  let lastId = 0;
  const reply = () =>
    `<methodResponse><params><param><value><int>${++lastId}</int></value></param></params></methodResponse>`;
  const server = http.createServer((req, res) => req.resume().on('end', () => res.end(reply())));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/** In the browser: from a keystroke until the new rows are laid out. */
async function timeSearch(text) {
  const field = globalThis.document.querySelector('[type=search]');
  const start = performance.now();
  field.value = text;
  field.dispatchEvent(new Event('input'));
  await new Promise((resolve) => setTimeout(resolve));
  field.getBoundingClientRect();
  return performance.now() - start;
}

/** In the browser: collects each row that is touched, added or removed. */
function watchRows(body) {
  const touched = (globalThis.touched = new Set());
  new globalThis.MutationObserver((records) => {
    for (const { target, addedNodes, removedNodes } of records) {
      if (target === body) [...addedNodes, ...removedNodes].forEach((row) => touched.add(row));
      else touched.add((target.closest ? target : target.parentElement).closest('tr'));
    }
  }).observe(body, { subtree: true, childList: true, attributes: true, characterData: true });
}

async function measure(browser, count, rounds) {
  const appliance = await startAppliance();
  const gateway = await startGateway({
    env: { NMM_URL: `http://127.0.0.1:${appliance.address().port}`, GATEWAY_PORT: '0', LOG_LEVEL: 'silent' },
  });
  const apply = async (rows) => {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(`${gateway.url}/lineup`, {
      method: 'POST',
      headers,
      body: JSON.stringify(rows),
    });
    const answer = await response.text();
    if (!response.ok) throw new Error(answer);
  };
  // In parts, as one request would pass limits.requestBytes.
  for (let first = 0; first < count; first += 1000)
    await apply(Array.from({ length: 1000 }, (_, at) => entry(first + at)));

  const page = await browser.newPage();
  const start = performance.now();
  await page.goto(`${gateway.url}/lineup.html`);
  await page.locator('tbody').waitFor();
  const openMs = performance.now() - start;
  const searchMs = [];
  for (let round = 0; round < rounds; round++) {
    let sum = 0;
    for (const text of SEARCHES) sum += await page.evaluate(timeSearch, text);
    searchMs.push(sum / SEARCHES.length);
  }

  await page.locator('tbody').evaluate(watchRows);
  await apply([entry(5, 'Station renamed')]);
  await page.locator('tbody', { hasText: 'Station renamed' }).waitFor();
  const redrawn = await page.evaluate(() => globalThis.touched.size);
  await page.close();
  await gateway.close();
  appliance.close();
  return [count, openMs, median(searchMs), redrawn];
}

/** The line-up's page in Chromium. */
export async function page({ rounds }) {
  const browser = await launchChromium();
  const small = await measure(browser, 1000, rounds);
  const big = await measure(browser, 10_000, rounds);
  await browser.close();
  printTable(['entries', 'to open, ms', 'a search, ms', 'rows redrawn for one change'], [small, big]);
  const script = readFileSync(new URL('../../dist/page/page.js', import.meta.url));
  return [
    atMost("the page's script: kB, compressed", gzipSync(script).length / 1000, 60),
    atMost('the page with 10,000 entries: time of a search, against 1,000', big[2] / small[2], 3),
    atMost('the page with 10,000 entries: rows redrawn for one change', big[3], 1),
  ];
}
