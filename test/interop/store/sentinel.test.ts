import { expect, test } from 'vitest';
import { inspectStore } from '../../../gateway/store/inspect.js';
import { eventually, expectProblem, STREAM } from '../../support/client.js';
import { scratchFolder } from '../../support/files.js';
import { runWithPeer } from '../../support/gateway.js';
import { freePort } from '../../support/ports.js';
import { startProcess } from '../../support/processes.js';

/** It monitors no primary, so it connects to nothing. */
async function startSentinel() {
  const port = await freePort();
  const config = scratchFolder().write('sentinel.conf', `port ${port}\nbind 127.0.0.1\n`);
  await startProcess('redis-server', [config, '--sentinel']).waitFor(/Sentinel ID/);
  return `redis://127.0.0.1:${port}`;
}

test.each(['', '/1'])(
  'a Sentinel is called one in the log and in problems (database "%s")',
  async (database) => {
    const redis = (await startSentinel()) + database;
    const { gateway, peer } = await runWithPeer(() => 1, {}, { store: { redis } });
    const write = await gateway.post('/streams', STREAM, { 'idempotency-key': 'k' });
    for (const answer of [write, await gateway.get('/lineup')])
      expect(expectProblem(answer, 503, 'store-unavailable').detail).toContain('it is a Redis Sentinel');
    expect(peer.calls).toEqual([]);
    const warnings = () => gateway.logs.filter(({ msg }) => msg.includes('Redis')).map(({ msg }) => msg);
    await eventually(() => expect(warnings()).not.toEqual([]));
    for (const warning of warnings()) expect(warning).toContain('it is a Redis Sentinel');
  },
);

test.each(['', '/1'])('the inspection of doctor names a Sentinel (database "%s")', async (database) => {
  const redis = (await startSentinel()) + database;
  await expect(inspectStore({ redis, prefix: 'tv' })).rejects.toThrow('it is a Redis Sentinel');
});
