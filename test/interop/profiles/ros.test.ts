import { expect, test } from 'vitest';
import { expectProblem } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { startPeer } from '../../support/peer.js';
import { examplesOf } from './examples.js';
import { startRosMaster } from './servers.js';

test('parameters are set, read and deleted, and a refusal inside a result is a problem', async () => {
  const gateway = await runGateway({ upstreams: { ros: (await startRosMaster()).upstream } });
  const example = await examplesOf(gateway);
  expect((await example.setParam()).status).toBe(204);
  expect((await example.getParam()).body).toEqual({ key: 'max_speed', value: 1.5 });
  expect((await example.listParams()).body).toEqual(['/max_speed']);
  expect((await example.deleteParam()).status).toBe(204);
  const fault = { code: -1, string: 'parameter [/max_speed] is not set' };
  expectProblem(await example.deleteParam(), 404, 'not-found', { fault });
  expectProblem(await example.getParam(), 404, 'not-found');

  await gateway.send('PUT', '/params/arm', { value: { joints: [1, 2], locked: false } });
  expect((await gateway.get('/params/arm%2Flocked')).body.value).toBe(false);
  expectProblem(await gateway.send('PUT', '/params/%2F', { value: 1 }), 422, 'upstream-fault');
  expectProblem(await gateway.send('PUT', '/params/big', { value: 2 ** 40 }), 422, 'unsupported-value');

  expect((await gateway.call('hasParam', '/me', 'arm')).body.result).toEqual([1, '/arm', true]);
  expectProblem(await gateway.call('getParam', '/me', 'leg'), 404, 'not-found');
  for (const method of ['shutdown', 'registerSubscriber', 'subscribeParam'])
    expectProblem(await gateway.call(method, '/me'), 404, 'unknown-method');
});

test('topics and nodes come as objects', async () => {
  const { upstream } = await startRosMaster();
  const gateway = await runGateway({
    upstreams: { ros: upstream, bare: { url: upstream.url, profile: 'none' } },
  });
  const node = await startPeer(() => [1, '', 0]);
  const params = ['/rosout', '/rosout_agg', 'rosgraph_msgs/Log', node.url];
  await gateway.post('/upstreams/bare/rpc/registerPublisher', { params });

  const example = await examplesOf(gateway);
  expect((await example.listTopics()).body).toEqual([{ name: '/rosout_agg', type: 'rosgraph_msgs/Log' }]);
  const publishers = [{ name: '/rosout_agg', nodes: ['/rosout'] }];
  expect((await example.listNodes()).body).toEqual({ publishers, subscribers: [], services: [] });
  expect((await example.getNode()).body).toEqual({ name: 'rosout', uri: node.url });
  expectProblem(await gateway.get('/nodes/nobody'), 404, 'not-found');
});
