import assert from 'node:assert';
import { closeSync, fdatasyncSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { atLeast, atMost, median, printTable } from './report.js';
import { CREATE } from './throughput.js';
import { measureInRounds, noSlower, otherBuild } from './rounds.js';

const NEW_DESTINATIONS = {
  ...CREATE,
  reply: 'new-ids',
  isEachNew: true,
  config: { limits: { ledgerEntries: 10_000_000 } },
  // A call that the ledger cannot record still gets a 201, and would count as speed.
  async verify(bridge, { calls }, name) {
    if (name === 'baseline') return;
    const metrics = await (await fetch(`${bridge.url}/metrics`)).text();
    assert(Number(/ledger_entries.*"created"\} (\d+)/.exec(metrics)[1]) > calls);
    // An id that came twice would cost the writes that take it from its first entry.
    assert.doesNotMatch(metrics, /ledger_entries.*"unknown"\} [1-9]/);
  },
};

export async function recorded(run) {
  const onDisk = { ...NEW_DESTINATIONS, isDurable: true };
  const entries = [
    ['gateway, on disk', 'gateway', onDisk],
    ['gateway, in memory', 'gateway', NEW_DESTINATIONS],
    ['baseline', 'baseline', NEW_DESTINATIONS],
    ...otherBuild(run, onDisk),
  ];
  const [disk, , baseline, other] = await measureInRounds('new destinations', entries, run);
  return [
    atLeast(
      'new destinations, on disk: calls a second, against the baseline',
      disk.callsPerSecond / baseline.callsPerSecond,
      2.2,
    ),
    ...noSlower('new destinations, on disk', disk, other),
  ];
}

const SYNC_SAMPLES = 500;

/** The median time to overwrite one page of a file and sync it, on the disk that the store is on. */
function timeBareSync(folder) {
  const file = openSync(join(folder, 'bare-sync'), 'w');
  const times = Array.from({ length: SYNC_SAMPLES }, (_, index) => {
    const start = performance.now();
    writeSync(file, Buffer.alloc(4096, index), { position: 0 });
    fdatasyncSync(file);
    return performance.now() - start;
  });
  closeSync(file);
  return median(times);
}

/** One caller, who waits for each answer. A new entry needs two syncs, so those are added to the baseline. */
export async function single(run) {
  const work = { ...NEW_DESTINATIONS, concurrency: 1 };
  const entries = [
    ['gateway, on disk', 'gateway', { ...work, isDurable: true }],
    ['gateway, in memory', 'gateway', work],
    ['baseline', 'baseline', work],
  ];
  const medians = await measureInRounds('new destinations, one at a time', entries, run);
  const [disk, memory, baseline] = medians.map(({ callsPerSecond }) => 1000 / callsPerSecond);
  const sync = timeBareSync(run.upstream.folder);
  printTable(
    ['one call', 'ms'],
    [
      ['gateway, on disk', disk],
      ['gateway, in memory', memory],
      ['baseline', baseline],
      ['a bare sync', sync],
    ],
  );
  return [
    atMost('one call on disk: time, against the baseline and two syncs', disk / (baseline + 2 * sync), 1.3),
  ];
}
