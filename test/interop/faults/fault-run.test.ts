import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createRandom, SEED } from '../../support/arbitraries.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { drawFate, startFaultyAppliance } from './appliance.js';
import { createCallers } from './callers.js';
import { startRestartingGateway, startRestartingRedis } from './processes.js';

// docs/testing.md says how to make it a long run.
const WRITES = Number(process.env.FAULT_WRITES ?? 2000);
const PARTS = Number(process.env.FAULT_PARTS ?? 1);
const DISTURBANCES = Number(process.env.FAULT_RESTARTS ?? 16);
const CALLERS = 64;
const MAX_TRIES = 1000;

const runs = ['disk', 'redis'].flatMap((kind) =>
  Array.from({ length: PARTS }, (_, part) => [kind, SEED + part]),
);

test.each(runs)(
  `${WRITES} keyed writes under faults, on %s, with the seed %i`,
  { timeout: 900_000 },
  async (kind, seed) => {
    // Each write's fate is drawn beforehand, so the seed fixes it whatever the timing.
    const random = createRandom(seed);
    const plans = Array.from({ length: WRITES }, (_, write) => ({
      fate: drawFate(random),
      habit: random(),
      // One in ten races the write before it for a destination.
      host: `tv-${random() < 0.1 ? write : write + 1}.example`,
    }));
    let isCalm = false;
    const appliance = await startFaultyAppliance((write) => (isCalm ? undefined : plans[write].fate));
    const redis = kind === 'redis' && (await startRestartingRedis());
    const gateway = await startRestartingGateway({
      listen: { shutdownMs: 100 },
      store: redis ? { redis: redis.url } : { dir: scratchFolder().path },
      idempotency: { leaseMs: 500 },
      limits: { ledgerEntries: WRITES },
      upstreams: {
        tv: { url: appliance.url, concurrency: 32, timeoutMs: 1000, breaker: { openMs: 50 }, ...QUIET },
      },
    });
    const { send, sendPipelined } = createCallers(gateway.port);
    const counts = { created: 0, conflict: 0, unknown: 0, notSent: 0, unrecorded: 0 };
    const acknowledged = [];

    async function write(index) {
      const { habit, host } = plans[index];
      const request = [
        `write-${index}`,
        { card: 0, channel: 1, destinationHost: host, destinationPort: 1234, netsinkLocation: `${index}` },
      ];
      const isAlone = habit >= 0.1;
      if (habit < 0.05) await send(...request, AbortSignal.timeout(Math.ceil(habit * 200)));
      const twin = !isAlone && habit >= 0.05 && send(...request);
      let answer = await (habit > 0.95 ? sendPipelined : send)(...request);
      for (let tries = 0; ; tries++) {
        expect(tries).toBeLessThan(MAX_TRIES);
        const isNotSent = answer?.body.outcome === 'not-sent';
        if (isNotSent) counts.notSent++;
        // Another request with this key may be sent before this answer is read, so only a lone caller can judge it.
        if (isNotSent && isAlone) expect(appliance.runs.get(index), answer.body.code).toBeUndefined();
        if (answer && !isNotSent && answer.status !== 503 && answer.body.code !== 'idempotency-in-progress')
          break;
        await sleep(100);
        answer = await send(...request);
      }
      await twin;

      const ending = answer.status === 201 ? 'created' : (answer.body.outcome ?? answer.body.code);
      expect(['created', 'conflict', 'unknown']).toContain(ending);
      counts[ending]++;
      if (ending !== 'created') return;
      expect(appliance.accepted.get(index)).toEqual([answer.body.id]);
      if (answer.isRecorded) acknowledged.push(index);
      else counts.unrecorded++;
    }

    const disturbances = [
      () => gateway.restart('SIGKILL'),
      () => appliance.restart(),
      () => gateway.restart('SIGTERM'),
      () => (redis ? redis.restart() : gateway.restart('SIGKILL')),
    ];
    const spacing = Math.ceil(WRITES / DISTURBANCES);
    let disturbed = Promise.resolve();
    let next = 0;
    async function caller() {
      for (let index = next++; index < WRITES; index = next++) {
        if (index % spacing === spacing >> 1)
          await (disturbed = disturbed.then(disturbances[Math.floor(index / spacing) % 4]));
        await write(index);
      }
    }
    await Promise.all(Array.from({ length: CALLERS }, caller));

    await gateway.restart('SIGKILL');
    const { entries } = (await gateway.current.get('/lineup')).body;
    const byHost = new Map(
      entries.map((entry) => [entry.destinationHost, { ...entry, write: Number(entry.netsinkLocation) }]),
    );
    const ids = entries.flatMap(({ id }) => id ?? []);
    // While Redis is away, a call goes out unrecorded.
    const reached = redis ? acknowledged : [...appliance.accepted.keys()];
    expect({
      runTwice: [...appliance.runs].filter(([, count]) => count > 1),
      lost: acknowledged.filter((index) => !appliance.accepted.has(byHost.get(plans[index].host)?.write)),
      withoutEntry: reached.filter((index) => !byHost.has(plans[index].host)),
      neverAccepted: [...byHost.values()].filter(
        ({ state, write, id }) => state === 'created' && !appliance.accepted.get(write)?.includes(id),
      ),
      sharedIds: ids.length - new Set(ids).size,
    }).toEqual({ runTwice: [], lost: [], withoutEntry: [], neverAccepted: [], sharedIds: 0 });
    expect(Math.min(counts.created, counts.conflict, counts.unknown)).toBeGreaterThan(0);
    console.log(`Under faults on ${kind}: ${JSON.stringify({ ...counts, entries: entries.length })}`);

    // A restore goes one call at a time, which a long run has no time for.
    if (WRITES > 10_000) return;
    isCalm = true;
    await appliance.restart();
    const { results } = (await gateway.current.post('/lineup/restore')).body;
    expect(results.map(({ result }) => result)).toEqual(entries.map(() => 'created'));
  },
);
