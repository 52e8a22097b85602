import Ajv2020 from 'ajv/dist/2020.js';
import { expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../gateway/index.js';
import { eventually, STREAM } from '../support/client.js';
import { QUIET, runDemo, runGateway, runWithPeer, withUpstream } from '../support/gateway.js';
import { introspectable, silence, startPeer } from '../support/peer.js';

const documentOf = async (gateway) => (await gateway.get('/openapi.json')).body;
const resolve = (document, part) =>
  part?.$ref
    ? part.$ref
        .split('/')
        .slice(1)
        .reduce((node, step) => node[step], document)
    : part;
const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) =>
    Object.entries(item).map(([verb, operation]) => ({ path, verb: verb.toUpperCase(), ...operation })),
  );

test('every example fits its schema and succeeds on the demo, and its answer fits too', async () => {
  const gateway = await runDemo();
  await gateway.discovered();
  const document = await documentOf(gateway);
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(
    { components: document.components },
    'api',
  );
  const mistakesIn = (value, schema) => (
    ajv.validate(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/')), value),
    ajv.errors
  );

  const failures = [];
  for (const { path, verb, parameters = [], requestBody, responses } of operationsOf(document)) {
    for (const [type, { schema, example }] of Object.entries(requestBody?.content ?? { none: {} })) {
      if (schema?.format === 'binary') continue;
      // An example that creates the stream needs it absent, and the others need it there.
      await gateway.call('sim_forgetStreams');
      if (!/\/streams$|createCorporateStream/.test(path)) await gateway.post('/streams', STREAM);
      if (path.includes('-to-stop'))
        await gateway.send('DELETE', `/lineup/${STREAM.destinationHost}/${STREAM.destinationPort}`);
      const valueOf = (_text, name) => parameters.find((parameter) => parameter.name === name).example;
      const response = await gateway.send(
        verb,
        path.replace(/\{(\w+)\}/g, valueOf),
        example,
        example && { 'content-type': type },
      );
      if (schema) expect(mistakesIn(example, schema), path).toBeNull();
      if (response.status >= 300) failures.push(`${verb} ${path}`);
      const [answer] = Object.values(resolve(document, responses[response.status]).content ?? {});
      if (answer) expect(mistakesIn(response.body ?? response.text, answer.schema), path).toBeNull();
    }
  }
  // That method exists to show a reply in the wrong charset.
  expect(failures).toEqual(['POST /rpc/sim_latin1Name', 'POST /upstreams/{name}/rpc/sim_latin1Name']);
  for (const { content } of Object.values(document.components.responses)) {
    const { schema, example } = content['application/problem+json'];
    expect(mistakesIn(example, schema)).toBeNull();
  }
});

test('examples override no default and show no address, and errors are those that can occur', async () => {
  const gateway = await runDemo();
  await gateway.discovered();
  const document = await documentOf(gateway);
  const exampleAt = (path) => document.paths[path].post.requestBody.content['application/json'].example;
  expect(exampleAt('/streams')).not.toHaveProperty('dvbHost');
  expect(exampleAt('/rpc/rpc_createCorporateStream').params.slice(0, 5)).toEqual([
    '192.168.1.73',
    0,
    1,
    '192.168.1.31',
    12345,
  ]);
  expect(JSON.stringify(document)).not.toContain('127.0.0.1');
  expect(document.info).toMatchObject({
    title: 'nmm-gateway: simulator',
    description: expect.stringContaining('SIMULATED'),
  });

  const { responses } = document.paths['/streams'].post;
  expect(resolve(document, responses[422]).content['application/problem+json'].example.errors).toHaveLength(
    1,
  );
  expect(resolve(document, responses[409]).description).toBe('`conflict`, `idempotency-in-progress`');
  expect(Object.keys(document.paths['/cards'].get.responses)).not.toEqual(expect.arrayContaining(['413']));
  expect([responses[401], responses[429]]).toEqual([undefined, undefined]);
  expect(document.tags.map(({ name }) => name).filter((name) => !name.includes(': '))).toEqual([
    'streams',
    'cards',
    'lineup',
    'rpc_*',
    'sim_*',
    'system.*',
    'rpc',
    'gateway',
    'admin',
  ]);
});

test.each([
  [
    'Starts a process,\n  and waits for it. Then returns.\n\n@param string name',
    'Starts a process, and waits for it.',
  ],
  ['Sets a level, e.g. A or B', 'Sets a level, e.g. A or B'],
  ['and on '.repeat(30), 'Call m'],
])('the help %j has the summary %j', async (help, summary) => {
  const { gateway } = await runWithPeer(introspectable({ m: { help } }), { discovery: {} });
  expect((await documentOf(gateway)).paths['/rpc/m'].post.summary).toBe(summary);
});

test('the document has an ETag that follows discovery and reloads', async () => {
  const methods = { first: {} };
  const { gateway } = await runWithPeer(introspectable(methods), { discovery: { refreshMs: 100 } });
  const ask = (etag) => gateway.get('/openapi.json', { 'if-none-match': etag });
  await gateway.discovered();
  const before = await ask('"none"');
  expect((await ask(before.headers.etag)).status).toBe(304);
  methods.second = {};
  await eventually(async () =>
    expect((await ask(before.headers.etag)).body.paths).toHaveProperty('/rpc/second'),
  );
  await gateway.reload(withUpstream(gateway.config, { profile: 'none' }));
  expect((await documentOf(gateway)).paths).not.toHaveProperty('/streams');
});

test('upstreams of one kind share their paths, and one that differs keeps its own', async () => {
  const simulator = await startSimulator();
  onTestFinished(() => simulator.close());
  const { NMM_USER: user, NMM_PASSWORD: password, NMM_TLS_FINGERPRINT: fingerprint } = simulator.env;
  const routes = [
    { route: 'POST /streams', call: 'other' },
    { route: 'GET /jobs/{name}', call: 'job', params: [{ name: 'name' }] },
  ];
  const odd = { url: (await startPeer(() => silence)).url, profile: 'none', routes, ...QUIET };
  async function fleetOf(count) {
    const tvs = Array.from({ length: count }, (_, at) => [
      `tv${at}`,
      { url: simulator.url, user, password, tls: { fingerprint }, ...QUIET },
    ]);
    return runGateway({ upstreams: { ...Object.fromEntries(tvs), odd, twin: odd } });
  }
  const [small, large] = await Promise.all([fleetOf(5), fleetOf(50)]);
  const [{ text }, { body, text: largeText }] = await Promise.all(
    [small, large].map((gateway) => gateway.get('/openapi.json')),
  );
  expect(largeText.length).toBeLessThan(1.2 * text.length);
  expect(body.paths['/upstreams/{name}/streams'].post.parameters[0].schema.enum).toHaveLength(50);
  expect(body.paths['/upstreams/odd/streams'].post.description).toContain('`other`');
  expect(body.paths['/upstreams/{upstream}/jobs/{name}'].get.parameters[0].schema.enum).toEqual([
    'odd',
    'twin',
  ]);
  expect((await large.post('/upstreams/tv49/streams', STREAM)).status).toBe(201);
});
