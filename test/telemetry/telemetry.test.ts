import { once } from 'node:events';
import http from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { eventually, STREAM } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { reset, startPeer } from '../support/peer.js';
import { serveCli } from '../support/processes.js';

test('each write has an audit line, even in a quiet log', async () => {
  const config = {
    log: { level: 'error' },
    auth: { apiKeys: [{ name: 'portal', key: 'k', scopes: ['read', 'write', 'rpc'] }] },
  };
  const { gateway } = await runWithPeer(({ method }) => (method === 'b' ? reset : 1), {}, config);
  const key = { 'x-api-key': 'k' };
  await gateway.get('/upstreams', key);
  for (let call = 0; call < 2; call++)
    await gateway.post('/streams', STREAM, { ...key, 'idempotency-key': 'once' });
  await gateway.post('/rpc/b', {}, key);
  await gateway.post('/streams', STREAM);
  const line = { audit: true, caller: 'portal', upstream: 'tv', verb: 'POST' };
  expect(gateway.logs).toMatchObject([
    { ...line, path: '/streams', status: 201, methods: ['rpc_createCorporateStream'] },
    { ...line, replayed: true },
    { ...line, methods: ['b'], status: 502, outcome: 'unknown' },
    { audit: true, status: 401 },
  ]);
});

test('metrics count, and no label comes from a request', async () => {
  const { gateway } = await runWithPeer(() => 1);
  for (let index = 0; index < 3; index++)
    await Promise.all([gateway.call(`unbounded${index}`), gateway.get(`/unbounded${index}`)]);
  const { text, headers } = await gateway.get('/metrics');
  expect(headers['content-type']).toMatch(/^text\/plain/);
  expect(text).not.toContain('unbounded');
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'nmm_gateway_request_duration_seconds_count{verb="POST",route="/rpc/{method}",status="200"} 3',
      'nmm_gateway_call_duration_seconds_count{upstream="tv",result="ok"} 3',
      'nmm_gateway_problems_total{code="route-not-found"} 3',
      'nmm_gateway_calls_in_flight{upstream="tv"} 0',
    ]),
  );
});

const TRACE_ID = '0af7651916cd43dd8448eb211c80319c';

async function exportTraces(env) {
  const exports = [];
  const collector = http.createServer(async (req, res) =>
    res.end(void exports.push({ path: req.url, body: await buffer(req) })),
  );
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => collector.close().closeAllConnections());
  const OTEL_EXPORTER_OTLP_ENDPOINT = `http://127.0.0.1:${collector.address().port}`;
  const gateway = await serveCli(['serve'], {
    NMM_URL: (await startPeer(() => 1)).url,
    OTEL_EXPORTER_OTLP_ENDPOINT,
    ...env,
  });
  await gateway.post('/streams', STREAM, { traceparent: `00-${TRACE_ID}-b7ad6b7169203331-01` });
  gateway.child.kill('SIGTERM');
  await gateway.exited;
  return exports;
}

test("a request and its call join the caller's trace", async () => {
  const [{ path, body }] = await exportTraces({
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
    OTEL_SERVICE_NAME: 'tv-sidecar',
  });
  const [{ resource, scopeSpans }] = JSON.parse(body).resourceSpans;
  const [call, request] = scopeSpans[0].spans;
  expect(path).toBe('/v1/traces');
  expect(resource.attributes).toContainEqual({ key: 'service.name', value: { stringValue: 'tv-sidecar' } });
  expect(request).toMatchObject({
    name: 'POST /streams',
    traceId: TRACE_ID,
    parentSpanId: 'b7ad6b7169203331',
  });
  expect(call).toMatchObject({
    name: 'rpc_createCorporateStream',
    traceId: TRACE_ID,
    parentSpanId: request.spanId,
  });
});

test('traces go as protobuf by default, and not at all when disabled', async () => {
  expect((await exportTraces({}))[0].body.includes(Buffer.from(TRACE_ID, 'hex'))).toBe(true);
  expect(await exportTraces({ OTEL_SDK_DISABLED: 'true' })).toEqual([]);
});

test("a collector's refusal is logged once and without its words, whatever the exporter's case", async () => {
  const statuses = [];
  let status = 401;
  const collector = http.createServer((req, res) => {
    statuses.push(status);
    req.resume().on('end', () => res.writeHead(status, 'hush-token').end(status === 401 ? 'hush-token' : ''));
  });
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => collector.close().closeAllConnections());
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('OTEL_TRACES_EXPORTER', 'OTLP');
  vi.stubEnv('OTEL_EXPORTER_OTLP_ENDPOINT', `http://127.0.0.1:${collector.address().port}`);
  vi.stubEnv('OTEL_EXPORTER_OTLP_HEADERS', 'authorization=hush-token');
  vi.stubEnv('OTEL_BSP_SCHEDULE_DELAY', '1');
  const { gateway } = await runWithPeer(() => 1);
  await eventually(async () => {
    await gateway.call('m');
    expect(statuses.length).toBeGreaterThan(2);
  });
  status = 200;
  await gateway.call('m');
  await gateway.close();
  expect(gateway.logs.filter(({ msg }) => /traces/i.test(msg))).toMatchObject([
    { level: 'warn', msg: expect.stringMatching(/401.*OTEL_EXPORTER_OTLP_HEADERS/) },
    { level: 'info' },
  ]);
  expect(JSON.stringify(gateway.logs)).not.toContain('hush');
});
