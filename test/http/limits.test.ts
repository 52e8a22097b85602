import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { connectTo, createClient, eventually, expectProblem, sendRaw, STREAM } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { createGate, raw, replyXml, startPeer } from '../support/peer.js';
import { serveCli } from '../support/processes.js';

const MIB = 1024 * 1024;
const GZIP = { 'content-encoding': 'gzip' };
const HEAD = 'POST /streams HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n';
const bodyOf = (bytes) => `{"params":["${'a'.repeat(bytes - 15)}"]}`;

// Members of a gzip file add up: this is 1 GiB in about 1 MB.
const BOMB = Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(16 * MIB, ' '))));

function endless(res) {
  const chunk = Buffer.alloc(MIB, ' ');
  res.on('drain', () => res.write(chunk)).write(chunk);
}

test('a request may be 1 MiB, however it is sent', async () => {
  const { gateway } = await runWithPeer(() => 1);
  expect((await gateway.post('/rpc/m', bodyOf(MIB))).status).toBe(200);
  expectProblem(await gateway.post('/rpc/m', bodyOf(MIB + 1)), 413, 'request-too-large');
  expectProblem(await gateway.post('/rpc/m', gzipSync(bodyOf(MIB + 1)), GZIP), 413, 'request-too-large');
  const chunked = { body: ReadableStream.from([Buffer.from(bodyOf(2 * MIB))]), duplex: 'half' };
  expectProblem(await gateway.post('/rpc/m', '', {}, chunked), 413, 'request-too-large');
});

test('a declared length is refused before its body comes', async () => {
  const { gateway } = await runWithPeer(() => 1);
  expectProblem(
    await sendRaw(gateway.url, `${HEAD}Content-Length: ${2 * MIB}\r\nConnection: close\r\n\r\n`),
    413,
    'request-too-large',
  );
});

test.each([
  ['headers', HEAD],
  ['a body', `${HEAD}Content-Length: 50\r\n\r\n{"card"`],
])('a sender that stalls in %s gets 408', async (_name, text) => {
  const { gateway } = await runWithPeer(() => 1, {}, { limits: { requestTimeoutMs: 200 } });
  expectProblem(await sendRaw(gateway.url, text), 408, 'request-timeout');
});

test('the bodies held at one time are bounded, and given back', async () => {
  const gate = createGate();
  const { peer, gateway } = await runWithPeer(
    () => gate.opened,
    {},
    { limits: { requestBytes: 1000, bufferedBytes: 2000 } },
  );
  const held = gateway.post('/rpc/m', bodyOf(1000));
  const stalled = await connectTo(gateway.url);
  stalled.write(`${HEAD}Content-Length: 1000\r\n\r\n${' '.repeat(990)}`);
  await eventually(() => expect(peer.calls).toHaveLength(1));
  await eventually(async () => expectProblem(await gateway.post('/streams', bodyOf(100)), 503, 'overloaded'));

  stalled.destroy();
  await eventually(async () => expect((await gateway.post('/streams', bodyOf(1000))).status).toBe(422));
  gate.open(1);
  expect((await held).status).toBe(200);
});

test('the reply limit is a setting', async () => {
  const { gateway } = await runWithPeer(
    () => raw(replyXml('a'.repeat(2000))),
    {},
    { limits: { replyBytes: 1000 } },
  );
  expectProblem(await gateway.call('m'), 502, 'reply-too-large', { outcome: 'unknown' });
});

test('a process with a small heap refuses bombs and floods, and goes on serving', async () => {
  const replies = {
    bomb: raw(BOMB, 200, GZIP),
    endless,
    deep: raw(replyXml('<array><data><value>'.repeat(500_000))),
    dense: raw(replyXml(`<array><data>${'<value><struct/></value>'.repeat(1_000_000)}</data></array>`)),
    splintered: raw(replyXml('abcdefghijklm<!---->'.repeat(1_500_000))),
    irregular: raw(replyXml(`<?irregular?><array><data>${'<value/>'.repeat(2_000_000)}</data></array>`)),
  };
  const peer = await startPeer(({ method }) => replies[method] ?? 1);
  const { url } = await serveCli(['serve'], { NMM_URL: peer.url, NODE_OPTIONS: '--max-old-space-size=128' });
  const gateway = createClient(() => url);

  for (const method of ['bomb', 'endless']) expectProblem(await gateway.call(method), 502, 'reply-too-large');
  for (const method of ['deep', 'dense', 'splintered', 'irregular'])
    expectProblem(await gateway.call(method), 502, 'unreadable-reply');
  expectProblem(await gateway.post('/streams', BOMB.subarray(0, MIB / 2), GZIP), 413, 'request-too-large');
  expectProblem(
    await gateway.post('/rpc/m', `${'['.repeat(500_000)}${']'.repeat(500_000)}`),
    422,
    'validation-failed',
  );
  const crowded = Object.fromEntries(Array.from({ length: 60_000 }, (_, index) => [`field${index}`, 1]));
  expect((await gateway.post('/streams', crowded)).body.errors).toHaveLength(100);
  expect((await gateway.post('/streams', STREAM)).status).toBe(201);
});

test("10 MB with CDATA, comments, attributes or references is read under the manifests' heap", async () => {
  const row =
    '<value kind="row"><!-- a row --><struct><member><name>id</name><value><i4>7</i4></value></member>' +
    '<member><name>name</name><value><string><![CDATA[News & Sport]]></string></value></member></struct></value>';
  const replies = {
    rows: raw(replyXml(`<array><data>${row.repeat(50_000)}</data></array>`)),
    page: raw(replyXml('&lt;b&gt;'.repeat(1_200_000))),
  };
  const peer = await startPeer(({ method }) => replies[method] ?? 1);
  const NODE_OPTIONS = '--max-old-space-size=128 --max-semi-space-size=8';
  const { url } = await serveCli(['serve'], { NMM_URL: peer.url, NODE_OPTIONS });
  const gateway = createClient(() => url);

  const rows = JSON.stringify({ result: Array(50_000).fill({ id: 7, name: 'News & Sport' }) });
  expect((await gateway.call('rows')).text === rows).toBe(true);
  expect((await gateway.call('page')).body.result === '<b>'.repeat(1_200_000)).toBe(true);
});
