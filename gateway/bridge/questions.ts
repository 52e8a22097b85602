import type { UpstreamConfig } from '../config/config.js';
import { bindCall, type BoundCall } from '../operations/bind.js';
import type { Operation } from '../operations/operation.js';
import { isRequired } from '../operations/parameter.js';
import type { RpcCall } from '../xmlrpc/values.js';

/** The call of a route that can be tried unasked: it is declared to change nothing, and it needs no input. */
export function bindWithoutInput(operation: Operation, { limits }: UpstreamConfig): BoundCall | undefined {
  if (operation.verb !== 'GET' || [...operation.fields.values()].some(isRequired)) return undefined;
  try {
    return bindCall(operation, { pathValues: new Map(), query: new Map(), body: undefined }, limits.nesting);
  } catch {
    // It wants one of its optional fields after all.
    return undefined;
  }
}

/** What to ask a server that declines `system.listMethods`: best a method that it is declared to have. */
export function secondQuestionFor(config: UpstreamConfig): RpcCall {
  const reads = config.operations.filter(({ verb }) => verb === 'GET');
  const [call] = reads.flatMap((route) => bindWithoutInput(route, config) ?? []);
  return call ?? { method: reads[0]?.method ?? 'system.getCapabilities', params: [] };
}
