import assert from 'node:assert';
import { EXAMPLE } from '../support/manual.js';
import { startBridge } from './bridges.js';
import { applyLoad } from './load.js';
import { atLeast, atMost, median, printTable } from './report.js';
import { listOf } from './workload.js';

export const CREATE = {
  reply: 'keep-alive',
  path: '/streams',
  body: EXAMPLE,
  concurrency: 32,
  answer: { id: 1, ...EXAMPLE },
};

// A POST, as the gateway would let identical GETs share one call.
const list = (reply, count, concurrency) => ({
  reply,
  path: '/rpc/list',
  body: { params: [] },
  concurrency,
  answer: { result: listOf(count) },
});

const FIGURES = {
  callsPerSecond: 'calls a second',
  cpuMsPerCall: 'CPU ms a call',
  p99Ms: 'p99 ms',
  peakMib: 'peak MiB',
};

async function measure(name, work, { upstream, seconds }) {
  const bridge = await startBridge(name, upstream, work);
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(work.body),
  };
  assert.deepEqual(await (await fetch(bridge.url + work.path, request)).json(), work.answer);
  // The first run is the warm-up.
  await applyLoad(bridge, work, seconds);
  const figures = await applyLoad(bridge, work, seconds);
  await bridge.stop();
  return figures;
}

/** Runs each entry, a title with a bridge and its work, once a round. Gives the medians of each. */
async function inTurns(heading, entries, run) {
  const samples = entries.map(() => []);
  for (let round = 0; round < run.rounds; round++) {
    for (const [index, [, name, work]] of entries.entries())
      samples[index].push(await measure(name, work, run));
  }
  const medians = samples.map((rounds) =>
    Object.fromEntries(Object.keys(FIGURES).map((key) => [key, median(rounds.map((each) => each[key]))])),
  );
  printTable(
    [heading, ...Object.values(FIGURES)],
    entries.map(([title], index) => [title, ...Object.values(medians[index])]),
  );
  return medians;
}

export async function streams(run) {
  const entries = ['gateway', 'baseline', 'floor'].map((name) => [name, name, CREATE]);
  const [gateway, baseline] = await inTurns('POST /streams', entries, run);
  return [
    atLeast(
      'POST /streams: calls a second, against the baseline',
      gateway.callsPerSecond / baseline.callsPerSecond,
      2.5,
    ),
    atMost('POST /streams: peak memory, against the baseline', gateway.peakMib / baseline.peakMib, 1.25),
  ];
}

export async function large(run) {
  const entries = ['gateway', 'baseline'].map((name) => [name, name, list('1mb', 3000, 4)]);
  const [gateway, baseline] = await inTurns('1 MB reply', entries, run);
  return [
    atLeast(
      '1 MB reply: calls a second, against the baseline',
      gateway.callsPerSecond / baseline.callsPerSecond,
      5,
    ),
  ];
}

export async function scaling(run) {
  const entries = [
    ['1 MB', 'gateway', list('1mb', 3000, 1)],
    ['10 MB', 'gateway', list('10mb', 30_000, 1)],
  ];
  const [small, big] = await inTurns('gateway, one call at a time', entries, run);
  return [
    atMost('10 MB reply: time, against 1 MB', small.callsPerSecond / big.callsPerSecond, 12),
    atMost('10 MB reply: peak memory, against 1 MB', big.peakMib / small.peakMib, 12),
  ];
}

export async function resumption(run) {
  const work = { ...CREATE, reply: 'closing', concurrency: 4 };
  await inTurns('one call a connection', [['gateway', 'gateway', work]], run);
  const handshakes = run.upstream.resumptions();
  const percent = (100 * handshakes.filter(Boolean).length) / handshakes.length;
  console.log(`\nnginx saw ${handshakes.filter(Boolean).length} of ${handshakes.length} handshakes resumed.`);
  return [atLeast('TLS 1.2 with a pin: per cent of handshakes resumed', Math.floor(percent * 10) / 10, 95)];
}
