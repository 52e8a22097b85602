import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withLedgers } from '../../dist/cli/ledger/open.js';
import { findAttention } from '../../dist/ledger/attention/attention.js';
import { startBridge } from './bridges.js';
import { atMost, median, printTable } from './report.js';
import { replyXml } from './workload.js';

const DURABLE = { reply: 'new-ids', concurrency: 4, isDurable: true };
const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

function fileOf(count, upstreams = ['tv']) {
  const rows = upstreams
    .flatMap((upstream) => Array(count).fill(upstream))
    .map((upstream, at) => `${upstream},${at + 1},Channel ${at},0,${at},239.1.${at >> 8}.${at % 256},1234`);
  const body = ['upstream,number,name,card,channel,destinationHost,destinationPort', ...rows].join('\n');
  return { method: 'POST', headers: { 'content-type': 'text/csv' }, body };
}

/** Gives the milliseconds, and checks that `count` items have this word. */
async function timeRequest(bridge, path, init, word, count) {
  const start = performance.now();
  const text = await (await fetch(bridge.url + path, init)).text();
  const ms = performance.now() - start;
  const { entries, results, events } = JSON.parse(text);
  assert.equal(
    (entries ?? results ?? events).filter((item) => (item.state ?? item.result ?? item.action) === word)
      .length,
    count,
  );
  return ms;
}

/** Runs each case once a round, and gives the medians of its figures. */
async function mediansOf(cases, rounds, measure) {
  const samples = cases.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, each] of cases.entries()) samples[index].push(await measure(each));
  }
  return samples.map((runs) => runs[0].map((_, at) => median(runs.map((figures) => figures[at]))));
}

/** One round, which makes 22,000 calls. */
export async function lineup({ upstream }) {
  const stepsFor = (count) => ({
    apply: ['/lineup', fileOf(count), 'created', count],
    list: ['/lineup', {}, 'created', count],
    plan: ['/lineup?dryRun', fileOf(count), 'known', count],
    history: ['/lineup-history', {}, 'created', count],
    restore: ['/lineup/restore', { method: 'POST' }, 'created', count],
  });
  const [small, big] = await mediansOf([1000, 10_000], 1, async (count) => {
    const bridge = await startBridge('gateway', upstream, DURABLE);
    const figures = [];
    for (const step of Object.values(stepsFor(count))) figures.push(await timeRequest(bridge, ...step));
    figures.push(bridge.peakMib());
    await bridge.stop();
    return figures;
  });
  const steps = Object.keys(stepsFor(0));
  printTable(
    ['entries', ...steps.map((step) => `${step} ms`), 'peak MiB'],
    [
      [1000, ...small],
      [10_000, ...big],
    ],
  );
  return [...steps.map((step) => `time to ${step}`), 'peak memory of them all'].map((what, at) =>
    atMost(`10,000 entries: ${what}, against 1,000`, big[at] / small[at], 12),
  );
}

const ENTRIES = 10_000;

/** Both stores restore the same entries in each round. The upstream says of each that it exists. */
export async function restore({ upstream, rounds }) {
  const bridges = [];
  for (const isDurable of [true, false]) {
    const bridge = await startBridge('gateway', upstream, { ...DURABLE, reply: 'exists', isDurable });
    await timeRequest(bridge, '/lineup?assumeRunning', fileOf(ENTRIES), 'present', ENTRIES);
    bridges.push(bridge);
  }
  const [[disk], [memory]] = await mediansOf(bridges, Math.min(rounds, 3), async (bridge) => [
    await timeRequest(bridge, '/lineup/restore', { method: 'POST' }, 'present', ENTRIES),
  ]);
  const [listMs, attentionMs] = await timeAttention(bridges[0], rounds);
  for (const bridge of bridges) await bridge.stop();
  printTable(
    ['10,000 unchanged entries', 'ms'],
    [
      ['a restore, on disk', disk],
      ['a restore, in memory', memory],
      ['a listing after a change, on disk', listMs],
      ['of which computing attention', attentionMs],
    ],
  );
  return [
    atMost('restoring 10,000 unchanged entries: time on disk, against memory', disk / memory, 1.5),
    atMost('attention: time, against the rest of a listing', attentionMs / (listMs - attentionMs), 0.2),
  ];
}

