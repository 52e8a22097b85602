import { projectPath } from '../../support/files.js';
import { startProcess } from '../../support/processes.js';

/** Python's server with the one documented method. `created` gives the parameters of each stream. */
export async function startAppliance(port, host = '127.0.0.1') {
  const started = startProcess('python3', [
    projectPath('test/interop/servers/one-method-server.py'),
    String(port),
    host,
  ]);
  await started.waitFor(/ready/);
  return Object.assign(started, {
    created: () =>
      started.stdout
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
  });
}

export async function kill({ child, exited }) {
  child.kill('SIGKILL');
  await exited;
}
