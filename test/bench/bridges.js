import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startServer } from './processes.js';
import { freePort } from '../support/ports.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

/** Starts "gateway", "baseline" or "floor" in a process of its own, with its log going to a file. */
export async function startBridge(name, upstream, { reply, concurrency, routes = [], nodeFlags = [] }) {
  const port = await freePort();
  const url = `${upstream.origin}/${reply}`;
  let args = [pathOf(`bridges/${name}.js`)];
  if (name === 'gateway') {
    const file = join(upstream.folder, `gateway-${port}.json`);
    const tls = { fingerprint: upstream.fingerprint };
    // nginx would answer system.listMethods like any other call.
    const discovery = { enabled: false };
    const tv = { url, user: 'rpcuser', password: 'secret', tls, concurrency, discovery, routes };
    // Small enough for the soak's keys to reach their steady state during its warm-up.
    const idempotency = { ttlMs: 10_000 };
    writeFileSync(file, JSON.stringify({ listen: { port }, idempotency, upstreams: { tv } }));
    args = [pathOf('../../dist/cli/main.js'), 'serve', '--config', file];
  }
  const env = {
    NODE_ENV: 'production',
    PORT: port,
    UPSTREAM_URL: url,
    CA_FILE: upstream.caFile,
    CONCURRENCY: concurrency,
  };
  const log = openSync(join(upstream.folder, 'bridge.log'), 'w');
  const stdio = ['ignore', log, 'inherit', ...(nodeFlags.includes('--expose-gc') ? ['ipc'] : [])];
  const server = await startServer(port, process.execPath, [...nodeFlags, ...args], { env, stdio });
  closeSync(log);
  return { ...server, url: `http://127.0.0.1:${port}` };
}
