import type { UpstreamConfig } from '../config/config.js';
import { bindCall, type BoundCall } from '../operations/bind.js';
import type { Operation } from '../operations/operation.js';
import { isRequired } from '../operations/parameter.js';
import type { RpcCall } from '../xmlrpc/values.js';

/**
 * Builds the call of a route that is safe to use as a probe: a GET route that needs no input. Returns undefined for any
 * other route.
 */
export function bindWithoutInput(operation: Operation, { limits }: UpstreamConfig): BoundCall | undefined {
  if (operation.verb !== 'GET' || [...operation.fields.values()].some(isRequired)) return undefined;
  try {
    return bindCall(operation, { pathValues: new Map(), query: new Map(), body: undefined }, limits.nesting);
  } catch {
    // The route cannot be called without one of its optional fields.
    return undefined;
  }
}

/**
 * Returns the call with which to probe a server that declines `system.listMethods`. It prefers the method of a declared
 * GET route, because the server should have that one.
 */
export function fallbackProbeFor(config: UpstreamConfig): RpcCall {
  const reads = config.operations.filter(({ verb }) => verb === 'GET');
  const [call] = reads.flatMap((route) => bindWithoutInput(route, config) ?? []);
  return call ?? { method: reads[0]?.method ?? 'system.getCapabilities', params: [] };
}
