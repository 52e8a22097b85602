import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import express5 from 'express';
import express4 from 'express4';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createGateway } from '../../gateway/index.js';
import { createClient, eventually, pointersOf, STREAM } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET } from '../support/gateway.js';
import { EXPRESSES, runHostExample } from '../support/host.js';
import { silence, startPeer } from '../support/peer.js';

const USER = { 'x-user': 'operator' };
const caller = async (req) =>
  req.headers['x-user'] && { name: req.headers['x-user'], scopes: ['read', 'write'] };
const routes = [
  { route: 'GET /streams/{id}', call: 'get', params: [{ name: 'id', type: 'int' }] },
  { route: 'POST /file', call: 'put', params: [{ name: 'file', type: 'base64', in: 'content' }] },
];

async function mountable(config = {}, options = { caller }, handler = () => 1) {
  const peer = await startPeer(handler);
  const file = scratchFolder().write('g.yaml', {
    ...config,
    upstreams: { tv: { url: peer.url, routes, ...QUIET } },
  });
  const logs = [];
  const gateway = await createGateway({
    file,
    env: {},
    logTo: { write: (line) => logs.push(JSON.parse(line)) },
    ...options,
  });
  onTestFinished(() => gateway.close());
  return { ...gateway, peer, logs };
}

async function serve(app) {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const url = `http://127.0.0.1:${server.address().port}`;
  return { ...createClient(() => url), url };
}

