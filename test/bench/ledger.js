import assert from 'node:assert';
import { atLeast } from './report.js';
import { CREATE } from './throughput.js';
import { inTurns, noSlower, otherBuild } from './turns.js';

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
  const [disk, , baseline, other] = await inTurns('new destinations', entries, run);
  return [
    atLeast(
      'new destinations, on disk: calls a second, against the baseline',
      disk.callsPerSecond / baseline.callsPerSecond,
      2.2,
    ),
    ...noSlower('new destinations, on disk', disk, other),
  ];
}
