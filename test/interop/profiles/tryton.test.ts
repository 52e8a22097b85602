import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { expectProblem, pointersOf } from '../../support/client.js';
import { createClientProject } from '../../support/client-project.js';
import { docExample } from '../../support/docs.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET, runGateway } from '../../support/gateway.js';
import { freePort } from '../../support/ports.js';
import { CLI, runProcess, startProcess, whenListening, whenPortOpens } from '../../support/processes.js';
import { runClientOfDrafts } from './drafts.js';
import { startServer } from './servers.js';

/** Starts Tryton as the how-to says. `block` gives the how-to's other code, with the same port. */
async function startTryton() {
  const port = await freePort();
  const block = (text) => docExample('docs/how-to/your-own-server.md', text).replaceAll('8000', port);
  const [setUp, serve] = block('trytond-admin').split(/^(?=trytond )/m);
  const options = { cwd: scratchFolder().path };
  const { status, stderr } = await runProcess('sh', ['-ec', setUp], options);
  expect(status, stderr).toBe(0);
  await startServer(() => whenPortOpens(port), 'sh', ['-c', serve], options);
  return {
    block,
    upstream: { url: `http://127.0.0.1:${port}/erp/`, user: 'admin', password: 'tiger-lily-42' },
  };
}

const keyWith = (name, ...scopes) => ({ name, key: `the-key-of-the-${name}`, scopes });
const as = (name) => ({ 'x-api-key': `the-key-of-the-${name}` });

const PROGRAM = `
  const id = (await api.POST('/parties', { body: { name: 'Ada & <Co>', code: 'A1' } })).data!.id;
  await api.POST('/parties', { body: { name: 'Bob' } });
  const params = { path: { id } };
  const namesOf = async (query: { q?: string; active?: boolean; offset?: number }) =>
    (await api.GET('/parties', { params: { query } })).data!.map(({ name }) => name);
  const seen = {
    all: await namesOf({}),
    second: await namesOf({ offset: 1 }),
    found: await namesOf({ q: 'ada%' }),
    twin: (await api.POST('/parties', { body: { name: 'Twin', code: 'A1' } })).error?.code,
    changed: (await api.PATCH('/parties/{id}', { params, body: { active: false } })).response.status,
    shown: (await api.GET('/parties/{id}', { params })).data satisfies components['schemas']['Party'] | undefined,
    inactive: await namesOf({ active: false }),
    deleted: (await api.DELETE('/parties/{id}', { params })).response.status,
    gone: (await api.GET('/parties/{id}', { params })).error?.code,
  };
  console.log(JSON.stringify(seen));
  async function neverRun() {
    // @ts-expect-error
    const body: components['schemas']['CreatePartyBody'] = { name: 'Eve', lang: 1 };
    // @ts-expect-error
    await api.POST('/rpc/{method}');
    // @ts-expect-error
    seen.shown?.create_date;
  }`;

