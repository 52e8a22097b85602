import { readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { inspectStore } from '../../gateway/store/inspect.js';
import { projectPath } from '../support/files.js';
import { expectFixtureLedger, FIXTURE_LEDGER, put, runStore, testStore } from '../support/stores.js';
import { startRedis } from './servers.js';

describe('in Redis', () =>
  testStore(async () => {
    const { url } = await startRedis();
    return Promise.all([runStore({ redis: url }), runStore({ redis: url })]);
  }));

test('a stored ledger of format 1 is read; a newer or damaged one is refused and left alone', async () => {
  const { url } = await startRedis();
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  const { key, fields } = JSON.parse(readFileSync(projectPath('test/fixtures/redis-ledger-1.json'), 'utf8'));
  await client.hset(key, fields);
  const store = await runStore({ redis: url });
  await expectFixtureLedger(store);

  for (const [version, cause] of [
    ['2', 'newer format'],
    ['?', 'damaged'],
  ]) {
    await client.hset(key, { version });
    await expect(put(store, 'k', 'v', FIXTURE_LEDGER)).rejects.toThrow(cause);
    await expect(store.ledgers.list(FIXTURE_LEDGER)).rejects.toMatchObject({ code: 'store-unavailable' });
    expect(await client.hgetall(key)).toEqual({ ...fields, version });
  }
});

test('an inspection names the place and the eviction policy, or the cure, and never the password', async () => {
  const { url, port } = await startRedis();
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  await client.config('SET', 'maxmemory-policy', 'volatile-lru', 'requirepass', 'SECRET');
  const inspect = (login, path = '') => inspectStore({ redis: `redis://${login}127.0.0.1:${port}${path}` });
  const lines = (await inspect(':SECRET@')).join('\n');
  expect(lines).toMatch(new RegExp(`^(?!.*SECRET).*127.0.0.1:${port}.*volatile-lru.*noeviction`, 's'));
  await expect(inspect('')).rejects.toThrow('add the password');
  await expect(inspect(':WRONG-SECRET@')).rejects.toThrow(/^(?!.*SECRET).*correct the user and password/);
  await expect(inspect(':SECRET@', '/99')).rejects.toThrow('no database');
  expect(await client.dbsize()).toBe(0);
  await client.config('SET', 'maxmemory-policy', 'noeviction', 'maxmemory', '1');
  await expect(inspect(':SECRET@')).rejects.toThrow('out of memory');
});
