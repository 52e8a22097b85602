import { type Problem, toProblem } from '../problems/problem.js';
import type { RpcCall } from '../xmlrpc/values.js';
import { isDeclined } from './declined.js';
import type { Client } from './client.js';

const FRESH_MS = 1000;
const PROBE_TIMEOUT_MS = 2000;

/** Any reply to it, a fault included, shows that the server works. */
export const LIST_METHODS: RpcCall = { method: 'system.listMethods', params: [] };

/**
 * Tells whether an upstream answers. Recent traffic is proof enough, and askers share one probe, so however often
 * the public /readyz is hit, the upstream gets at most a call a second from it, and another if it declines that.
 */
export function createReachability(client: Client, secondQuestion: () => RpcCall): () => Promise<boolean> {
  const { health } = client;
  let running: Promise<unknown> | undefined;
  let declinedAt = -Infinity;

  async function probe(): Promise<void> {
    const options = { isProbe: true, isBackground: true, deadline: performance.now() + PROBE_TIMEOUT_MS };
    const ask = (question: RpcCall): Promise<Problem | undefined> =>
      client.call(question, options).then(() => undefined, toProblem);
    if (!isDeclined(await ask(LIST_METHODS))) return;
    await ask(secondQuestion());
    declinedAt = performance.now();
  }

  return async () => {
    // What was declined may have been discovery's question alone.
    const knownAt = isDeclined(health.problem) ? declinedAt : Math.max(declinedAt, health.checkedAt);
    if (performance.now() - knownAt > FRESH_MS)
      await (running ??= probe().finally(() => (running = undefined)));
    return health.state === 'up';
  };
}
