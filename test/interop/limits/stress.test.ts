import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { listEndpoints } from '../../../gateway/api/endpoints/all.js';
import { Upstream } from '../../../gateway/bridge/upstream.js';
import { loadConfig } from '../../../gateway/config/load.js';
import { scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { forEachNumber, MIB, serveAsDeployed, startUpstream, streamAt } from './manifests.js';
import { createReplies, createRequests, LEDGER_ENTRIES, ROUTES } from './stress-requests.js';

const STORM_MS = Number(process.env.STRESS_SECONDS ?? 20) * 1000;
const READERS = ['fast', 'slow', 'absent'];
const keyOf = (reader) => reader.padEnd(32, '-');
const AS_FAST = { 'x-api-key': keyOf('fast') };

function configFor(url) {
  const scopes = ['read', 'write', 'rpc', 'admin'];
  const upstream = (name) => ({
    url: `${url}/${name}`,
    routes: ROUTES,
    concurrency: 16,
    timeoutMs: 60_000,
    ...QUIET,
  });
  return {
    auth: { apiKeys: READERS.map((name) => ({ name, key: keyOf(name), scopes })) },
    // The times are long for a busy machine, except that absent readers are dropped several times during a run.
    limits: { slowReaderMs: 4000, requestTimeoutMs: 60_000 },
    upstreams: { full: upstream('full'), spare: upstream('spare') },
  };
}

/** The router's own list, by verb and path. */
function routerEndpoints() {
  const config = loadConfig({
    file: scratchFolder().write('g.yaml', configFor('http://127.0.0.1:1')),
    env: {},
  });
  const upstreams = config.upstreams.map((each) => Upstream.forCommand(each));
  onTestFinished(() => upstreams.forEach((upstream) => upstream.close()));
  return new Map(listEndpoints(config, upstreams).map((each) => [`${each.verb} ${each.path}`, each]));
}

/** Resolves when the answer has ended or its connection has broken. The text is kept only of a problem. */
function send(url, { verb, path, body, type }, reader, headers, signal?) {
  return new Promise((resolve) => {
    const allHeaders = { 'x-api-key': keyOf(reader), ...(type && { 'content-type': type }), ...headers };
    const req = http.request(url + path, { method: verb, headers: allHeaders, agent: false, signal });
    req.on('error', () => resolve({ status: 'broken' })).end(body);
    req.on('response', (res) => {
      const answer = { status: res.statusCode, retryAfter: res.headers['retry-after'], text: '' };
      res.on('error', () => undefined).on('close', () => resolve(answer));
      // A client that does not read cannot tell that it has been dropped, so it gives up by itself.
      if (reader === 'absent') return void setTimeout(() => res.destroy(), 6000);
      res.on('data', (chunk) => {
        if (answer.status >= 400) answer.text ||= chunk.toString('utf8', 0, 400);
        if (reader === 'slow') setTimeout(() => res.resume(), 10, res.pause());
      });
    });
  });
}

test('the stress test has requests for every endpoint of the router, and for no other', () => {
  expect(Object.keys(createRequests()).sort()).toEqual([...routerEndpoints().keys()].sort());
});

test('all endpoints at once, at their limits and with slow and absent readers, fit the manifests’ memory', async () => {
  const table = createRequests();
  const requests = [...routerEndpoints()].flatMap(([name, { verb, path, watch }]) =>
    table[name].map((request) => ({ verb, path, statuses: [200], isWatchable: Boolean(watch), ...request })),
  );
  const brief = requests.filter(({ takesMinutes }) => !takesMinutes);
  const gateway = await serveAsDeployed(configFor((await startUpstream(createReplies())).url));
  const reservedBytes = async () =>
    Number(/^nmm_gateway_memory_reserved_bytes (.*)/m.exec((await gateway.get('/metrics', AS_FAST)).text)[1]);

  // The ledger reaches both limits.ledgerEntries and limits.ledgerCharacters, and its history is full.
  await forEachNumber(LEDGER_ENTRIES, async (at) => {
    const labels = { name: `${at}`.padEnd(440, '新'), notes: `${at}`.padEnd(440, '闻') };
    const stream = Buffer.from(JSON.stringify({ ...streamAt(at + 1), ...labels }));
    expect((await gateway.post('/streams', stream, AS_FAST)).status).toBe(201);
  });

  // Each is served when it is alone, so a gateway that refused everything could not pass.
  for (const request of brief) {
    const { status, text } = await send(gateway.url, request, 'fast', {});
    expect(request.statuses, `${request.verb} ${request.path.slice(0, 80)} ${text}`).toContain(status);
  }
  await gateway.expectToFit();

  const unexpected = [];
  let served = 0;
  async function storm(ms) {
    const signal = AbortSignal.timeout(ms);
    setMaxListeners(0, signal);
    async function repeat(request, reader, headersFor) {
      // So that the same request does not always come first.
      await sleep(Math.random() * 2000);
      for (let round = Math.round(Math.random()); !signal.aborted; round++) {
        const { status, retryAfter, text } = await send(
          gateway.url,
          request,
          reader,
          headersFor(round),
          signal,
        );
        if (request.statuses.includes(status)) served++;
        // A refusal can overtake the rest of an upload, and the client then sees only a broken connection.
        else if (
          !(status === 503 && retryAfter) &&
          !(status === 'broken' && (signal.aborted || request.body))
        )
          unexpected.push(`${request.verb} ${request.path.slice(0, 80)}: ${status} ${text}`);
        await sleep(500);
      }
    }
    const varied = (round) =>
      round % 2 ? { 'idempotency-key': randomUUID(), 'accept-encoding': 'gzip' } : {};
    const watching = () => ({ accept: 'text/event-stream' });
    await Promise.all([
      ...brief.flatMap((request) => READERS.map((reader) => repeat(request, reader, varied))),
      ...brief
        .filter(({ isWatchable }) => isWatchable)
        .flatMap((request) => READERS.map((reader) => repeat(request, reader, watching))),
    ]);
  }

  await storm(STORM_MS);
  await gateway.expectToFit();
  // Only the cached reads may be left, and a write drops those.
  const afterWrites = async () => {
    for (const name of ['full', 'spare']) await gateway.post(`/upstreams/${name}/rpc/put`, {}, AS_FAST);
    return reservedBytes();
  };
  await expect.poll(afterWrites, { timeout: 90_000, interval: 500 }).toBeLessThan(MIB / 16);

  for (const request of requests) if (request.takesMinutes) void send(gateway.url, request, 'fast', {});
  await expect.poll(reservedBytes, { timeout: 60_000 }).toBeGreaterThan(32 * MIB);
  await storm(STORM_MS / 2);
  await gateway.expectToFit();
  expect(unexpected).toEqual([]);
  expect(served).toBeGreaterThan(brief.length);
}, 600_000);
