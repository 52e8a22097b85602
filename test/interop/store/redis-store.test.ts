import { readFileSync } from 'node:fs';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { inspectStore } from '../../../gateway/store/inspect.js';
import { projectPath } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { startProcess } from '../../support/processes.js';
import { expectFixtureLedger, FIXTURE_LEDGER, put, runStore, testStore } from '../../support/stores.js';
import { startRedis } from '../servers/start.js';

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
    ['4', 'newer format'],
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

test('an inspection writes and reads, so it names an ACL or a cluster that refuses keyed writes', async () => {
  const { url } = await startRedis();
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  const inspectWith = async (rules) => {
    await client.acl('SETUSER', 'gateway', 'reset', 'on', '>secret', ...rules.split(' '));
    return inspectStore({ redis: url.replace('//', '//gateway:secret@'), prefix: 'tv' });
  };
  await expect(inspectWith('~* +@all -time')).rejects.toThrow('allow this user the command TIME');
  await expect(inspectWith('~other:* +@all')).rejects.toThrow('the keys under store.prefix');
  await expect(inspectWith('~tv:key* +@all')).rejects.toThrow('the keys under store.prefix');
  await expect(inspectWith('~* +@all -hset')).rejects.toThrow('+@write');
  expect(await inspectWith('~tv:* +@scripting +@read +@write +time +info')).toHaveLength(2);
  expect(await client.dbsize()).toBe(0);

  const [port, bus] = [await freePort(), await freePort()].map(String);
  const args = ['--port', port, '--bind', '127.0.0.1', '--cluster-enabled', 'yes', '--cluster-port', bus];
  await startProcess('redis-server', args).waitFor(/Ready to accept/);
  await expect(inspectStore({ redis: `redis://127.0.0.1:${port}`, prefix: 'tv' })).rejects.toThrow(
    'Redis Cluster',
  );
});
