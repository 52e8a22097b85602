import { type Problem, toProblem } from '../problems/problem.js';
import type { RpcCall } from '../xmlrpc/values.js';
import { isDeclined } from './declined.js';
import type { Client } from './client.js';

/** For this long, the result of the last call or probe stands in for a new probe. */
export const HEALTH_MAX_AGE_MS = 1000;
const PROBE_TIMEOUT_MS = 2000;

/** The call that probes an upstream. Any reply to it, even a fault, shows that the server works. */
export const LIST_METHODS: RpcCall = { method: 'system.listMethods', params: [] };

/**
 * Creates a function that reports whether an upstream is reachable. It probes only if no call has ended in the last
 * second, and concurrent checks share one probe. So however often the public /readyz is requested, it causes at most
 * one probe a second. If the server declines that probe (see `isDeclined`), the call from `fallbackProbe` follows it.
 */
export function createReachability(client: Client, fallbackProbe: () => RpcCall): () => Promise<boolean> {
  const { health } = client;
  let running: Promise<unknown> | undefined;
  let declinedAt = -Infinity;

  async function probe(): Promise<void> {
    const options = { isProbe: true, isBackground: true, deadline: performance.now() + PROBE_TIMEOUT_MS };
    const tryCall = (call: RpcCall): Promise<Problem | undefined> =>
      client.call(call, options).then(() => undefined, toProblem);
    if (!isDeclined(await tryCall(LIST_METHODS))) return;
    await tryCall(fallbackProbe());
    declinedAt = performance.now();
  }

  return async () => {
    // The server may have declined only discovery's probe, so that failure is not taken as a recent check.
    const knownAt = isDeclined(health.problem) ? declinedAt : Math.max(declinedAt, health.checkedAt);
    if (performance.now() - knownAt > HEALTH_MAX_AGE_MS) {
      running ??= probe().finally(() => (running = undefined));
      await running;
    }
    return health.state === 'up';
  };
}
