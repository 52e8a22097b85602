import { expect, test } from 'vitest';
import { eventually, expectProblem, pointersOf } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { runClientOfDrafts } from './drafts.js';
import { examplesOf } from './examples.js';
import { startSupervisorOnSocket } from './servers.js';

async function start(settings = {}) {
  const { upstream } = await startSupervisorOnSocket();
  const gateway = await runGateway({ upstreams: { supervisor: { ...upstream, ...settings } } });
  await gateway.discovered();
  return gateway;
}

test('the examples start a process, read its log and stop it', async () => {
  const gateway = await start();
  const example = await examplesOf(gateway);
  expect((await example.listProcesses()).body.map(({ name }) => name)).toEqual([
    'broken',
    'stubborn',
    'worker',
  ]);
  expect((await example.startProcess()).status).toBe(204);
  const { body: worker } = await example.getProcess();
  expect(worker).toMatchObject({ name: 'worker', status: 'running', statename: 'RUNNING', state: 20 });
  expect([Date.parse(worker.startedAt), worker.stoppedAt, worker.stop]).toEqual([
    worker.start * 1000,
    null,
    0,
  ]);
  await eventually(async () =>
    expect((await example.readProcessLog()).body).toEqual({ text: 'at work\n', size: 8, truncated: false }),
  );
  expect((await gateway.get('/processes/worker/log?bytes=5')).body).toEqual({
    text: 'work\n',
    size: 8,
    truncated: true,
  });
  expectProblem(await example.startProcess(), 409, 'conflict');
  expect((await example.stopProcess()).status).toBe(204);
  expectProblem(await example.stopProcess(), 409, 'conflict');
});

test('what cannot be done is a problem that says why', async () => {
  const gateway = await start();
  expectProblem(await gateway.get('/processes/nobody'), 404, 'not-found');
  expectProblem(await gateway.get('/processes/nobody/log'), 404, 'not-found');
  expectProblem(await gateway.post('/processes/broken/start'), 422, 'upstream-fault', {
    fault: { code: 20 },
  });
  expect(pointersOf(await gateway.post('/processes/worker:*/start'))).toEqual(['/name']);
  expect(expectProblem(await gateway.call('supervisor.getStat'), 422, 'upstream-fault').detail).toContain(
    'lists no method of this name. Did you mean "supervisor.getState"?',
  );
});

test('a log is read from any byte, and a stop may outlast the upstream’s deadline', async () => {
  const gateway = await start({ timeoutMs: 1000 });
  await gateway.post('/processes/stubborn/start');
  const tail = async (bytes) => (await gateway.get(`/processes/stubborn/log?bytes=${bytes}`)).body.text;
  await eventually(async () => expect(await tail(99)).toBe('a😀b\n'));
  expect(await Promise.all([3, 4, 5, 6].map(tail))).toEqual(['b\n', 'b\n', 'b\n', '😀b\n']);
  expect((await gateway.post('/processes/stubborn/stop')).status).toBe(204);
  expect((await gateway.get('/processes/stubborn')).body.statename).toBe('STOPPED');
});

test('a process in a group is found as group:name, and the 404 for its bare name says so', async () => {
  const { upstream } = await startSupervisorOnSocket('[group:night]\nprograms=worker');
  const gateway = await runGateway({ upstreams: { supervisor: upstream } });
  expect(expectProblem(await gateway.get('/processes/worker'), 404, 'not-found').detail).toContain(
    'group:name',
  );
  expect((await gateway.get('/processes/night:worker')).body).toMatchObject({
    name: 'worker',
    group: 'night',
  });
});

test("drafts of the profile's GET routes serve a generated client without edits", async () => {
  const { upstream } = await startSupervisorOnSocket();
  const gateway = await runGateway({ upstreams: { supervisor: upstream } });
  await gateway.post('/processes/worker/start');
  await eventually(async () => expect((await gateway.get('/processes/worker/log')).body.size).toBe(8));
  const seen = await runClientOfDrafts(
    upstream,
    {
      'GET /processes': ['supervisor.getAllProcessInfo'],
      'GET /processes/{name}': ['supervisor.getProcessInfo', 'worker'],
      'GET /processes/{name}/log': ['supervisor.tailProcessStdoutLog', 'worker', '0', '4096'],
    },
    `[
      (await api.GET('/processes')).data?.map(({ name }) => name satisfies string),
      (await api.GET('/processes/{name}', { params: { path: { name: 'broken' } } })).data!.statename satisfies string,
      (await api.GET('/processes/{name}/log', { params: { path: { name: 'worker' }, query: { length: 5 } } })).data,
    ]`,
  );
  expect(seen).toEqual([['broken', 'stubborn', 'worker'], 'STOPPED', ['work\n', 8, true]]);
}, 120_000);
