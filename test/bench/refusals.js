import assert from 'node:assert';
import { once } from 'node:events';
import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { HEAP_FLAGS, startBridge } from './bridges.js';
import { atMost, printTable } from './report.js';
import { replyXml } from './workload.js';

const MIB = 2 ** 20;
const GZIP = { 'content-encoding': 'gzip' };

// With more, the gateway would turn some away unread (limits.bufferedBytes).
const AT_ONCE = 16;

/** Sends each kind of excess to a gateway with the default limits. */
export async function refusals({ upstream }) {
  const spaces = Buffer.alloc(MIB, ' ');
  const bomb = Buffer.concat(Array(1000).fill(gzipSync(spaces, { level: 9 }))).subarray(0, MIB);
  const replies = {
    bomb: (res) => res.writeHead(200, GZIP).end(bomb),
    endless: (res) => res.on('drain', () => res.write(spaces)).write(spaces),
    deep: (res) => res.end(replyXml('<array><data><value>'.repeat(500_000))),
  };
  const server = http.createServer((req, res) =>
    req.on('data', (call) => replies[/Name>(\w+)/.exec(call)[1]](res)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const cases = [
    ['a request of 8 MiB', 413, '/streams', { body: Buffer.alloc(8 * MIB, ' ') }],
    ['a gzip bomb as request', 413, '/streams', { body: bomb, headers: GZIP }],
    ['JSON nested 500,000 deep', 422, '/streams', { body: '['.repeat(500_000) + ']'.repeat(500_000) }],
    ['a gzip bomb as reply', 502, '/rpc/bomb'],
    ['an endless reply', 502, '/rpc/endless'],
    ['XML nested 500,000 deep', 502, '/rpc/deep'],
  ];

  const rows = [];
  for (const [title, status, path, { body, headers } = {}] of cases) {
    const work = { reply: 'RPC2', concurrency: 4, nodeFlags: HEAP_FLAGS };
    const bridge = await startBridge('gateway', { folder: upstream.folder, origin }, work);
    const request = { method: 'POST', body, headers: { 'content-type': 'application/json', ...headers } };
    const start = performance.now();
    const send = async () => assert.equal((await fetch(bridge.url + path, request)).status, status);
    await Promise.all(Array.from({ length: AT_ONCE }, send));
    rows.push([title, (performance.now() - start) / AT_ONCE, bridge.peakMib()]);
    await bridge.stop();
  }
  server.close().closeAllConnections();
  printTable([`refusing ${AT_ONCE} at once`, 'ms for each', 'peak MiB'], rows);
  return [atMost('refusals: peak MiB', Math.max(...rows.map((row) => row[2])), 256)];
}
