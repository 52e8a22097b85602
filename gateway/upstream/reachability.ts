import type { Upstream } from './upstream.js';

const FRESH_MS = 1000;
const PROBE_TIMEOUT_MS = 2000;

/**
 * Tells whether an upstream answers. Recent traffic is proof enough, and askers share one probe,
 * so however often the public /readyz is hit, the upstream gets at most a call a second from it.
 */
export function createReachability(upstream: Upstream): () => Promise<boolean> {
  let probe: Promise<unknown> | undefined;
  return async () => {
    if (performance.now() - upstream.health.checkedAt > FRESH_MS) {
      // A server that lacks this method answers with a fault, which serves as well.
      const options = { isProbe: true, isBackground: true, deadline: performance.now() + PROBE_TIMEOUT_MS };
      probe ??= upstream
        .call({ method: 'system.listMethods', params: [] }, options)
        .catch(() => undefined)
        .finally(() => (probe = undefined));
      await probe;
    }
    return upstream.health.state === 'up';
  };
}
