import assert from 'node:assert';
import { startBridge } from './bridges.js';
import { applyLoad } from './load.js';
import { atLeast, median, printTable } from './report.js';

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
  const answer = await (await fetch(bridge.url + work.path, request)).json();
  assert.deepEqual(answer, { ...work.answer, ...(work.isEachNew && { id: answer.id }) });
  // The first run is the warm-up.
  await applyLoad(bridge, work, seconds);
  const figures = await applyLoad(bridge, work, seconds);
  await work.verify?.(bridge, figures, name);
  await bridge.stop();
  return figures;
}

/** Runs each entry, a title with a bridge and its work, once a round. Gives the medians of each. */
export async function inTurns(heading, entries, run) {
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

/** The entry for the build that `--against` names, if it names one. */
export const otherBuild = ({ upstream }, work) =>
  upstream.against ? [['the other build', 'other', work]] : [];

// Medians of one build differ by about this much from run to run.
const NOISE = 0.1;

export const noSlower = (title, gateway, other, least = 1 - NOISE) =>
  other
    ? [
        atLeast(
          `${title}: calls a second, against the other build`,
          gateway.callsPerSecond / other.callsPerSecond,
          least,
        ),
      ]
    : [];
