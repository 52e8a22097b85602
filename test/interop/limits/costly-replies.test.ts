import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COSTLY_REPLIES, withHead } from '../../support/costly-replies.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { QUIET } from '../../support/gateway.js';
import { replyXml, startPeer } from '../../support/peer.js';
import { runProcess, serveCli } from '../../support/processes.js';
import { startRawPeer } from '../../support/raw-peer.js';
import { MEMORY_VARIABLES } from './manifests.js';

const MIB = 2 ** 20;

async function serve(url, settings = {}) {
  const tv = {
    url,
    profile: 'none',
    fallbackCharset: 'windows-1252',
    timeoutMs: 60_000,
    ...QUIET,
    ...settings,
  };
  const gateway = await serveCli(
    ['serve', '--config', scratchFolder().write('g.yaml', { upstreams: { tv } })],
    MEMORY_VARIABLES,
  );
  const peakMib = () =>
    /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${gateway.child.pid}/status`, 'utf8'))[1] / 1024;
  return { gateway, peakMib };
}

test('the costliest replies within the limits are read or refused in the manifests’ memory', async () => {
  let reply;
  const { gateway, peakMib } = await serve((await startRawPeer((socket) => socket.end(reply))).url);
  async function call(name) {
    const response = await fetch(`${gateway.url}/rpc/m`, {
      method: 'POST',
      headers: { 'accept-encoding': 'identity' },
    }).catch(() => expect.fail(name));
    if (response.ok) await response.body.pipeTo(new WritableStream());
    else
      expect((await response.json()).code, name).toMatch(/^(unreadable-reply|upstream-(auth|http-status))$/);
    expect(peakMib(), name).toBeLessThan(384);
    return response.status;
  }
  for (const [name, make] of Object.entries(COSTLY_REPLIES)) {
    reply = make(32 * MIB);
    if ((await call(name)) === 200 || !/Latin-1|charset|reference|quotes|UTF/.test(name)) continue;
    // Just under where such text is refused.
    reply = make(12 * MIB);
    await call(name);
  }
  reply = COSTLY_REPLIES['one text'](32 * MIB);
  expect(await Promise.all(Array(4).fill('four at once').map(call))).toEqual([200, 200, 200, 200]);
}, 600_000);

test.each(['http', 'scgi'])(
  '32 long replies at once fit the manifests’ memory, over %s',
  async (scheme) => {
    const reply = COSTLY_REPLIES['one text'](12 * MIB);
    const peer = await startRawPeer((socket) => socket.end(reply));
    const { gateway, peakMib } = await serve(peer.url.replace('http', scheme), { concurrency: 32 });
    const call = async () => (await gateway.call('m')).body.result.length;
    expect(await Promise.all(Array.from({ length: 32 }, call))).toEqual(Array(32).fill(12 * MIB - 500));
    expect(peakMib()).toBeLessThan(384);
  },
  120_000,
);

test('a long reply that stalls holds up only its upstream’s other long ones, which say so', async () => {
  const long = COSTLY_REPLIES['one text'](20 * MIB);
  let socketOfStalled;
  const peer = await startRawPeer((socket, { body }) => {
    if (body.includes('stall')) socket.write(long.subarray(0, -100), () => (socketOfStalled = socket));
    else socket.write(body.includes('long') ? long : withHead(Buffer.from(replyXml('<int>1</int>'))));
  });
  const routes = [{ route: 'POST /hasty', call: 'long', timeoutMs: 1000 }];
  const { gateway } = await serve(peer.url, { routes });
  const stalling = gateway.call('stall');
  await expect.poll(() => socketOfStalled, { timeout: 20_000 }).toBeDefined();

  const patient = gateway.call('long');
  expect((await gateway.call('short')).body.result).toBe(1);
  const problem = await (await fetch(`${gateway.url}/hasty`, { method: 'POST' })).json();
  expect(problem).toMatchObject({ code: 'overloaded', outcome: 'unknown' });
  expect(problem.detail).toContain('limits.memoryBytes');

  socketOfStalled.destroy();
  expect((await stalling).body.code).toBe('upstream-connection-lost');
  expect((await patient).body.result.length).toBe(20 * MIB - 500);
}, 120_000);

test('20 MB of base64 go each way in the manifests’ memory', async () => {
  const file = randomBytes(20_000_000);
  const base64 = file.toString('base64');
  const reply = withHead(Buffer.from(replyXml(`<base64>${base64.replace(/.{76}/g, '$&\n')}</base64>`)));
  const peer = await startPeer(({ xml }) => (xml.includes(base64) ? 1 : (res) => res.socket.end(reply)));
  const params = [{ name: 'file', type: 'base64', in: 'content' }];
  const { gateway, peakMib } = await serve(peer.url, {
    routes: [
      { route: 'POST /file', call: 'put', params, requestBytes: 20 * MIB },
      { route: 'GET /file', call: 'get', result: { type: 'base64', contentType: 'application/pdf' } },
    ],
  });
  expect(await (await fetch(`${gateway.url}/file`, { method: 'POST', body: file })).json()).toBe(1);
  expect(file.equals(Buffer.from(await (await fetch(`${gateway.url}/file`)).arrayBuffer()))).toBe(true);
  expect((await gateway.call('get')).body.result === base64).toBe(true);
  expect(peakMib()).toBeLessThan(384);
}, 120_000);

test('mutated replies are read or refused, each in time and memory', async () => {
  const fuzzer = projectPath('test/interop/limits/fuzz-replies.js');
  const { status, stdout, stderr } = await runProcess(process.execPath, [fuzzer, '1', '5000'], {
    env: MEMORY_VARIABLES,
  });
  expect([status, stderr]).toEqual([0, '']);
  const { read, refused } = JSON.parse(stdout);
  expect(Math.min(read, refused)).toBeGreaterThan(500);
}, 120_000);
