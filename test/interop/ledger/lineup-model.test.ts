import { expect, test } from 'vitest';
import { eventually } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { startRedis } from '../servers/start.js';
import { startModelAppliance } from './model/appliance.js';
import { resolveAttention } from './model/operator.js';
import { startReplica } from './model/replica.js';
import {
  createSteps,
  DESTINATIONS,
  HOSTS,
  metStoreTrouble,
  NAMES,
  portOf,
  rebootInSight,
  WEIGHTS,
} from './model/steps.js';
import { createWanted } from './model/wanted.js';

// MODEL_STEPS=100000 MODEL_SEED=7 make a long run. The steps are shared among the three stores.
const STEPS = Math.ceil(Number(process.env.MODEL_STEPS ?? 1500) / 3);
const SEED = Number(process.env.MODEL_SEED ?? 1);
const STEPS_PER_CHECK = 25;
const STEPS_PER_KILL = Math.min(STEPS, 1000);
const AT_ONCE = 5;

const KINDS = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name));

const STORES = {
  memory: () => ({ dir: 'none' }),
  disk: () => ({ dir: scratchFolder().path }),
  Redis: async () => ({ redis: (await startRedis()).url }),
};

function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

async function expectPlaylistToMatch(replica, name, { streams }) {
  const playlist = (await replica.get(`/upstreams/${name}/lineup.m3u`)).text.match(/Channel .*\n.*/g) ?? [];
  const running = [...streams].map(
    ([host, { channel }]) => `Channel ${channel}\nudp://@${host}:${portOf(name)}`,
  );
  expect(playlist.sort()).toEqual(running.sort());
}

/**
 * If `attention` is empty, the appliance runs exactly the streams in `entries`, and the playlist names each correctly.
 * docs/testing.md lists what that assumes.
 */
async function expectNoHiddenTrouble(replica, name, appliance) {
  const { entries, attention } = (await replica.get(`/upstreams/${name}/lineup`)).body;
  expect(attention).toEqual([]);
  expect(entries.map(({ destinationHost, channel }) => `${destinationHost} ${channel}`).sort()).toEqual(
    [...appliance.streams].map(([host, { channel }]) => `${host} ${channel}`).sort(),
  );
  await expectPlaylistToMatch(replica, name, appliance);
}

test.each(Object.keys(STORES))(
  'in %s, after any steps at once, an empty attention list is true, and a restore gives what was last wanted',
  async (kind) => {
    const random = seeded(SEED);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const appliances = {
      north: await startModelAppliance(seeded(SEED + 1)),
      south: await startModelAppliance(seeded(SEED + 2)),
    };
    const all = Object.values(appliances);
    const store = await STORES[kind]();
    const replicas = await Promise.all(
      (kind === 'memory' ? [1] : [1, 2]).map(() => startReplica(store, appliances)),
    );
    const wanted = createWanted();
    for (const destination of DESTINATIONS) wanted.settle(destination, null);
    const counts = {};
    const count = (what) => (counts[what] = (counts[what] ?? 0) + 1);
    const steps = createSteps(appliances, random, count);

    async function attend(replica, name) {
      await resolveAttention(replica, name, appliances[name]);
      await expectNoHiddenTrouble(replica, name, appliances[name]);
      count('empty lists checked');
    }

    async function check(done) {
      await eventually(() => expect(all.map(({ inFlight }) => inFlight)).toEqual([0, 0]));
      for (const appliance of all) appliance.isCalm = true;
      const replica = pick(replicas);
      const hadStoreTrouble = /"level":"warn".*(?:Redis|store)/.test(
        replicas.map((each) => each.takeLog()).join(''),
      );
      if (hadStoreTrouble) count('rounds with store trouble');
      for (const name of NAMES) {
        // At times the operator is away, so that later steps meet what is still to stop.
        const isAttended = !hadStoreTrouble && random() < 0.7;
        if (isAttended) await attend(replica, name);
        await rebootInSight(replica, name, appliances[name]);
        // The reboot is now the only thing that is wrong, so no other item can prompt the restore.
        if (isAttended) await attend(replica, name);
      }

      await eventually(async () =>
        expect(metStoreTrouble((await replica.post('/upstreams/-/lineup/restore')).body)).toBe(false),
      );
      for (const destination of DESTINATIONS) {
        const [name, host] = destination.split(' ');
        const stream = appliances[name].streams.get(host);
        expect(wanted.possible(destination), `${destination} after ${done} steps`).toContain(
          stream?.channel ?? null,
        );
        wanted.settle(destination, stream?.channel ?? null);
        if (stream) expect(stream.dvbHost).toBe(`127.0.0.${replica.address + 1}`);
      }
      for (const name of NAMES) await expectPlaylistToMatch(replica, name, appliances[name]);
      for (const appliance of all) appliance.isCalm = false;
    }

    for (let done = 0; done < STEPS; await check(done)) {
      const end = done + STEPS_PER_CHECK;
      async function work() {
        while (done < end) {
          const isKill = ++done % STEPS_PER_KILL === STEPS_PER_KILL - AT_ONCE && kind !== 'memory';
          const step = isKill ? 'kill' : pick(KINDS);
          count(step);
          await (isKill
            ? pick(replicas).kill()
            : steps[step](pick(replicas), pick(NAMES), pick(HOSTS), wanted.begin()));
        }
      }
      await Promise.all(Array.from({ length: AT_ONCE }, work));
    }
    expect(Object.keys(counts)).toEqual(
      expect.arrayContaining(['moves made', 'swaps made', 'plans followed', 'empty lists checked']),
    );
    if (process.env.MODEL_STEPS) console.log(kind, counts);
  },
  120_000 + STEPS * 200,
);