describe.each([
  [4, express4],
  [5, express5],
])('on Express %i', (_version, express) => {
  test('a body stays whole though the host listens to its data, or is refused if part of it has gone', async () => {
    const slowCaller = (req) => sleep(50).then(() => caller(req));
    const tv = await mountable({}, { caller: slowCaller });
    let logged = 0;
    const logger = (req, _res, next) => next(void req.on('data', (chunk) => (logged += chunk.length)));
    const afterFirstChunk = (req, _res, next) => req.once('data', () => setImmediate(next));
    const host = await serve(
      express().use(logger).use('/tv', tv.middleware).use('/late', afterFirstChunk, tv.middleware),
    );
    const file = randomBytes(50_000);
    async function upload(path, headers) {
      const req = http.request(host.url + path, { method: 'POST', headers: { ...USER, ...headers } });
      const answered = once(req, 'response');
      req.write(file.subarray(0, 14_000));
      await sleep(200);
      req.end(file.subarray(14_000));
      const [res] = await answered;
      return { status: res.statusCode, body: await json(res) };
    }

    const framings = [{ 'content-length': file.length }, { 'transfer-encoding': 'chunked' }];
    for (const framing of framings) {
      expect((await upload('/tv/file', framing)).status).toBe(200);
      expect(await upload('/late/file', framing)).toMatchObject({
        status: 500,
        body: { outcome: 'not-sent', detail: expect.stringContaining('Mount the gateway before that') },
      });
    }
    expect(tv.peer.calls.map(({ params }) => file.equals(params[0]))).toEqual([true, true]);
    await eventually(() => expect(logged).toBe(4 * file.length));
  });

  test('a body that the host has read is not taken to be empty because a parser skipped it', async () => {
    const tv = await mountable();
    const drain = (req, _res, next) => req.resume().on('end', next);
    const host = await serve(express().use(express.urlencoded({ extended: false }), drain, tv.middleware));
    const { status, body } = await host.post('/streams', STREAM, USER);
    expect([status, body.outcome, tv.peer.calls]).toEqual([500, 'not-sent', []]);
  });

  test('a long response arrives whole behind middleware that defers its end', async () => {
    const text = 'a'.repeat(600_000);
    const tv = await mountable({}, { caller }, () => text);
    function deferEnd(_req, res, next) {
      const end = res.end.bind(res);
      let hasEnded = false;
      res.end = (chunk) => {
        // Throwing fails the test, where a loop of calls would hang it.
        if (hasEnded) throw new Error('The response was ended twice.');
        hasEnded = true;
        setImmediate(end, chunk);
      };
      next();
    }
    const host = await serve(express().use(deferEnd, tv.middleware));
    expect((await host.get('/streams/1', USER)).text).toContain(text);
  });

  test('every path that it gives carries the prefix', async () => {
    const tv = await mountable();
    const host = await serve(
      express().set('trust proxy', 'loopback').use('/api/:site', express.Router().use('/tv', tv.middleware)),
    );
    const created = await host.post('/api/hotel/tv/streams', STREAM, USER);
    expect([created.status, created.headers.location]).toEqual([201, '/api/hotel/tv/streams/1']);
    expect(
      (await host.post('/api/hotel/tv/streams', STREAM, { 'x-forwarded-prefix': '/edge' })).body,
    ).toMatchObject({
      code: 'unauthenticated',
      type: '/edge/api/hotel/tv/problems/unauthenticated',
      instance: '/edge/api/hotel/tv/streams',
    });
    expect((await host.get('/api/hotel/tv/openapi.json')).body.servers).toMatchObject([
      { url: '/api/hotel/tv' },
    ]);
    expect((await host.get('/api/hotel/tv/docs/swagger-ui.css')).status).toBe(200);
    expect((await host.post('/api/hotel/tv/rpc/reboot', {}, USER)).body.code).toBe('insufficient-scope');
  });

  test("the host's routes keep their headers and bodies, also with the gateway at the root", async () => {
    const tv = await mountable({ cors: { origins: ['https://portal.example'] } });
    const echo = (req, res) => res.json(req.body ?? {});
    const [bare, host] = await Promise.all(
      [express(), express().use(tv.middleware)].map((app) => serve(app.use(express.json(), echo))),
    );
    for (const path of ['/', '/orders', '/docs/guide', '/streams/1/notes', '/%ff']) {
      const ask = async (client) => {
        const { status, headers, text } = await client.post(
          path,
          { a: 1 },
          { origin: 'https://portal.example' },
        );
        return { status, text, headers: { ...headers, date: '' } };
      };
      expect(await ask(host)).toEqual(await ask(bare));
    }
    expect(tv.logs.filter(({ path }) => path)).toEqual([]);
  });

  test.each([
    ['no parser', []],
    ['express.json()', [express.json()]],
    ['a parser of another type', [express.urlencoded({ extended: false })]],
    ['express.raw()', [express.raw({ type: '*/*' })]],
    ['express.text()', [express.text({ type: '*/*' })]],
  ])('after %s, a body is validated, keyed and sent', async (_name, parsers) => {
    const tv = await mountable();
    const host = await serve(express().use('/tv', ...parsers, tv.middleware));
    const keyed = { ...USER, 'idempotency-key': 'k' };
    expect((await host.post('/tv/streams', STREAM, keyed)).body).toMatchObject(STREAM);
    expect((await host.post('/tv/streams', STREAM, keyed)).headers['idempotency-replayed']).toBe('true');
    expect(pointersOf(await host.post('/tv/streams', { ...STREAM, card: -1 }, USER))).toEqual(['/card']);
    expect(
      (await host.post('/tv/streams', `{"card": ${'['.repeat(9000)}${']'.repeat(9000)}}`, keyed)).status,
    ).toBe(422);
    const csv = 'name,card,channel,destinationHost,destinationPort\nSüd,0,1,a,1';
    expect(
      (await host.post('/tv/lineup?dryRun', csv, { ...USER, 'content-type': 'text/csv' })).body.results[0]
        .entry.name,
    ).toBe('Süd');
    expect(tv.peer.calls).toHaveLength(1);
  });

  test('middleware that wraps writeHead is handed no list, which on-headers 1.0 would misread', async () => {
    const given = [];
    function wrap(_req, res, next) {
      const { writeHead } = res;
      res.writeHead = (...args) => (given.push(args), writeHead.apply(res, args));
      next();
    }
    const host = await serve(express().use(wrap, (await mountable()).middleware));
    expect((await host.post('/streams', STREAM, USER)).headers).toMatchObject({
      location: '/streams/1',
      'content-type': 'application/json',
    });
    expect(given).toEqual([[201]]);
  });

  test('a write from a foreign page is refused, unless its origin is named', async () => {
    const tv = await mountable({ cors: { origins: ['https://portal.example'] } });
    const host = await serve(express().use(tv.middleware));
    const from = (origin) => host.post('/streams', STREAM, { ...USER, origin });
    for (const origin of ['https://elsewhere.example', 'null'])
      expect((await from(origin)).body.code).toBe('origin-not-allowed');
    expect(tv.peer.calls).toEqual([]);
    expect((await from(host.url)).status).toBe(201);
    expect(await from('https://portal.example')).toMatchObject({
      status: 201,
      headers: { 'access-control-allow-credentials': 'true' },
    });
  });

  test('two gateways in one app share nothing', async () => {
    const config = { rateLimit: { requests: 3 } };
    const [a, b] = [await mountable(config), await mountable(config, { caller }, () => 2)];
    const host = await serve(express().use('/a', a.middleware).use('/b', b.middleware));
    const create = (prefix) => host.post(`${prefix}/streams`, STREAM, { ...USER, 'idempotency-key': 'k' });
    expect([(await create('/a')).body.id, (await create('/b')).body.id]).toEqual([1, 2]);
    const stream = await host.watch('/a/streams/1', USER);
    await eventually(() => expect(stream.values).toEqual([1]));
    await a.close();
    expect([await stream.ended, (await create('/a')).body.code]).toEqual(['cleanly', 'shutting-down']);
    // The first try with this key has run, and a closed gateway cannot look that up.
    const outcomes = [await create('/a'), await host.post('/a/streams', STREAM, USER)].map(
      ({ body }) => body.outcome,
    );
    expect(outcomes).toEqual(['unknown', 'not-sent']);
    expect((await host.get('/b/lineup', USER)).body.entries).toMatchObject([{ id: 2 }]);
    expect((await host.get('/b/metrics', USER)).text).not.toContain('/streams/{id}');
  });
});

