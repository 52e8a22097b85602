import { expect, onTestFinished, test } from 'vitest';
import { openStore } from '../../gateway/store/open-store.js';
import { eventually, expectProblem, STREAM } from './client.js';

export const LIMITS = { ttlMs: 60_000, maxRecords: 100, maxBytes: 2 ** 20, leaseMs: 5000 };

/** A store that is closed when the test ends. `notices` has what it logs. */
export async function runStore(settings, options?) {
  const notices = [];
  const emit = ({ message }) => notices.push(message);
  const store = await openStore({ prefix: 'nmm-gateway', ...settings }, emit, options);
  onTestFinished(() => store.close());
  return Object.assign(store, { notices });
}

export const put = (store, key, value, ledger = 'tv', max = 10_000) =>
  store.ledgers.update(ledger, max, ({ entries }) => entries.set(key, value));

const get = (store, ledger, key) => store.ledgers.update(ledger, 0, ({ entries }) => entries.get(key));

export const listOf = async (store, ledger = 'tv') => (await store.ledgers.list(ledger)).sort();

const historyOf = async (store, ledger) =>
  (await store.ledgers.history(ledger)).flatMap(({ events }) => events);

const revisionOf = async (store) => (await store.ledgers.head('tv')).revision;

/** What the stored fixtures hold. */
export const FIXTURE_LEDGER = 'https://tvcaster.example/RPC2 /lineup';
const FIXTURE_LONG_KEY = 'ü'.repeat(300);

export async function expectFixtureLedger(store) {
  expect(await listOf(store, FIXTURE_LEDGER)).toEqual(['long', '{"name":"Télé €"}']);
  expect(await get(store, FIXTURE_LEDGER, FIXTURE_LONG_KEY)).toBe('long');
  const byId = ({ entries, ids }) => entries.get(ids.get('42'));
  expect(await store.ledgers.update(FIXTURE_LEDGER, 2, byId)).toBe('{"name":"Télé €"}');
  await expect(put(store, 'third', 'x', FIXTURE_LEDGER, 2)).rejects.toMatchObject({ code: 'store-full' });
}

/** Kills gateway `a` while the peer holds its call at the gate, and asks `b` with the same key. */
export async function expectKilledKeyToHold({ peer, gate, a, b }) {
  const keyed = (gateway, key) => gateway.post('/streams', STREAM, { 'idempotency-key': key });
  const first = keyed(a, 'k').catch(() => 'cut off');
  await eventually(() => expect(peer.calls).toHaveLength(1));
  a.child.kill('SIGKILL');
  expect(await first).toBe('cut off');
  gate.open(1);
  expectProblem(await keyed(b, 'k'), 502, 'idempotency-interrupted', { outcome: 'unknown' });
  expect(peer.calls).toHaveLength(1);
}

