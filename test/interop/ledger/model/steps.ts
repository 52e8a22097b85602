import { expect } from 'vitest';
import { eventually } from '../../../support/client.js';

export const NAMES = ['north', 'south'];
export const HOSTS = [1, 2, 3, 4, 5].map((number) => `239.1.1.${number}`);
export const DESTINATIONS = NAMES.flatMap((name) => HOSTS.map((host) => `${name} ${host}`));

/** Each appliance has its own port, so that their streams are no duplicates. */
export const portOf = (name) => NAMES.indexOf(name) + 1;

/** How often each step is chosen. */
export const WEIGHTS = {
  apply: 4,
  reviewed: 3,
  move: 3,
  swap: 2,
  create: 4,
  delete: 3,
  forget: 3,
  restore: 3,
  reload: 1,
  outage: 1,
};

const lost = () => ({ status: 0 });

/** On a busy machine Redis can miss its deadline, and then a row may not have been recorded. */
export const metStoreTrouble = (body) =>
  JSON.stringify(body.code ?? body.results.map(({ problem }) => problem?.code)).includes('store-');

/** The power fails, the streams are lost, and it comes back only once a gateway has stored the outage. */
export async function rebootInSight(replica, name, appliance) {
  appliance.outages++;
  appliance.reboot();
  await eventually(async () => {
    expect((await replica.post(`/upstreams/${name}/ping`)).body.code).toMatch(/^upstream-/);
    // A listing waits for what this replica is still writing.
    expect((await replica.get(`/upstreams/${name}/lineup`)).body.attention.map(({ kind }) => kind)).toContain(
      'unreachable',
    );
  });
  appliance.outages--;
}

/**
 * What callers and operators do. Each step takes a replica, an appliance's name, a host, and `note`, which records
 * that a destination is now wanted with a channel or null, and whether that is certain.
 */
export function createSteps(appliances, random, count) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  let lastChannel = 0;
  let reboots = 0;
  const keyOf = (name, host) => ({ destinationHost: host, destinationPort: portOf(name) });
  const rowFor = (name, host) => ({
    card: 0,
    channel: ++lastChannel,
    name: `Channel ${lastChannel}`,
    ...keyOf(name, host),
  });
  const pathOf = (name, host) => `/upstreams/${name}/lineup/${host}/${portOf(name)}`;

  /** Returns the answer, whose `isCertain` is false if it was lost or the store had trouble. */
  async function post(replica, path, rows, expectedCodes = []) {
    const { status, body } = await replica.post(path, rows).catch(lost);
    expect([undefined, 'store-unavailable', ...expectedCodes]).toContain(body?.code);
    return { status, body, isCertain: status !== 0 && !metStoreTrouble(body) };
  }

  async function apply(replica, name, host, note, isReviewed = false) {
    const names = random() < 0.5 ? NAMES : [name];
    const rows = names.flatMap((upstream) =>
      HOSTS.filter((each) => each === host || random() < 0.3).map((each) => ({
        upstream,
        ...rowFor(upstream, each),
      })),
    );
    const prune = random() < 0.2;
    let path = `/upstreams/${names.length > 1 ? '-' : name}/lineup?prune=${prune}`;
    if (isReviewed) path += `&planId=${(await post(replica, `${path}&dryRun`, rows)).body?.planId}`;
    const { status, body, isCertain } = await post(replica, path, rows, isReviewed ? ['plan-changed'] : []);
    if (isReviewed && status !== 0) count(status === 409 ? 'plans refused' : 'plans followed');
    // Nothing is noted, so a channel of a refused plan that shows up anywhere fails the check.
    if (status === 409) return;
    for (const [index, row] of rows.entries())
      note(
        `${row.upstream} ${row.destinationHost}`,
        row.channel,
        isCertain && body.results[index].problem?.code !== 'plan-changed',
      );
    if (prune && status !== 200) for (const each of DESTINATIONS) note(each, null, false);
    else if (prune)
      for (const entry of body.absent)
        note(`${entry.upstream ?? name} ${entry.destinationHost}`, null, !isReviewed);
  }

  return {
    apply,
    reviewed: (...args) => apply(...args, true),
    async move(replica, name, host, note) {
      const from = pick(HOSTS.filter((each) => each !== host));
      const row = { ...rowFor(name, host), replaces: keyOf(name, from) };
      const { status, body, isCertain } = await post(
        replica,
        `/upstreams/${name}/lineup`,
        [row],
        ['validation-failed'],
      );
      if (status === 422) return;
      const { result, entry } = body?.results?.[0] ?? {};
      if (isCertain && !['created', 'unknown'].includes(result)) return;
      // A result without a state was forgotten while its call was on its way.
      const isMoved = isCertain && result === 'created' && entry.state !== undefined;
      if (isMoved) count('moves made');
      note(`${name} ${host}`, row.channel, isMoved);
      if (result !== 'unknown' || !isCertain) note(`${name} ${from}`, null, isMoved);
    },
    async swap(replica, name, host, note) {
      const hosts = [host, pick(HOSTS.filter((each) => each !== host))];
      const rows = hosts.map((each, index) => ({
        ...rowFor(name, each),
        replaces: keyOf(name, hosts[1 - index]),
      }));
      const { status, isCertain } = await post(replica, `/upstreams/${name}/lineup`, rows, [
        'validation-failed',
      ]);
      if (status === 422) return;
      count('swaps made');
      for (const row of rows) note(`${name} ${row.destinationHost}`, row.channel, isCertain);
    },
    async create(replica, name, host, note) {
      const row = rowFor(name, host);
      const { status, body, headers } = await replica.post(`/upstreams/${name}/streams`, row).catch(lost);
      if (status === 201 || status === 0 || body.outcome === 'unknown')
        note(`${name} ${host}`, row.channel, status === 201 && !headers['ledger-recorded']);
    },
    async delete(replica, name, host, note) {
      const rebootsBefore = reboots;
      const { body: entry } = await replica.get(pathOf(name, host)).catch(lost);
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
      const { status } = await replica.send('DELETE', pathOf(name, host)).catch(lost);
      if (status !== 404) note(`${name} ${host}`, null, status === 200);
    },
    restore: (replica, name) => replica.post(`/upstreams/${pick([name, '-'])}/lineup/restore`).catch(lost),
    reload: (replica) => replica.move().catch(lost),
    outage(replica, name) {
      reboots++;
      return rebootInSight(replica, name, appliances[name]);
    },
  };
}
