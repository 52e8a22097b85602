import { reachesHidden, withoutHiddenNames } from '../discovery/expose.js';
import { typeParams } from '../discovery/overloads.js';
import { Problem, validationProblem } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import type { Reply } from '../upstream/reply.js';
import type { CallOptions } from '../upstream/client.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { resultOf } from './result.js';
import type { Upstream } from './upstream.js';

/** A call by the method's own name, as the caller wrote it. */
export interface RawCall {
  method: string;
  params: Json[];
  /** Where `params` is in the request. */
  pointer: string;
}

/** The same answer as for a method that does not exist, which keeps a hidden one unseen. */
export function unknownMethodProblem(method: string): Problem {
  const detail = `No method ${JSON.stringify(method.slice(0, 256))} is exposed. GET /rpc lists the ones that are.`;
  return new Problem('unknown-method', detail);
}

export async function bindRawCall(upstream: Upstream, raw: RawCall, deadline: number): Promise<RpcCall> {
  const { method, params, pointer } = raw;
  if (!upstream.isExposed(method)) throw unknownMethodProblem(method);
  const signatures = params.length > 0 ? await upstream.discovery.signaturesOf(method, deadline) : [];
  const { values, errors } = typeParams(params, signatures, pointer, upstream.config.limits.nesting);
  if (errors.length > 0) throw validationProblem(errors);

  const call = { method, params: values };
  if (reachesHidden(call, upstream.isExposed)) {
    throw new Problem(
      'unknown-method',
      `The parameters of ${method} must name only exposed methods: see GET /rpc.`,
    );
  }
  return call;
}

export async function rawResultOf(
  upstream: Upstream,
  call: RpcCall,
  reply: Promise<Reply>,
): Promise<RpcValue> {
  return withoutHiddenNames(call.method, await resultOf(upstream, call, reply), upstream.isExposed);
}

export async function runRawCall(upstream: Upstream, raw: RawCall, options: CallOptions): Promise<RpcValue> {
  const deadline = performance.now() + upstream.config.timeoutMs;
  const call = await bindRawCall(upstream, raw, deadline);
  return rawResultOf(upstream, call, upstream.client.call(call, { ...options, deadline }));
}
