import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { expectProblem } from '../../support/client.js';
import { docExample } from '../../support/docs.js';
import { scratchFolder } from '../../support/files.js';
import { runGateway } from '../../support/gateway.js';
import { runCli, serveCli } from '../../support/processes.js';
import { startSupervisor } from '../servers/start.js';

const envFor = ({ url, user, password }) => ({ NMM_URL: url, NMM_USER: user, NMM_PASSWORD: password });

test('flat signatures are read, and type the calls', async () => {
  const gateway = await runGateway({ upstreams: { supervisor: await startSupervisor() } });
  await gateway.discovered();
  expect((await gateway.get('/rpc/supervisor.startProcess')).body).toMatchObject({
    signatures: [{ result: 'boolean', params: ['string', 'boolean'] }],
    help: expect.stringContaining('Start a process'),
  });
  expect((await gateway.call('supervisor.startProcess', 'worker', 'true')).body).toEqual({ result: true });
  expect((await gateway.call('supervisor.readLog', '0', '4')).body.result).toMatch(/^\d{4}$/);
  expectProblem(await gateway.call('supervisor.startProcess', 'worker'), 422, 'upstream-fault', {
    fault: { code: 60 },
  });
  expectProblem(await gateway.call('supervisor.absent'), 422, 'upstream-fault', { fault: { code: 1 } });
});

test('unwrapped results come out right, one-item arrays included', async () => {
  const gateway = await runGateway({
    log: { level: 'debug' },
    upstreams: { supervisor: await startSupervisor() },
  });
  await gateway.discovered();
  const calls = [
    { method: 'supervisor.getAllProcessInfo' },
    { method: 'supervisor.stopProcess', params: ['nobody', true] },
    { method: 'supervisor.getIdentification' },
  ];
  const results = [
    { result: [expect.objectContaining({ name: 'worker' })] },
    { problem: expect.objectContaining({ fault: { code: 10, string: 'BAD_NAME: nobody' } }) },
    { result: 'supervisor' },
  ];
  gateway.logs.length = 0;
  expect((await gateway.post('/batch', { calls })).body.results).toEqual(results);
  expect(gateway.logs.filter(({ msg }) => msg === 'call').map(({ method }) => method)).toEqual([
    'system.multicall',
  ]);

  const withStruct = await gateway.post('/batch', { calls: [...calls, { method: 'supervisor.getState' }] });
  expect(withStruct.body.results).toEqual([...results, { result: { statecode: 1, statename: 'RUNNING' } }]);
});

test('the example in the docs gives GET /processes/{name}, with a 404 for a bad name', async () => {
  const config = parse(docExample('docs/reference/routes.md', 'supervisor.getProcessInfo'));
  const gateway = await runGateway(config, envFor(await startSupervisor()));
  expect((await gateway.get('/processes/worker')).body).toMatchObject({
    name: 'worker',
    statename: 'STOPPED',
  });
  expectProblem(await gateway.get('/processes/nobody'), 404, 'not-found');
});

test('doctor passes, and the draft from discover serves as it is', async () => {
  const env = envFor(await startSupervisor());
  const doctor = await runCli(['doctor'], env);
  expect(doctor.status, doctor.stderr).toBe(0);

  const draft = join(scratchFolder().path, 'routes.yaml');
  expect((await runCli(['discover', '--out', draft], env)).status).toBe(0);
  const gateway = await serveCli(['serve', '--config', draft], env);
  expect((await gateway.post('/supervisor/get-process-info', { name: 'worker' })).body.name).toBe('worker');
  expect((await gateway.post('/supervisor/start-process-group', { name: 'worker' })).status).toBe(200);
});