test('a client generated from the declared document searches, shows, creates, changes and deletes', async () => {
  const { upstream } = await startTryton();
  const apiKeys = [
    keyWith('clerk', 'parties:read', 'parties:write'),
    keyWith('reader', 'parties:read'),
    keyWith('other', 'read', 'write', 'rpc'),
  ];
  const gateway = await runGateway({
    auth: { apiKeys },
    upstreams: { erp: { ...upstream, profile: 'tryton' }, bare: { ...upstream, profile: 'none', ...QUIET } },
  });
  const compileAndRun = await createClientProject(gateway.url, '?only=declared');
  const printed = await compileAndRun(`
    import createClient from 'openapi-fetch';
    import type { components, paths } from './api.js';
    const api = createClient<paths>({ baseUrl: '${gateway.url}', headers: ${JSON.stringify(as('clerk'))} });
    ${PROGRAM}`);
  expect(JSON.parse(printed)).toEqual({
    all: ['Ada & <Co>', 'Bob'],
    second: ['Bob'],
    found: ['Ada & <Co>'],
    twin: 'conflict',
    changed: 204,
    shown: {
      id: 1,
      name: 'Ada & <Co>',
      code: 'A1',
      active: false,
      language: null,
      createdAt: expect.stringMatching(/^20\d\d-/),
    },
    inactive: ['Ada & <Co>'],
    deleted: 204,
    gone: 'not-found',
  });

  const callBare = async (method, ...params) =>
    (await gateway.post(`/upstreams/bare/rpc/model.${method}`, { params: [...params, {}] }, as('other'))).body
      .result;
  const [lang] = await callBare('ir.lang.search', [['code', '=', 'en']], 0, 1, null);
  expect(pointersOf(await gateway.send('PATCH', '/parties/2', { name: 'Eve', lang }, as('clerk')))).toEqual([
    '/lang',
  ]);
  expect((await gateway.get('/parties/2', as('reader'))).body).toMatchObject({ name: 'Bob', language: null });
  await callBare('party.party.write', [2], { lang });
  expect((await gateway.get('/parties/2', as('reader'))).body.language).toBe('en');

  expectProblem(await gateway.get('/parties', as('other')), 403, 'insufficient-scope');
  expectProblem(await gateway.post('/parties', { name: 'Eve' }, as('reader')), 403, 'insufficient-scope');
  expectProblem(
    await gateway.post('/rpc/model.party.party.delete', { params: [[2], {}] }, as('other')),
    404,
    'unknown-method',
  );
}, 120_000);

test('the how-to leads from doctor through drafts to a served API, and other drafts work unedited', async () => {
  const { block, upstream } = await startTryton();
  const folder = scratchFolder();
  const read = (file) => readFileSync(join(folder.path, file), 'utf8');
  const shell = (...parts) => {
    const script = parts.join('').replaceAll('npx nmm-gateway', `node "${CLI}"`);
    return ['sh', ['-ec', script], { cwd: folder.path, env: { GATEWAY_PORT: '0' } }] as const;
  };
  const drafting = await runProcess(...shell(block('NMM_URL'), block('--draft')));
  expect(drafting.status, drafting.stderr).toBe(0);
  // Each Tryton process sends a struct's members in another order.
  const linesOf = (yaml) => {
    const lines = yaml.slice(yaml.indexOf('- route: GET')).split('\n');
    return lines
      .map((line) => (line.includes('required') ? parse(line).required.sort().join() : line))
      .sort();
  };
  expect(linesOf(read('erp.yaml'))).toEqual(linesOf(block('arg2')));

  folder.write('erp.yaml', block('parties:read'));
  const exports = (block('NMM_URL') + block('--draft')).match(/^export .*\n/gm);
  const gateway = await whenListening(startProcess(...shell(...exports, block('nmm-gateway serve'))));
  expect(gateway.stdout).toMatch(/^ok +calls +GET \/parties/m);
  expect((await gateway.post('/parties', { name: 'Bob' })).body).toEqual({ id: 2, name: 'Bob' });
  expect((await gateway.get('/parties?q=ada')).body).toEqual(JSON.parse(block('curl').split('\n')[1]));
  expect(Object.keys(JSON.parse(read('openapi.json')).paths)).toEqual(['/parties']);

  // The shipped profile's GET routes are drafted here, because another Tryton would take long to set up.
  const fields = '["name", "code", "active", "lang.code", "create_date"]';
  const seen = await runClientOfDrafts(
    upstream,
    {
      'GET /parties': ['model.party.party.search_read', '[]', '0', '20', '[["name", "ASC"]]', fields, '{}'],
      'GET /parties/{id}': ['model.party.party.read', '[1]', fields, '{}'],
    },
    `[
      (await api.GET('/parties')).data?.map(({ name }) => name satisfies string),
      (await api.GET('/parties/{id}', { params: { path: { id: 2 } } })).data![0].createDate satisfies string,
    ]`,
  );
  expect(seen).toEqual([['Ada', 'Bob'], expect.stringMatching(/^20\d\d-/)]);
}, 180_000);