/** No request leaves `attention` out, so it is timed in this process, on the entries of the bridge's store. */
async function timeAttention(bridge, rounds) {
  let medians;
  process.env.GATEWAY_DATA_DIR = join(bridge.folder, 'store');
  await withLedgers(
    { config: join(bridge.folder, 'gateway.json') },
    'inspect',
    async ({ ledgers: [ledger] }) => {
      [medians] = await mediansOf([bridge], rounds, async () => {
        await timeRequest(bridge, '/lineup', fileOf(1), 'present', 1);
        const listMs = await timeRequest(bridge, '/lineup', {}, 'created', ENTRIES);
        const { upstream, spec } = ledger;
        const state = { upstream, spec, ...(await ledger.contents()), status: await ledger.status() };
        const start = performance.now();
        assert.deepEqual(findAttention([state]), []);
        return [listMs, performance.now() - start];
      });
    },
  );
  delete process.env.GATEWAY_DATA_DIR;
  return medians;
}

const SLOW_MS = 50;
const ROWS_EACH = 60;

export async function site({ upstream, rounds }) {
  let lastId = 0;
  const slow = http.createServer((req, res) =>
    req.resume().on('end', () => setTimeout(() => res.end(replyXml(`<i4>${++lastId}</i4>`)), SLOW_MS)),
  );
  await once(slow.listen(0, '127.0.0.1'), 'listening');
  const [[one], [ten]] = await mediansOf([1, 10], Math.min(rounds, 3), async (count) => {
    const names = Array.from({ length: count }, (_, at) => `tv${at}`);
    const settingsOf = (name) => [
      name,
      { url: `http://127.0.0.1:${slow.address().port}/${name}`, discovery: { enabled: false } },
    ];
    const bridge = await startBridge('gateway', upstream, {
      ...DURABLE,
      config: { upstreams: Object.fromEntries(names.map(settingsOf)) },
    });
    const ms = await timeRequest(
      bridge,
      '/upstreams/-/lineup',
      fileOf(ROWS_EACH, names),
      'created',
      count * ROWS_EACH,
    );
    await bridge.stop();
    return [ms];
  });
  slow.close();
  printTable(
    [`appliances, with ${ROWS_EACH} rows each at ${SLOW_MS} ms a call`, 'apply ms'],
    [
      [1, one],
      [10, ten],
    ],
  );
  return [atMost('ten slow appliances: time to apply, against one', ten / one, 1.5)];
}

export async function command({ upstream, rounds }) {
  const bridge = await startBridge('gateway', upstream, DURABLE);
  await timeRequest(bridge, '/lineup', fileOf(ROWS_EACH), 'created', ROWS_EACH);
  const options = {
    cwd: bridge.folder,
    env: { GATEWAY_DATA_DIR: join(bridge.folder, 'store') },
    encoding: 'utf8',
    stdio: 'pipe',
  };
  const [[bare], [list]] = await mediansOf(
    [
      ['-e', '0'],
      [CLI, 'list', '--config', 'gateway.json'],
    ],
    2 * rounds,
    (args) => {
      const start = performance.now();
      const output = execFileSync(process.execPath, args, options);
      assert(args[0] === '-e' || output.match(/created/g).length === ROWS_EACH);
      return [performance.now() - start];
    },
  );
  await bridge.stop();
  printTable(
    ['command', 'ms'],
    [
      ['node -e 0', bare],
      [`nmm-gateway list, of ${ROWS_EACH} entries`, list],
    ],
  );
  return [];
}
