import { expect, test } from 'vitest';
import { createClient, eventually } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { freePort } from '../../support/ports.js';
import { serveCli } from '../../support/processes.js';
import { startModelAppliance } from './model/appliance.js';
import { createWanted } from './model/wanted.js';
import { startRedis } from '../servers/start.js';

// MODEL_STEPS=100000 MODEL_SEED=7 make a long run. The steps are shared among the three stores.
const STEPS = Math.ceil(Number(process.env.MODEL_STEPS ?? 1500) / 3);
const SEED = Number(process.env.MODEL_SEED ?? 1);
const STEPS_PER_CHECK = 25;
const STEPS_PER_KILL = Math.min(STEPS, 1000);
const AT_ONCE = 5;

const NAMES = ['north', 'south'];
const HOSTS = [1, 2, 3, 4].map((number) => `239.1.1.${number}`);
const DESTINATIONS = NAMES.flatMap((name) => HOSTS.map((host) => `${name} ${host}`));
const REMOVE = { route: 'DELETE /streams/{id}', call: 'test_remove', params: [{ name: 'id', type: 'int' }] };

const STORES = {
  memory: () => ({ dir: 'none' }),
  disk: () => ({ dir: scratchFolder().path }),
  Redis: async () => ({ redis: (await startRedis()).url }),
};

