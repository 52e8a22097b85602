import { once } from 'node:events';
import tls from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../gateway/config/load.js';
import { readRedisUrl } from '../../gateway/config/schema/redis-url.js';
import { scratchFolder } from '../support/files.js';
import { runStore } from '../support/stores.js';

function check(redis) {
  const file = scratchFolder().write('gateway.yaml', { store: { redis } });
  return loadConfig({ file, env: { NMM_URL: 'http://127.0.0.1:1/RPC2' } });
}

test.each([
  ['redis://:SECRETp%ss@cache', '%25'],
  ['redis://:SECRET/x@cache', '%2F'],
  ['redis://user:12#SECRET@cache', '%23'],
  ['redis://:SECRET@cache/db1', 'must be a number'],
  ['redis://cache?db=one', 'must be a number'],
  ['redis://cache?enableOfflineQueue=false', 'The query may hold only'],
  ['redis://cache?tls=false', 'rediss://'],
  ['redis://cache?family=ipv6', 'family'],
  ['redis:cache', 'such as'],
  ['http://cache', 'such as'],
])('%s fails the check, and is not quoted', (url, cure) => {
  expect(() => check(url)).toThrow(cure);
  expect(() => check(url)).toThrow(/^(?!.*SECRET).*store\.redis/s);
});

test.each([
  ['redis://cache', { host: 'cache', port: 6379, db: 0 }],
  ['redis://u:p%25ss@[::1]:7000/2', { host: '::1', port: 7000, db: 2, username: 'u', password: 'p%ss' }],
  ['redis://cache/?family=6&db=3&password=p', { family: 6, db: 3, password: 'p' }],
])('%s is taken', (url, address) => {
  expect(readRedisUrl(check(url).store.redis)).toMatchObject(address);
});

test.each(['rediss', 'REDISS'])('%s:// speaks TLS, and names its host', async (scheme) => {
  const names = [];
  const SNICallback = (name, done) => done(new Error(`seen ${names.push(name)}`));
  const server = tls.createServer({ SNICallback }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  await runStore({ redis: `${scheme}://localhost:${server.address().port}?family=4` });
  await expect.poll(() => names[0], { timeout: 20_000 }).toBe('localhost');
});
