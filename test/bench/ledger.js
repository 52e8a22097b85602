import assert from 'node:assert';
import { startBridge } from './bridges.js';
import { atLeast, atMost, median, printTable } from './report.js';
import { CREATE } from './throughput.js';
import { inTurns, noSlower, otherBuild } from './turns.js';

const NEW_DESTINATIONS = {
  ...CREATE,
  reply: 'new-ids',
  isEachNew: true,
  config: { limits: { ledgerEntries: 10_000_000 } },
  // A call that the ledger cannot record still gets a 201, and would count as speed.
  async verify(bridge, { calls }, name) {
    if (name !== 'gateway') return;
    const metrics = await (await fetch(`${bridge.url}/metrics`)).text();
    assert(Number(/ledger_entries.*"created"\} (\d+)/.exec(metrics)[1]) > calls);
  },
};

export async function recorded(run) {
  const entries = [
    ['gateway, on disk', 'gateway', { ...NEW_DESTINATIONS, isDurable: true }],
    ['gateway, in memory', 'gateway', NEW_DESTINATIONS],
    ['baseline', 'baseline', NEW_DESTINATIONS],
    ...otherBuild(run, NEW_DESTINATIONS),
  ];
  const [disk, memory, baseline, other] = await inTurns('new destinations', entries, run);
  return [
    atLeast(
      'new destinations, on disk: calls a second, against the baseline',
      disk.callsPerSecond / baseline.callsPerSecond,
      1.5,
    ),
    ...noSlower('new destinations, in memory', memory, other),
  ];
}

const STEPS = ['apply', 'list', 'restore'];

async function runLineup(upstream, count) {
  const bridge = await startBridge('gateway', upstream, {
    reply: 'new-ids',
    concurrency: 4,
    isDurable: true,
  });
  const rows = Array.from(
    { length: count },
    (_, at) => `${at + 1},Channel ${at},0,${at},239.1.${at >> 8}.${at % 256},1234`,
  );
  const body = ['number,name,card,channel,destinationHost,destinationPort', ...rows].join('\n');
  const requests = [
    ['/lineup', { method: 'POST', headers: { 'content-type': 'text/csv' }, body }],
    ['/lineup'],
    ['/lineup/restore', { method: 'POST' }],
  ];
  const times = [];
  for (const [path, init] of requests) {
    const start = performance.now();
    const text = await (await fetch(bridge.url + path, init)).text();
    times.push(performance.now() - start);
    const { entries, results } = JSON.parse(text);
    assert.equal(
      (entries ?? results).filter(({ state, result }) => (state ?? result) === 'created').length,
      count,
    );
  }
  const figures = [...times, bridge.peakMib()];
  await bridge.stop();
  return figures;
}

export async function lineup({ upstream, rounds }) {
  const counts = [1000, 10_000];
  const samples = counts.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, count] of counts.entries()) samples[index].push(await runLineup(upstream, count));
  }
  const [small, big] = samples.map((runs) =>
    runs[0].map((_, at) => median(runs.map((figures) => figures[at]))),
  );
  printTable(
    ['entries', ...STEPS.map((step) => `${step} ms`), 'peak MiB'],
    [
      [counts[0], ...small],
      [counts[1], ...big],
    ],
  );
  return [...STEPS.map((step) => `time to ${step}`), 'peak memory'].map((what, at) =>
    atMost(`10,000 entries: ${what}, against 1,000`, big[at] / small[at], 12),
  );
}
