import { expect, test } from 'vitest';
import { runWithPeer } from '../support/gateway.js';

test.each([
  [{ type: 'int', minimum: 1, maximum: 9 }, [1, 9], [0, 10]],
  [{ type: 'int', minimum: 1, multipleOf: 2 }, [2], [0, 3]],
  // A length is counted in characters.
  [{ type: 'string', maxLength: 2 }, ['ab', '😀😀'], ['abc', '😀😀😀']],
  [{ type: 'string', format: 'host' }, ['tv', '::1'], ['10.0.0.256']],
  [{ type: 'string', format: 'host', maxLength: 2 }, ['tv'], ['tv1', '-']],
  [{ type: 'string', format: 'ipv4' }, ['10.0.0.1'], ['tv']],
])('the limits %j hold to their edges', async (schema, good, bad) => {
  const routes = [{ route: 'POST /a', call: 'a', params: [{ name: 'n', ...schema }] }];
  const { gateway } = await runWithPeer(() => 1, { profile: 'none', routes });
  const statusOf = async (n) => (await gateway.post('/a', { n })).status;
  expect(await Promise.all(good.map(statusOf))).toEqual(good.map(() => 200));
  expect(await Promise.all(bad.map(statusOf))).toEqual(bad.map(() => 422));
});