function seeded(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

async function startReplica(store, appliances) {
  const [port, folder] = [await freePort(), scratchFolder()];
  const replica = { ...createClient(() => `http://127.0.0.1:${port}`), address: 0, move, kill };
  const upstream = (name) => ({
    url: appliances[name].urls[replica.address],
    ...QUIET,
    timeoutMs: 5000,
    concurrency: 2,
    breaker: { failures: 1000 },
    routes: [REMOVE],
  });
  const write = () =>
    folder.write('gateway.yaml', {
      store,
      listen: { port },
      log: { level: 'info' },
      upstreams: Object.fromEntries(NAMES.map((name) => [name, upstream(name)])),
    });
  const start = () => serveCli(['serve', '--config', write()], { GATEWAY_PORT: String(port) });
  let current = await start();
  function move() {
    replica.address = 1 - replica.address;
    write();
    return replica.post('/admin/reload');
  }
  async function kill() {
    current.child.kill('SIGKILL');
    expect([await current.exited, current.stderr]).toEqual([null, '']);
    current = await start();
  }
  return replica;
}

test.each(Object.keys(STORES))(
  'in %s, after any steps at once, a reboot and a restore leave what was last wanted',
  async (kind) => {
    const random = seeded(SEED);
    const pick = (items) => items[Math.floor(random() * items.length)];
    const appliances = {
      north: await startModelAppliance(seeded(SEED + 1)),
      south: await startModelAppliance(seeded(SEED + 2)),
    };
    const store = await STORES[kind]();
    const replicas = await Promise.all(
      (kind === 'memory' ? [1] : [1, 2]).map(() => startReplica(store, appliances)),
    );
    const wanted = createWanted();
    for (const destination of DESTINATIONS) wanted.settle(destination, null);
    const counts = {};
    let lastChannel = 0;
    let reboots = 0;
    const lost = () => ({ status: 0 });
    /** On a busy machine Redis can miss its deadline, and then a row may not have been recorded. */
    function metStoreTrouble(body) {
      const hasMet = JSON.stringify(body.code ?? body.results.map(({ problem }) => problem?.code)).includes(
        'store-',
      );
      if (hasMet) counts.storeTrouble = (counts.storeTrouble ?? 0) + 1;
      return hasMet;
    }
    const rowFor = (host) => ({
      card: 0,
      channel: ++lastChannel,
      name: `Channel ${lastChannel}`,
      destinationHost: host,
      destinationPort: 1,
    });

    const steps = {
      async apply(replica, name, host, note) {
        const names = random() < 0.5 ? NAMES : [name];
        const rows = names.flatMap((upstream) =>
          HOSTS.filter((each) => each === host || random() < 0.3).map((each) => ({
            upstream,
            ...rowFor(each),
          })),
        );
        const prune = random() < 0.2;
        const { status, body } = await replica
          .post(`/upstreams/${names.length > 1 ? '-' : name}/lineup?prune=${prune}`, rows)
          .catch(lost);
        expect([undefined, 'store-unavailable']).toContain(body?.code);
        const isSure = status !== 0 && !metStoreTrouble(body);
        for (const row of rows) note(`${row.upstream} ${row.destinationHost}`, row.channel, isSure);
        if (prune && status !== 200) for (const each of DESTINATIONS) note(each, null, false);
        else if (prune)
          for (const entry of body.absent)
            note(`${entry.upstream ?? name} ${entry.destinationHost}`, null, true);
      },
      async create(replica, name, host, note) {
        const row = rowFor(host);
        const { status, body, headers } = await replica.post(`/upstreams/${name}/streams`, row).catch(lost);
        if (status === 201 || status === 0 || body.outcome === 'unknown')
          note(`${name} ${host}`, row.channel, status === 201 && !headers['ledger-recorded']);
      },
      async delete(replica, name, host, note) {
        const rebootsBefore = reboots;
        const { body: entry } = await replica.get(`/upstreams/${name}/lineup/${host}/1`).catch(lost);
        if (!entry?.id) return;
        const { status, headers } = await replica
          .send('DELETE', `/upstreams/${name}/streams/${entry.id}`)
          .catch(lost);
        // Answers from both sides of a reboot can cross, and then the entry's id is not the running one.
        if (status === 200 || status === 0)
          note(
            `${name} ${host}`,
            null,
            status === 200 && !headers['ledger-recorded'] && reboots === rebootsBefore,
          );
      },
      async forget(replica, name, host, note) {
        const { status } = await replica.send('DELETE', `/upstreams/${name}/lineup/${host}/1`).catch(lost);
        if (status !== 404) note(`${name} ${host}`, null, status === 200);
      },
      restore: (replica, name) => replica.post(`/upstreams/${pick([name, '-'])}/lineup/restore`).catch(lost),
      reload: (replica) => replica.move().catch(lost),
      reboot: (_replica, name) => (reboots++, appliances[name].reboot()),
    };
    const KINDS = Object.entries({
      apply: 6,
      create: 5,
      delete: 4,
      forget: 3,
      restore: 5,
      reload: 1,
      reboot: 2,
    }).flatMap(([name, weight]) => Array(weight).fill(name));

    async function check(done) {
      const all = Object.values(appliances);
      await eventually(() => expect(all.map(({ inFlight }) => inFlight)).toEqual([0, 0]));
      for (const appliance of all) Object.assign(appliance, { isCalm: true }).reboot();
      const replica = pick(replicas);
      await eventually(async () =>
        expect(metStoreTrouble((await replica.post('/upstreams/-/lineup/restore')).body)).toBe(false),
      );
      const names = [];
      for (const destination of DESTINATIONS) {
        const [name, host] = destination.split(' ');
        const stream = appliances[name].streams.get(host);
        expect(wanted.possible(destination), `${destination} after ${done} steps`).toContain(
          stream?.channel ?? null,
        );
        wanted.settle(destination, stream?.channel ?? null);
        if (!stream) continue;
        expect(stream.dvbHost).toBe(`127.0.0.${replica.address + 1}`);
        names.push(`Channel ${stream.channel}\nudp://@${host}:1`);
      }
      expect(
        ((await replica.get('/upstreams/-/lineup.m3u')).text.match(/Channel .*\n.*/g) ?? []).sort(),
      ).toEqual(names.sort());
      for (const appliance of all) appliance.isCalm = false;
    }

    for (let done = 0; done < STEPS; await check(done)) {
      const end = done + STEPS_PER_CHECK;
      async function work() {
        while (done < end) {
          const isKill = ++done % STEPS_PER_KILL === STEPS_PER_KILL - AT_ONCE && kind !== 'memory';
          const step = isKill ? 'kill' : pick(KINDS);
          counts[step] = (counts[step] ?? 0) + 1;
          await (isKill
            ? pick(replicas).kill()
            : steps[step](pick(replicas), pick(NAMES), pick(HOSTS), wanted.begin()));
        }
      }
      await Promise.all(Array.from({ length: AT_ONCE }, work));
    }
    if (process.env.MODEL_STEPS) console.log(kind, counts);
  },
  120_000 + STEPS * 200,
);
