import type { UpstreamConfig } from '../config/config.js';
import { bindCall, type BoundCall } from '../operations/bind.js';
import type { Operation } from '../operations/operation.js';
import type { RpcCall } from '../xmlrpc/values.js';

/** Whether a route can be tried unasked: it is declared to change nothing, and it needs no input. */
export function needsNoInput({ verb, fields }: Operation): boolean {
  return (
    verb === 'GET' &&
    [...fields.values()].every(({ isOptional, fallback }) => isOptional || fallback !== undefined)
  );
}

export function bindWithoutInput(operation: Operation, { limits }: UpstreamConfig): BoundCall {
  return bindCall(operation, { pathValues: new Map(), query: new Map(), body: undefined }, limits.nesting);
}

/** What to ask a server that declines `system.listMethods`: best a method that it is declared to have. */
export function secondQuestionFor(config: UpstreamConfig): RpcCall {
  const reads = config.operations.filter(({ verb }) => verb === 'GET');
  for (const route of reads.filter(needsNoInput)) {
    try {
      return bindWithoutInput(route, config);
    } catch {
      // It wants one of its optional fields after all.
    }
  }
  return { method: reads[0]?.method ?? 'system.getCapabilities', params: [] };
}
