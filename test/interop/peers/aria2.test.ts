import { expect, test } from 'vitest';
import { expectProblem } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { startAria2 } from '../servers/start.js';

test('discovery without methodSignature, calls, faults and batches', async () => {
  const gateway = await runGateway({ log: { level: 'debug' }, upstreams: { aria2: await startAria2() } });
  await gateway.discovered();
  expect((await gateway.get('/rpc/aria2.getVersion')).body).toEqual({
    name: 'aria2.getVersion',
    signatures: [],
    help: '',
  });

  // Paused, so the address is never fetched.
  const added = await gateway.call('aria2.addUri', ['http://127.0.0.1:1/a?b&c'], {
    pause: 'true',
    gid: '0000000000000007',
  });
  expect(added.body).toEqual({ result: '0000000000000007' });
  expectProblem(await gateway.call('aria2.absent'), 422, 'upstream-fault', { fault: { code: 1 } });

  gateway.logs.length = 0;
  const calls = [
    { method: 'aria2.tellWaiting', params: [0, 10, ['status']] },
    { method: 'aria2.remove', params: ['ffffffffffffffff'] },
    { method: 'aria2.getUris', params: [added.body.result] },
  ];
  expect((await gateway.post('/batch', { calls })).body.results).toEqual([
    { result: [{ status: 'paused' }] },
    { problem: expect.objectContaining({ code: 'upstream-fault' }) },
    { result: [{ status: 'waiting', uri: 'http://127.0.0.1:1/a?b&c' }] },
  ]);
  expect(gateway.logs.filter(({ msg }) => msg === 'call').map(({ method }) => method)).toEqual([
    'system.multicall',
  ]);
});
