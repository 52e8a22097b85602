import { expect, test } from 'vitest';
import { expectProblem } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { startOcaml } from '../servers/start.js';

test('standard signatures, overloads, faults and batches', async () => {
  const gateway = await runGateway({ log: { level: 'debug' }, upstreams: { ocaml: await startOcaml() } });
  const resultOf = async (...call) => (await gateway.call(...call)).body.result;
  await gateway.discovered();
  expect((await gateway.get('/rpc/demo.half')).body).toEqual({
    name: 'demo.half',
    signatures: [{ result: 'double', params: ['double'] }],
    help: 'Help for demo.half',
  });

  expect(await resultOf('demo.half', 3)).toBe(1.5);
  expect(await resultOf('demo.length', 'AP8=')).toBe(2);
  expect(await resultOf('demo.kind', 1)).toBe('int');
  expect(await resultOf('demo.kind', true)).toBe('boolean');
  expect(await resultOf('demo.kind', '2010-05-07T17:05:55')).toBe('dateTime');
  expect(await resultOf('demo.list', '007', { a: [1.25] }, 'ä<&')).toEqual(['007', { a: [1.25] }, 'ä<&']);

  expectProblem(await gateway.call('demo.fail'), 422, 'upstream-fault', {
    fault: { code: 7, string: 'a <bad> day' },
  });
  expectProblem(await gateway.call('demo.half', { $int: 3 }), 422, 'wrong-parameters');
  expectProblem(await gateway.call('demo.absent'), 404, 'unknown-method');

  gateway.logs.length = 0;
  const calls = [
    { method: 'demo.list', params: [1] },
    { method: 'demo.fail' },
    { method: 'demo.half', params: [2] },
  ];
  expect((await gateway.post('/batch', { calls })).body.results).toEqual([
    { result: [1] },
    { problem: expect.objectContaining({ code: 'upstream-fault' }) },
    { result: 1 },
  ]);
  expect(gateway.logs.filter(({ msg }) => msg === 'call').map(({ method }) => method)).toEqual([
    'system.multicall',
  ]);
});
