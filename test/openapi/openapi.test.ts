import { createConfig, lintFromString } from '@redocly/openapi-core';
import Ajv2020 from 'ajv/dist/2020.js';
import { expect, test } from 'vitest';
import { STREAM } from '../support/client.js';
import { QUIET, runDemo, runGateway } from '../support/gateway.js';
import { introspectable, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

async function lint(source) {
  // The project has no licence to name.
  const config = await createConfig({ extends: ['recommended'], rules: { 'info-license': 'off' } });
  const findings = await lintFromString({ source, absoluteRef: '/openapi.json', config });
  return findings.map(({ ruleId, message, location }) => `${ruleId}: ${message} ${location[0].pointer}`);
}

test("the documents of the profile, the demo and a fleet pass Redocly's rules", async () => {
  expect(await lint((await runCli(['openapi'])).stdout)).toEqual([]);

  const demo = await runDemo({}, { GATEWAY_API_KEYS: 'k' });
  expect(await lint((await demo.get('/openapi.json')).text)).toEqual([]);

  const help = '```\n<b>bold</b>';
  const { url } = await startPeer(
    introspectable({
      'a.b': { help },
      a_b: { signature: [['i8', 'base64', 'dateTime.iso8601', 'nil']] },
      'c/ä': {},
    }),
  );
  const fleet = await runGateway({ upstreams: { tv: { url, ...QUIET }, relay: { url } } });
  const { text, body } = await fleet.get('/openapi.json');
  expect(await lint(text)).toEqual([]);
  expect(body.paths['/upstreams/relay/rpc/a.b'].post.description).toBe(`\`\`\`\`\n${help}\n\`\`\`\``);
});

test('real responses match the document', async () => {
  const gateway = await runDemo({ limits: { requestBytes: 2000 } }, { GATEWAY_API_KEYS: 'k' });
  const document = (await gateway.get('/openapi.json')).body;
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(
    { components: document.components },
    'api',
  );
  const { example } = document.paths['/streams'].post.requestBody.content['application/json'];

  const exchanges = [
    [201, 'POST /streams', example],
    [409, 'POST /streams', example],
    [422, 'POST /streams', { ...STREAM, card: 2 }],
    [422, 'POST /streams', {}],
    [400, 'POST /streams', '{'],
    [413, 'POST /streams', ' '.repeat(2001)],
    [415, 'POST /streams', '{}', { 'content-type': 'text/xml' }],
    [401, 'GET /streams', undefined, { 'x-api-key': 'wrong' }],
    [200, 'GET /streams'],
    [200, 'GET /streams/{id=1}'],
    [304, 'GET /streams/{id=1}', undefined, { 'if-none-match': '*' }],
    [204, 'DELETE /streams/{id=1}'],
    [404, 'GET /streams/{id=1}'],
    [200, 'POST /rpc/sim_setSignalLevel', { params: [0, 2] }],
    [200, 'POST /rpc/sim_echo', { params: ['a'] }],
    [502, 'POST /rpc/sim_latin1Name', {}],
    [404, 'POST /rpc/{method=unknown}', {}],
    [200, 'POST /batch', { calls: [{ method: 'sim_listCards' }, { method: 'unknown' }] }],
    [200, 'POST /admin/reload'],
    ...[
      '/cards',
      '/rpc',
      '/rpc/{method=sim_echo}',
      '/upstreams',
      '/upstreams/{name=simulator}',
      '/healthz',
      '/readyz',
      '/metrics',
      '/problems',
      '/problems/{code=conflict}',
      '/admin/config',
    ].map((path) => [200, `GET ${path}`]),
  ];
  for (const [status, route, body, headers] of exchanges) {
    const [verb, path] = route.split(' ');
    const response = await gateway.send(verb, path.replace(/\{\w+=(\w+)\}/, '$1'), body, {
      'x-api-key': 'k',
      ...headers,
    });
    expect(response.status, route).toBe(status);
    const listed = document.paths[path.replace(/=\w+/, '')][verb.toLowerCase()].responses[status];
    const { content } = listed.$ref ? document.components.responses[listed.$ref.split('/').at(-1)] : listed;
    expect(Boolean(content), route).toBe(response.text !== '');
    if (!content) continue;
    const { schema } = content[response.headers['content-type'].split(';')[0]];
    ajv.validate(
      JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/')),
      response.body ?? response.text,
    );
    expect(ajv.errors, route).toBeNull();
  }
});

test('/docs redirects relatively, and does not ask for https', async () => {
  const gateway = await runDemo();
  expect((await gateway.get('/docs')).headers.location).toBe('docs/');
  const { status, headers } = await gateway.get('/docs/');
  expect(status).toBe(200);
  expect(headers['content-security-policy']).toContain("script-src 'self'");
  expect(headers['content-security-policy']).not.toContain('upgrade-insecure-requests');
});
