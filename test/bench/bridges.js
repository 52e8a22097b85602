import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort } from '../support/ports.js';
import { startServer } from './processes.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

// As in config/deploy.
export const HEAP_FLAGS = ['--max-old-space-size=128', '--max-semi-space-size=8'];

/**
 * Starts "gateway", "baseline", "floor" or "other" in a process of its own, with its log going to a file.
 * "other" is the gateway of the clone that `upstream.against` names.
 */
export async function startBridge(name, upstream, work) {
  const { reply, concurrency, nodeFlags = [] } = work;
  const port = await freePort();
  const url = `${upstream.origin}/${reply}`;
  const folder = mkdtempSync(join(upstream.folder, 'bridge-'));
  let args = [pathOf(`bridges/${name}.js`)];
  if (name === 'gateway' || name === 'other') {
    const file = join(folder, 'gateway.json');
    const config = {
      listen: { port },
      ...configFor(url, upstream, work),
      ...work.config,
    };
    writeFileSync(file, JSON.stringify(config));
    args = [
      resolve(name === 'other' ? upstream.against : pathOf('../..'), 'dist/cli/main.js'),
      'serve',
      '--config',
      file,
    ];
  }
  const env = {
    NODE_ENV: 'production',
    // The manifests set this beside the heap's size.
    ...(nodeFlags.includes(HEAP_FLAGS[0]) && { MALLOC_MMAP_THRESHOLD_: '262144' }),
    GATEWAY_DATA_DIR: work.isDurable ? join(folder, 'store') : 'none',
    PORT: port,
    UPSTREAM_URL: url,
    CA_FILE: upstream.caFile,
    CONCURRENCY: concurrency,
  };
  const log = openSync(join(folder, 'bridge.log'), 'w');
  const stdio = ['ignore', log, 'inherit', ...(nodeFlags.includes('--expose-gc') ? ['ipc'] : [])];
  const server = await startServer(port, process.execPath, [...nodeFlags, ...args], {
    env,
    stdio,
    cwd: folder,
  });
  closeSync(log);
  async function stop() {
    await server.stop();
    rmSync(folder, { recursive: true });
  }
  return { ...server, stop, folder, url: `http://127.0.0.1:${port}` };
}

function configFor(url, { fingerprint }, { concurrency, routes = [] }) {
  // nginx would answer system.listMethods like any other call.
  const discovery = { enabled: false };
  const tv = {
    url,
    user: 'rpcuser',
    password: 'secret',
    tls: { fingerprint },
    concurrency,
    discovery,
    routes,
  };
  // Small enough for the soak's keys to reach their steady state during its warm-up.
  return { idempotency: { ttlMs: 10_000 }, upstreams: { tv } };
}
