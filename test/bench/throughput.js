import { EXAMPLE } from '../support/manual.js';
import { HEAP_FLAGS } from './bridges.js';
import { atLeast, atMost } from './report.js';
import { measureInRounds, noSlower, otherBuild } from './rounds.js';
import { listOf, MARKUP } from './workload.js';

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

export async function streams(run) {
  const entries = ['gateway', 'baseline', 'floor'].map((name) => [name, name, CREATE]);
  const [gateway, baseline, floor, other] = await measureInRounds(
    'POST /streams',
    [...entries, ...otherBuild(run, CREATE)],
    run,
  );
  return [
    atLeast(
      'POST /streams: calls a second, against the baseline',
      gateway.callsPerSecond / baseline.callsPerSecond,
      2.6,
    ),
    atMost(
      'POST /streams: calls a second of the floor, against the gateway',
      floor.callsPerSecond / gateway.callsPerSecond,
      1.5,
    ),
    atMost('POST /streams: peak memory, against the baseline', gateway.peakMib / baseline.peakMib, 1.25),
    ...noSlower('POST /streams', gateway, other, 0.97),
  ];
}

export async function large(run) {
  // The baseline takes seconds for these four calls.
  const work = { ...list('1mb', 3000, 4), slowness: 4 };
  const entries = [...['gateway', 'baseline'].map((name) => [name, name, work]), ...otherBuild(run, work)];
  const [gateway, baseline, other] = await measureInRounds('1 MB reply', entries, run);
  return [
    atLeast(
      '1 MB reply: calls a second, against the baseline',
      gateway.callsPerSecond / baseline.callsPerSecond,
      5,
    ),
    atMost('1 MB reply: peak memory, against the baseline', gateway.peakMib / baseline.peakMib, 1.1),
    ...noSlower('1 MB reply', gateway, other),
  ];
}

export async function scaling(run) {
  const entries = [
    ['1 MB', 'gateway', list('1mb', 3000, 1)],
    ['10 MB', 'gateway', { ...list('10mb', 30_000, 1), slowness: 2 }],
  ];
  const [small, big] = await measureInRounds('gateway, one call at a time', entries, run);
  return [
    atMost('10 MB reply: time, against 1 MB', small.callsPerSecond / big.callsPerSecond, 12),
    atMost('10 MB reply: peak memory, against 1 MB', big.peakMib / small.peakMib, 12),
  ];
}

export async function markup(run) {
  const entry = (title, reply) => [
    title,
    'gateway',
    { ...list(reply, 30_000, 1), slowness: 2, nodeFlags: HEAP_FLAGS },
  ];
  const names = Object.keys(MARKUP);
  const entries = [entry('plain', '10mb'), ...names.map((name) => entry(name, `10mb-${name}`))];
  const [plain, ...marked] = await measureInRounds('10 MB in a heap of 128 MiB', entries, run);
  return names.map((name, index) =>
    atMost(
      `10 MB reply with ${name}: time, against plain`,
      plain.callsPerSecond / marked[index].callsPerSecond,
      2,
    ),
  );
}

export async function resumption(run) {
  const work = { ...CREATE, reply: 'closing', concurrency: 4 };
  await measureInRounds('one call a connection', [['gateway', 'gateway', work]], run);
  const handshakes = run.upstream.resumptions();
  const percent = (100 * handshakes.filter(Boolean).length) / handshakes.length;
  console.log(`\nnginx saw ${handshakes.filter(Boolean).length} of ${handshakes.length} handshakes resumed.`);
  return [atLeast('TLS 1.2 with a pin: per cent of handshakes resumed', Math.floor(percent * 10) / 10, 95)];
}
