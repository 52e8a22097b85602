import { expect, test } from 'vitest';
import { expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { fault, introspectable, raw } from '../support/peer.js';

const refuse = () => fault(1, 'refused');

async function discover(methods, upstream = {}) {
  const handler = introspectable(methods);
  // As Python does, with one code for every failure.
  const answer = (call) =>
    call.method in methods || /^system\./.test(call.method) ? handler(call) : refuse();
  const { gateway } = await runWithPeer(answer, {
    profile: 'none',
    discovery: { enabled: true },
    ...upstream,
  });
  await gateway.discovered();
  return gateway;
}

const detailOf = (response) => expectProblem(response, 422, 'upstream-fault').detail;

test('a fault for a method that is not listed says so, and suggests only what is exposed', async () => {
  const routes = [
    { route: 'POST /reboot', call: 'reboot' },
    { route: 'GET /state', call: 'getStat' },
  ];
  const gateway = await discover(
    { getState: { run: refuse }, reboot: {} },
    { expose: { deny: ['reboot'] }, routes },
  );
  const unlisted = 'failed: refused. The upstream lists no method of this name.';
  for (const response of [await gateway.call('getStat'), await gateway.get('/state')])
    expect(detailOf(response)).toBe(`getStat ${unlisted} Did you mean "getState"?`);
  expect(detailOf(await gateway.call('rebot'))).toBe(`rebot ${unlisted}`);
  expect(detailOf(await gateway.call('getState'))).toBe('getState failed: refused.');
});

test('without a complete list, nothing is claimed', async () => {
  const { gateway } = await runWithPeer(refuse);
  expect(detailOf(await gateway.call('getStat'))).toBe('getStat failed: refused.');
});

test('when no overload fits, all are shown', async () => {
  const signature = [
    ['int', 'int'],
    ['int', 'boolean', 'double'],
  ];
  const gateway = await discover({ tune: { signature, run: refuse } });
  expect(expectProblem(await gateway.call('tune', 'x'), 422, 'validation-failed').detail).toBe(
    'params/0: Must be an integer. The method takes (int) or (boolean, double).',
  );
  expect(detailOf(await gateway.call('tune'))).toContain('has int tune(int) and int tune(boolean, double).');
  expect(detailOf(await gateway.call('tune', 1))).toBe('tune failed: refused.');
});

test('an unknown tag goes out as a struct, and a failure names the tag that was meant', async () => {
  const routes = [{ route: 'POST /m', call: 'm', params: [{ name: 'when', type: 'dateTime' }] }];
  const { peer, gateway } = await runWithPeer(() => 1, { routes });
  const date = { $date: '2026-03-04T05:06:07' };
  expect((await gateway.call('m', date)).status).toBe(200);
  expect(peer.calls[0].params).toEqual([date]);

  peer.handler = refuse;
  const advice = '"$date" is not a tag, so its object counts as a struct. Did you mean "$dateTime"?';
  expect(detailOf(await gateway.call('m', { list: [date] }))).toBe(`m failed: refused. ${advice}`);
  expect(detailOf(await gateway.call('m', { $binary: 'aGk=' }))).toContain('Did you mean "$base64"?');
  expect(detailOf(await gateway.call('m', { $doubel: 1 }))).toContain('Did you mean "$double"?');
  expect(detailOf(await gateway.call('m', { $string: 'x' }))).toContain('Write the value without it.');
  expect(detailOf(await gateway.call('m', { $ref: 'x' }))).toBe('m failed: refused.');
  expect((await gateway.post('/m', { when: date })).body.errors[0].detail).toContain(advice);

  peer.handler = () => raw('Fatal error', 500);
  const { results } = (await gateway.post('/batch', { calls: [{ method: 'm', params: [date] }] })).body;
  expect(results[0].problem).toMatchObject({ code: 'upstream-http-status', outcome: 'unknown' });
  expect(results[0].problem.detail).toContain(advice);
});
