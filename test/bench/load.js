import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const SCRIPT = fileURLToPath(new URL('load.lua', import.meta.url));

/** Runs wrk against a bridge. Throws if any request fails, as a fast failure would count as speed. */
export async function applyLoad(bridge, { path, body, concurrency, isMixed, isEachNew }, seconds) {
  const options = ['-t1', `-c${concurrency}`, `-d${seconds}s`, '--timeout=60s', `--script=${SCRIPT}`];
  const env = {
    ...process.env,
    BODY: JSON.stringify(body),
    KEY_PREFIX: isMixed ? String(Date.now()) : '',
    HOST_PREFIX: isEachNew ? `tv-${Date.now()}` : '',
  };
  const cpuBefore = bridge.cpuMs();
  const { stdout } = await promisify(execFile)('wrk', [...options, bridge.url + path], { env });
  const { calls, microseconds, p99, failures } = JSON.parse(/^\{.*/m.exec(stdout)[0]);
  if (failures > 0) throw new Error(`${failures} requests failed:\n${stdout}`);
  return {
    calls,
    callsPerSecond: (calls / microseconds) * 1e6,
    cpuMsPerCall: (bridge.cpuMs() - cpuBefore) / calls,
    p99Ms: p99 / 1000,
    peakMib: bridge.peakMib(),
  };
}
