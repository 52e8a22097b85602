import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBridge } from './bridges.js';
import { applyLoad } from './load.js';
import { atLeast, median, printTable } from './report.js';

const WARM_UP_SECONDS = 4;

const FIGURES = {
  callsPerSecond: 'calls a second',
  cpuMsPerCall: 'CPU ms a call',
  p99Ms: 'p99 ms',
  peakMib: 'peak MiB',
};

async function post(bridge, { path, body }) {
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  return (await fetch(bridge.url + path, request)).json();
}

async function start(name, work, upstream) {
  const bridge = await startBridge(name, upstream, work);
  const answer = await post(bridge, work);
  assert.deepEqual(answer, { ...work.answer, ...(work.isEachNew && { id: answer.id }) });
  return bridge;
}

async function runRound(bridge, work, seconds) {
  // A bridge closes its idle connections between rounds, and under steady load would not open them every second.
  await Promise.all(Array.from({ length: work.concurrency }, () => post(bridge, work)));
  const figures = await applyLoad(bridge, work, seconds * (work.slowness ?? 1));
  // The calls that wrk left behind must not run in the next bridge's round.
  for (let before = -Infinity; bridge.cpuMs() - before > 10; await sleep(100)) before = bridge.cpuMs();
  return figures;
}

/**
 * Runs each entry, a title with a bridge and its work, once a round, and gives the medians of each. Rounds are short
 * and the processes stay warm, so that a machine whose speed drifts treats them alike.
 */
export async function measureInRounds(heading, entries, { upstream, rounds, seconds }) {
  const bridges = [];
  for (const [, name, work] of entries) {
    bridges.push(await start(name, work, upstream));
    await runRound(bridges.at(-1), { ...work, slowness: 1 }, WARM_UP_SECONDS);
  }
  const samples = entries.map(() => []);
  for (let round = 0; round < rounds; round++) {
    // Every other round runs in reverse, so that no entry always follows the same one.
    const order = round % 2 === 0 ? [...entries.keys()] : [...entries.keys()].reverse();
    for (const index of order)
      samples[index].push(await runRound(bridges[index], entries[index][2], seconds));
  }
  for (const [index, [, name, work]] of entries.entries())
    await work.verify?.(bridges[index], samples[index].at(-1), name);
  for (const bridge of bridges) await bridge.stop();
  const medians = samples.map((rounds) =>
    Object.fromEntries(Object.keys(FIGURES).map((key) => [key, median(rounds.map((each) => each[key]))])),
  );
  printTable(
    [heading, ...Object.values(FIGURES)],
    entries.map(([title], index) => [title, ...Object.values(medians[index])]),
  );
  return medians.map((figures, index) => ({ ...figures, rounds: samples[index] }));
}

/** The entry for the build that `--against` names, if it names one. */
export const otherBuild = ({ upstream }, work) =>
  upstream.against ? [['the other build', 'other', work]] : [];

// Medians of one build differ by about this much from run to run.
const NOISE = 0.1;

/** Compares two rates round by round. That cancels the machine's drift, which a ratio of two medians does not. */
function pairedRatio(first, second) {
  return median(first.rounds.map((each, round) => each.callsPerSecond / second.rounds[round].callsPerSecond));
}

export const noSlower = (title, gateway, other, least = 1 - NOISE) =>
  other
    ? [atLeast(`${title}: calls a second, against the other build`, pairedRatio(gateway, other), least)]
    : [];
