import { expect } from 'vitest';
import { createClient } from '../../../support/client.js';
import { scratchFolder } from '../../../support/files.js';
import { QUIET } from '../../../support/gateway.js';
import { freePort } from '../../../support/ports.js';
import { serveCli } from '../../../support/processes.js';

const ROUTES = [
  { route: 'DELETE /streams/{id}', call: 'test_remove', params: [{ name: 'id', type: 'int' }] },
  { route: 'POST /ping', call: 'test_ping' },
];

/** A `serve` process in front of the model's appliances, which can be killed, or reloaded with their other addresses. */
export async function startReplica(store, appliances) {
  const [port, folder] = [await freePort(), scratchFolder()];
  const replica = { ...createClient(() => `http://127.0.0.1:${port}`), address: 0, move, kill, takeLog };
  const upstream = ({ urls }) => ({
    url: urls[replica.address],
    ...QUIET,
    timeoutMs: 5000,
    concurrency: 2,
    breaker: { failures: 1000 },
    routes: ROUTES,
  });
  const write = () =>
    folder.write('gateway.yaml', {
      store,
      listen: { port },
      log: { level: 'info' },
      upstreams: Object.fromEntries(Object.entries(appliances).map(([name, each]) => [name, upstream(each)])),
    });
  const start = () => serveCli(['serve', '--config', write()], { GATEWAY_PORT: String(port) });
  let current = await start();

  function move() {
    replica.address = 1 - replica.address;
    write();
    return replica.post('/admin/reload');
  }
  async function kill() {
    current.child.kill('SIGKILL');
    expect([await current.exited, current.stderr]).toEqual([null, '']);
    current = await start();
  }
  /** What it has logged since the last time. */
  function takeLog() {
    const log = current.stdout;
    current.stdout = '';
    return log;
  }
  return replica;
}
