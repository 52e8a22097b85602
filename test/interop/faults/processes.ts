import { expect } from 'vitest';
import { scratchFolder } from '../../support/files.js';
import { freePort } from '../../support/ports.js';
import { serveCli, startProcess } from '../../support/processes.js';

/** A gateway that comes back on the same port, with the same store, after each signal. */
export async function startRestartingGateway(config) {
  const port = await freePort();
  const file = scratchFolder().write('gateway.yaml', config);
  const start = () => serveCli(['serve', '--config', file], { GATEWAY_PORT: String(port) });
  const gateway = {
    port,
    current: await start(),
    async restart(signal) {
      const { child, exited } = gateway.current;
      child.kill(signal);
      // A crash would show as another status, or on standard error.
      expect([await exited, gateway.current.stderr]).toEqual([signal === 'SIGKILL' ? null : 0, '']);
      gateway.current = await start();
    },
  };
  return gateway;
}

/** A Redis that syncs each write, and so loses none when it is killed. */
export async function startRestartingRedis() {
  const port = await freePort();
  const args = `--port ${port} --bind 127.0.0.1 --appendonly yes --appendfsync always --dir ${scratchFolder().path}`;
  async function start() {
    const started = startProcess('redis-server', args.split(' '));
    await started.waitFor(/Ready to accept/);
    return started;
  }
  let current = await start();
  return {
    url: `redis://127.0.0.1:${port}`,
    async restart() {
      current.child.kill('SIGKILL');
      await current.exited;
      current = await start();
    },
  };
}
