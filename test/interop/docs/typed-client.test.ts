import { expect, test } from 'vitest';
import { createClientProject } from '../../support/client-project.js';
import { docExample } from '../../support/docs.js';
import { runDemo, runWithPeer } from '../../support/gateway.js';

// Each line must compile, and print what stands beside it.
const RIGHT = [
  [`((await api.POST('/streams', { body: stream })).data satisfies Schemas['Stream'] | undefined)?.id`, 1],
  [
    `(await api.POST('/streams', { body: stream })).error?.code satisfies Schemas['ProblemCode'] | undefined`,
    'conflict',
  ],
  [
    `(await api.POST('/streams', { body: { ...stream, destinationPort: 2, useRtp: null } })).data?.useRtp`,
    false,
  ],
  [
    `(await api.POST('/upstreams/{name}/streams', { params: { path: { name: 'simulator' } }, body: { ...stream, destinationPort: 3 } })).data?.id`,
    3,
  ],
  [
    `(await api.GET('/cards')).data?.[0].signalLevel satisfies number | 'NaN' | 'Infinity' | '-Infinity' | undefined`,
    87.5,
  ],
  [`(await api.GET('/cards', { params: { header: { 'If-None-Match': '*' } } })).response.status`, 304],
  [`(await api.POST('/rpc/sim_setSignalLevel', { body: level })).data?.result`, 2],
  [`(await api.POST('/rpc/sim_echo', { body: { params: ['a'] } })).data?.result`, 'a'],
  [`(await api.POST('/rpc/sim_listStreams')).data?.result.length`, 3],
  [`(await api.POST('/rpc/sim_listStreams', { body: { params: [] } })).response.status`, 200],
  [
    `(await api.POST('/rpc/{method}', { params: { path: { method: 'sim_echo' }, query: { typed: true } }, body: { params: [7] } })).data?.result`,
    { $int: 7 },
  ],
  [
    `(await api.POST('/lineup', { params: { query: { dryRun: true } }, body: [{ ...stream, name: 'One' }] })).data?.results[0].result`,
    'known',
  ],
  [`(await api.POST('/lineup/restore')).data?.results.length`, 3],
  [
    `((await api.GET('/lineup')).data?.entries satisfies Schemas['LineupEntry'][] | undefined)?.[0].state`,
    'created',
  ],
];

const WRONG = [
  `api.POST('/streams')`,
  `api.POST('/streams', { body: { card: 0 } })`,
  `api.POST('/streams', { body: { ...stream, card: 'one' } })`,
  `api.POST('/streams', { body: { ...stream, card: null } })`,
  `api.POST('/streams', { body: { ...stream, card: { $int: 1 } } })`,
  `api.POST('/upstreams/{name}/streams', { params: { path: { name: 'other' } }, body: stream })`,
  `api.POST('/rpc/sim_setSignalLevel')`,
  // openapi-fetch widens a tuple to an array, so its length is held by the generated type itself.
  `const few: LevelCall = { params: [0] }`,
  `const many: LevelCall = { params: [0, 1, 2] }`,
  `api.POST('/rpc/sim_setSignalLevel', { body: { params: [0, true] } })`,
  `api.POST('/rpc/sim_listStreams', { body: { params: [1] } })`,
  `api.GET('/cards', { params: { query: { typed: true } } })`,
  `(await api.GET('/cards')).data?.[0].signalLevel === 'high'`,
  `(await api.GET('/cards')).error?.code === 'no-such-code'`,
  `(await api.GET('/lineup')).data?.entries[0].state === 'running'`,
];

test('with a generated client, right calls compile and run, and wrong ones do not compile', async () => {
  const gateway = await runDemo();
  await gateway.discovered();
  const compileAndRun = await createClientProject(gateway.url);
  const printed = await compileAndRun(`
    import createClient from 'openapi-fetch';
    import type { components, operations, paths } from './api.js';
    type Schemas = components['schemas'];
    type LevelCall = operations['callSimSetSignalLevel']['requestBody']['content']['application/json'];
    const level: LevelCall = { params: [0, 2] };
    const api = createClient<paths>({ baseUrl: '${gateway.url}' });
    const stream: Schemas['NewStream'] = { card: 0, channel: 1, destinationHost: '192.168.1.31', destinationPort: 12345 };
    console.log(JSON.stringify([${RIGHT.map(([code]) => code).join(',\n')}]));
    async function neverRun() {${WRONG.map((code) => `\n// @ts-expect-error\n${code};`).join('')}}
  `);
  expect(JSON.parse(printed)).toEqual(RIGHT.map(([, value]) => value));
});

test("with the manual's options, a generated client sends and fetches a file byte for byte", async () => {
  const bytes = Buffer.from(Array.from({ length: 1000 }, (_, index) => index % 256));
  const routes = [
    { route: 'PUT /file', call: 'put', params: [{ name: 'file', type: 'base64', in: 'content' }] },
    { route: 'GET /file', call: 'get', result: { type: 'base64', contentType: 'application/pdf' } },
  ];
  const { peer, gateway } = await runWithPeer(() => bytes, { profile: 'none', routes });
  const compileAndRun = await createClientProject(gateway.url, '?only=declared');
  const printed = await compileAndRun(`
    import createClient from 'openapi-fetch';
    import type { paths } from './api.js';
    const api = createClient<paths>({ baseUrl: '${gateway.url}' });
    const bytes = new Uint8Array([${bytes.join()}]);
    for (const file of [bytes, new Blob([bytes])]) {
      ${docExample('docs/reference/frontend.md', 'bodySerializer')}
      console.log(Buffer.from(downloaded!).toString('hex'));
    }`);
  const uploaded = peer.calls.filter(({ method }) => method === 'put').map(({ params }) => params[0]);
  expect(uploaded).toEqual([bytes, bytes]);
  expect(printed).toBe(`${bytes.toString('hex')}\n`.repeat(2));
});
