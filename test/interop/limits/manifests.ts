import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { scratchFolder } from '../../support/files.js';
import { replyXml } from '../../support/peer.js';
import { serveCli } from '../../support/processes.js';

export const MIB = 2 ** 20;

// As in config/deploy.
export const MEMORY_VARIABLES = {
  NODE_OPTIONS: '--max-old-space-size=128 --max-semi-space-size=8',
  MALLOC_MMAP_THRESHOLD_: '262144',
};
const MEMORY_LIMIT_MIB = 384;

/** A gateway with the manifests' heap, on the disk store. `expectToFit` fails if it has died or passed their limit. */
export async function serveAsDeployed(config) {
  const folder = scratchFolder();
  const file = folder.write('gateway.yaml', {
    store: { dir: folder.path },
    log: { level: 'info' },
    ...config,
  });
  const gateway = await serveCli(['serve', '--config', file], MEMORY_VARIABLES);
  const { pid } = gateway.child;
  let peak = 0;
  let highWaterMark = 0;
  function peakMib() {
    // The kernel's high-water mark shows a peak between two samples. It is added only to the children of that time.
    const before = highWaterMark;
    highWaterMark = Math.max(before, mibOf(pid, 'VmHWM'));
    const own = highWaterMark > before ? highWaterMark : mibOf(pid, 'VmRSS');
    return (peak = Math.max(peak, own + mibOfChildren(pid)));
  }
  const sampler = setInterval(peakMib, 20);
  onTestFinished(() => clearInterval(sampler));

  async function expectToFit() {
    const health = await gateway.get('/healthz').catch(() => undefined);
    expect(health?.status, gateway.stderr.slice(0, 2000)).toBe(200);
    if (process.env.SHOW_PEAK) console.log(`peak ${Math.round(peakMib())} MiB`);
    expect(peakMib()).toBeLessThan(MEMORY_LIMIT_MIB);
  }
  return Object.assign(gateway, { file, peakMib, expectToFit });
}

function readProc(path) {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    // The process has ended.
    return '';
  }
}

const mibOf = (pid, field) =>
  (new RegExp(`${field}:\\s+(\\d+)`).exec(readProc(`${pid}/status`))?.[1] ?? 0) / 1024;

/** The disk store and the workbook reader count too, except for Node's binary, which they share with the gateway. */
const mibOfChildren = (pid) =>
  (readProc(`${pid}/task/${pid}/children`).match(/\d+/g) ?? []).reduce(
    (sum, child) => sum + mibOf(child, 'RssAnon'),
    0,
  );

/** A fast upstream. `replies` has a body, or a function of the response, for each method. Others get a new id. */
export async function startUpstream(replies = {}) {
  const upstream = { url: '', calls: {} };
  let lastId = 0;
  async function serve(req, res) {
    const method = /<methodName>([^<]*)/.exec((await buffer(req)).toString('latin1', 0, 300))[1];
    upstream.calls[method] = (upstream.calls[method] ?? 0) + 1;
    const reply = replies[method] ?? replyXml(`<i4>${++lastId}</i4>`);
    if (typeof reply === 'function') reply(res);
    else res.end(reply);
  }
  const server = http.createServer((req, res) => serve(req, res).catch(() => res.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  upstream.url = `http://127.0.0.1:${server.address().port}`;
  return upstream;
}

/** Runs `step` for each number below `count`, 32 at a time. */
export async function forEachNumber(count, step) {
  let next = 0;
  const work = async () => {
    while (next < count) await step(next++);
  };
  await Promise.all(Array.from({ length: 32 }, work));
}

export const streamAt = (port) => ({
  card: 0,
  channel: port,
  destinationHost: '239.1.1.1',
  destinationPort: port,
});

/** Close to the most text that an entry may have, at two bytes for each character. */
export const longTexts = (seed) => ({
  notes: `${seed}`.padEnd(2000, '新'),
  logo: `${seed}`.padEnd(2000, '新'),
  netsinkLocation: `${seed}`.padEnd(4000, '新'),
});
