import assert from 'node:assert';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startGateway, startSimulator } from '../../dist/index.js';
import { atMost, printTable } from './report.js';

/** /openapi.json for fleets of simulated TVCasters, once discovery has ended. */
export async function document({ upstream }) {
  const simulator = await startSimulator();
  const { NMM_USER: user, NMM_PASSWORD: password, NMM_TLS_FINGERPRINT: fingerprint } = simulator.env;
  const rows = [];
  for (const count of [5, 50]) {
    const upstreams = Array.from({ length: count }, (_, at) => [
      `tv${at}`,
      { url: simulator.url, user, password, tls: { fingerprint } },
    ]);
    const file = join(upstream.folder, 'fleet.json');
    writeFileSync(file, JSON.stringify({ upstreams: Object.fromEntries(upstreams) }));
    const gateway = await startGateway({ file, env: { GATEWAY_PORT: '0', LOG_LEVEL: 'silent' } });
    const states = async () => (await (await fetch(`${gateway.url}/upstreams`)).json()).upstreams;
    while ((await states()).some(({ discovery }) => discovery !== 'ready')) await sleep(100);

    const ask = async (status, headers) => {
      const start = performance.now();
      const response = await fetch(`${gateway.url}/openapi.json`, { headers });
      const { byteLength } = await response.arrayBuffer();
      assert.equal(response.status, status);
      return { ms: performance.now() - start, byteLength, etag: response.headers.get('etag') };
    };
    const [first, again] = [await ask(200), await ask(200)];
    const unchanged = await ask(304, { 'if-none-match': first.etag });
    rows.push([count, first.byteLength / 1000, first.ms, again.ms, unchanged.ms]);
    await gateway.close();
  }
  await simulator.close();
  printTable(['upstreams', 'kB', 'first request, ms', 'again, ms', '304, ms'], rows);
  return [atMost('/openapi.json for 50 upstreams: size, against 5', rows[1][1] / rows[0][1], 2)];
}