test('it needs a way to know its callers, and takes keys beside a login', async () => {
  await expect(mountable({}, {})).rejects.toThrow(/caller.*auth: none/);
  const open = await mountable({ auth: 'none' }, {});
  const both = await mountable({ auth: { apiKeys: [{ name: 'script', key: 'k', scopes: ['write'] }] } });
  const nameless = await mountable({}, { caller: () => ({ scopes: ['write'] }) });
  const host = await serve(
    express5()
      .use('/open', open.middleware)
      .use('/both', both.middleware)
      .use('/nameless', nameless.middleware),
  );
  const statusOf = async (prefix, headers?) => (await host.post(`${prefix}/streams`, STREAM, headers)).status;
  expect([
    await statusOf('/open'),
    await statusOf('/both', USER),
    await statusOf('/both', { 'x-api-key': 'k' }),
  ]).toEqual([201, 201, 201]);
  expect([await statusOf('/both'), await statusOf('/nameless'), nameless.peer.calls]).toEqual([401, 500, []]);
});

test('close() cuts off a call that outlasts shutdownMs, and says that it may have run', async () => {
  const tv = await mountable({ listen: { shutdownMs: 50 } }, { caller }, () => silence);
  const answer = (await serve(express5().use(tv.middleware))).post('/streams', STREAM, USER);
  await eventually(() => expect(tv.peer.calls).toHaveLength(1));
  await tv.close();
  expect((await answer).body.outcome).toBe('unknown');
  await eventually(() => expect(tv.peer.calls[0].socket.destroyed).toBe(true));
});

test.each(EXPRESSES)(
  'the example of the how-to works on %s, and ends by itself after close()',
  async (express) => {
    const host = await runHostExample(express);
    const cookie = { cookie: 'user=operator' };
    expect((await host.post('/tv/streams', STREAM)).status).toBe(401);
    expect((await host.post('/tv/streams', STREAM, cookie)).status).toBe(201);
    const stream = await host.watch('/tv/lineup', cookie);
    await eventually(() => expect(stream.values).toHaveLength(1));
    host.child.kill('SIGTERM');
    expect([await stream.ended, await host.exited, host.stderr]).toEqual(['cleanly', 0, '']);
  },
);
