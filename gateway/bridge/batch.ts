import type { Inventory } from '../discovery/discovery.js';
import type { MulticallStyle } from '../discovery/introspection.js';
import { Problem, toProblem } from '../problems/problem.js';
import { type Reply, toReply } from '../upstream/reply.js';
import type { CallOptions } from '../upstream/client.js';
import { valueToFault } from '../xmlrpc/structs.js';
import { findExtension, type RpcCall, type RpcReply, type RpcValue } from '../xmlrpc/values.js';
import { METHOD_NOT_FOUND, PARSE_ERROR } from './faults.js';
import { bindRawCall, type RawCall, rawResultOf } from './raw-call.js';
import type { Upstream } from './upstream.js';

/**
 * Runs a batch of /rpc calls, as one `system.multicall` where that is safe, and otherwise one by one. Returns a result
 * or a problem for each call, in order. A failure never stops the calls after it.
 */
export async function runBatch(
  upstream: Upstream,
  raws: RawCall[],
  options: CallOptions,
): Promise<(RpcValue | Problem)[]> {
  const deadline = performance.now() + upstream.config.timeoutMs;
  const bound: (RpcCall | Problem)[] = [];
  for (const raw of raws) bound.push(await bindRawCall(upstream, raw, deadline).catch(toProblem));
  const calls = bound.filter((entry): entry is RpcCall => !(entry instanceof Problem));

  const isCombinable = upstream.config.multicall && isSafeToCombine(calls, upstream.discovery.inventory);
  const combined = isCombinable ? await sendCombined(upstream, calls, options) : undefined;

  async function replyTo(call: RpcCall): Promise<Reply> {
    const reply = combined?.shift() ?? (await upstream.client.call(call, options));
    if (reply instanceof Problem) throw reply;
    return reply;
  }

  const results: (RpcValue | Problem)[] = [];
  for (const call of bound) {
    if (call instanceof Problem) results.push(call);
    else results.push(await rawResultOf(upstream, call, replyTo(call)).catch(toProblem));
  }
  return results;
}

function isSafeToCombine(calls: RpcCall[], { multicall, methods }: Inventory): boolean {
  if (multicall === 'none' || calls.length < 2) return false;
  return calls.every(({ method, params }) => {
    // Servers refuse a multicall within a multicall, and one value that they cannot parse fails them all.
    if (method === 'system.multicall' || findExtension(params)) return false;
    if (multicall === 'wrapped') return true;
    // This server does not wrap each result in an array, so a result that is a struct could be mistaken for a fault.
    const signatures = methods.get(method)?.signatures ?? [];
    return signatures.length > 0 && signatures.every(({ result }) => result !== 'struct' && result !== 'any');
  });
}

/**
 * Sends the calls as one `system.multicall`, and returns a reply or a problem for each. Returns undefined only if none
 * of them can have run, in which case they may be sent one by one.
 */
async function sendCombined(
  upstream: Upstream,
  calls: RpcCall[],
  options: CallOptions,
): Promise<(Reply | Problem)[] | undefined> {
  const style = upstream.discovery.inventory.multicall;
  const entries = calls.map(
    ({ method, params }) =>
      new Map<string, RpcValue>([
        ['methodName', method],
        ['params', params],
      ]),
  );
  const reply = await upstream.client
    .call({ method: 'system.multicall', params: [entries] }, options)
    .catch(toProblem);
  // One value that the dialect cannot carry must fail only its own call.
  if (reply instanceof Problem && reply.code === 'unsupported-value' && !reply.mayHaveActed) return undefined;
  if (reply instanceof Problem) return calls.map(() => reply);
  if (reply.fault?.code === METHOD_NOT_FOUND || reply.fault?.code === PARSE_ERROR) return undefined;
  if (!reply.fault && Array.isArray(reply.value) && reply.value.length === calls.length) {
    return reply.value.map((entry) => toReply(readEntry(entry, style), reply.origin.redact));
  }
  const problem = new Problem(
    reply.fault ? 'upstream-protocol-fault' : 'unreadable-reply',
    'system.multicall did not return one result for each call, and any of them may have run. ' +
      'Set "multicall: false" on this upstream to send batches call by call.',
    { outcome: 'unknown', fault: reply.fault },
  );
  return calls.map(() => problem);
}

function readEntry(entry: RpcValue, style: MulticallStyle): RpcReply {
  if (style === 'wrapped' && Array.isArray(entry) && entry.length === 1) return { value: entry[0]! };
  const fault = valueToFault(entry);
  return fault ? { fault } : { value: entry };
}