/** What every store must do. `openTwo` gives two users of one store, which for memory are the same. */
export function testStore(openTwo) {
  test('a key is claimed once, then answered; a released one is free', async () => {
    const [a, b] = await openTwo();
    const claims = await Promise.all([a, b, a, b].map(({ keys }) => keys.claim('k', 'f', LIMITS)));
    expect(claims.map(({ state }) => state).sort()).toEqual(['claimed', 'running', 'running', 'running']);
    await claims.find(({ state }) => state === 'claimed').finish('€ answer');
    for (const { keys } of [a, b])
      expect(await keys.claim('k', 'other', LIMITS)).toEqual({
        state: 'answered',
        fingerprint: 'f',
        answer: '€ answer',
      });

    await (await a.keys.claim('unsent', 'f', LIMITS)).release();
    expect((await b.keys.claim('unsent', 'f', LIMITS)).state).toBe('claimed');
  });

  test('a live key is never dropped, and an expired one gives its room back', async () => {
    const [a, b] = await openTwo();
    const limits = { ...LIMITS, maxRecords: 1, ttlMs: 200 };
    const first = await a.keys.claim('first', 'f', limits);
    expect(await b.keys.claim('second', 'f', limits)).toMatchObject({ state: 'full' });
    await first.finish('done');
    await eventually(async () => expect((await b.keys.claim('second', 'f', limits)).state).toBe('claimed'));
  });

  test('a change to a ledger is whole or not at all, and moves its revision', async () => {
    const [a, b] = await openTwo();
    const revisions = [await revisionOf(b)];
    const result = await a.ledgers.update('tv', 10, ({ entries, ids }) => {
      entries.set('k', 'one');
      ids.set('7', 'k');
      return entries.get('k');
    });
    revisions.push(await revisionOf(b));
    const failing = b.ledgers.update('tv', 10, ({ entries }) => {
      entries.set('k', 'two');
      throw new Error('no');
    });
    await Promise.all([expect(failing).rejects.toThrow('no'), put(b, 'other', '')]);
    revisions.push(await revisionOf(a));
    expect([result, await listOf(a), await get(a, 'tv', '7')]).toEqual(['one', ['', 'one'], undefined]);

    // This one throws on anything but the stored values.
    await b.ledgers.update('tv', 10, ({ entries, ids }) => entries.delete(ids.get('7').trim()));
    revisions.push(await revisionOf(a));
    expect([await listOf(a), new Set(revisions).size]).toEqual([[''], 4]);
    expect(await a.ledgers.update('tv', 10, ({ entries }) => entries.get('k'))).toBeUndefined();
  });

  test('changes at once lose nothing, and never pass the limit', async () => {
    const stores = await openTwo();
    const each = (count, run) =>
      Promise.allSettled(Array.from({ length: count }, (_, n) => run(stores[n % 2], n)));
    const increment = ({ entries }) => entries.set('n', String(Number(entries.get('n') ?? 0) + 1));
    await each(600, ({ ledgers }) => ledgers.update('tv', 1, increment));
    expect(await listOf(stores[0])).toEqual(['600']);

    const refused = (await each(40, (store, n) => put(store, `k${n}`, 'v', 'small', 25))).filter(
      ({ reason }) => reason,
    );
    expect(refused.map(({ reason }) => reason.code)).toEqual(Array(15).fill('store-full'));
    expect(await listOf(stores[1], 'small')).toHaveLength(25);

    await put(stores[0], 'n', 'a full ledger still changes', 'tv', 1);
    await stores[1].ledgers.update('tv', 1, ({ entries }) => entries.delete('n'));
    await put(stores[0], 'next', 'fits', 'tv', 1);
    expect(await listOf(stores[1])).toEqual(['fits']);
  });

  test('names, keys and values can be any text', async () => {
    const [a, b] = await openTwo();
    const long = '😀'.repeat(3000);
    const texts = [
      '',
      'a',
      'a/b',
      'a\0',
      '\ud800',
      '\ufffd',
      '\uffff',
      '__proto__',
      'version',
      long,
      `${long}x`,
    ];
    await Promise.all(texts.flatMap((text) => [put(a, text, text, 'all'), put(a, 'k', text, text)]));
    expect(await listOf(b, 'all')).toEqual(texts.toSorted());
    for (const text of texts)
      expect([await get(b, 'all', text), await listOf(b, text)]).toEqual([text, [text]]);
  });

  test('a history keeps its last 1,000 events, and a long list comes whole', async () => {
    const [a, b] = await openTwo();
    const numbers = Array.from({ length: 1200 }, (_, n) => String(n));
    await Promise.all(
      numbers.map((n) => a.ledgers.update('tv', 2000, ({ entries, log }) => (entries.set(n, n), log(n)))),
    );
    expect(await historyOf(b, 'tv')).toEqual(numbers.slice(200).reverse());
    expect(await listOf(b)).toEqual(numbers.toSorted());
  });

  test('a group of events takes one place in the history, and keeps its count when old repeats go', async () => {
    const [a, b] = await openTwo();
    const logAll = (store, count, group) =>
      store.ledgers.update('tv', 0, ({ log }) => {
        for (let n = 0; n < count; n++) log(`${group} ${n}`, group);
      });
    await logAll(a, 1, 'first');
    await logAll(a, 3, 'second');
    await logAll(b, 1, 'second');
    expect(await b.ledgers.history('tv')).toEqual([
      { count: 4, events: ['second 0', 'second 2', 'second 1', 'second 0'] },
      { count: 1, events: ['first 0'] },
    ]);
    await logAll(a, 10_000, 'third');
    expect((await b.ledgers.history('tv')).map(({ count, events }) => [count, events.length])).toEqual([
      [10_000, 10_000],
      [4, 2],
      [1, 1],
    ]);
  });

  test('a ledger moves whole, and never over entries', async () => {
    const [a, b] = await openTwo();
    await a.ledgers.update(
      'old',
      9,
      ({ entries, ids, log }) => (entries.set('k', 'v'), ids.set('7', 'k'), log('first')),
    );
    await put(b, 'own', 'entry');
    const move = () => a.ledgers.move('old', 'tv', ({ log }) => log('moved'));
    expect([await move(), await listOf(b), await historyOf(b, 'old')]).toEqual([false, ['entry'], ['first']]);
    await b.ledgers.update('tv', 9, ({ entries }) => entries.delete('own'));
    expect([await move(), await listOf(b), await listOf(b, 'old')]).toEqual([true, ['v'], []]);
    expect(await historyOf(b, 'tv')).toEqual(['moved', 'first']);
    expect(await b.ledgers.update('tv', 9, ({ ids }) => ids.get('7'))).toBe('k');
    expect([(await b.ledgers.head('tv')).count, (await b.ledgers.head('old')).count]).toEqual([1, 0]);
  });

  test('one owner at a time holds a lease', async () => {
    const [a, b] = await openTwo();
    expect(await a.ledgers.acquireLease('restore', 'a', 60_000)).toBe(true);
    expect(await b.ledgers.acquireLease('restore', 'b', 60_000)).toBe(false);
    expect(await b.ledgers.acquireLease('another', 'b', 60_000)).toBe(true);
    expect(await a.ledgers.acquireLease('restore', 'a', 50)).toBe(true);
    await eventually(async () => expect(await b.ledgers.acquireLease('restore', 'b', 60_000)).toBe(true));
  });
}
