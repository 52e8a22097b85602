import { reachesHidden, withoutHiddenNames } from '../discovery/expose.js';
import { typeParams } from '../discovery/overloads.js';
import { Problem, validationProblem } from '../problems/problem.js';
import type { Json } from '../support/json.js';
import type { Reply } from '../upstream/reply.js';
import type { CallOptions } from '../upstream/client.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { resultOf } from './result.js';
import type { Upstream } from './upstream.js';

/** A call through /rpc: the name of an XML-RPC method and its parameters in JSON, as the caller wrote them. */
export interface RawCall {
  method: string;
  params: Json[];
  /** The JSON Pointer to `params` in the request body, for error messages. */
  pointer: string;
}

/** Creates the problem for a method that is not exposed. It does not reveal whether the method exists. */
export function unknownMethodProblem(method: string): Problem {
  const detail = `No method ${JSON.stringify(method.slice(0, 256))} is exposed. GET /rpc lists the ones that are.`;
  return new Problem('unknown-method', detail);
}

/**
 * Converts a call through /rpc to an XML-RPC call, with the parameter types of the method's discovered signatures.
 * Throws a Problem if a parameter is invalid, or if the call names a method that is not exposed.
 */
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

/** Returns the result of a call through /rpc as `resultOf` does, with hidden methods removed from a list of methods. */
export async function rawResultOf(
  upstream: Upstream,
  call: RpcCall,
  reply: Promise<Reply>,
): Promise<RpcValue> {
  return withoutHiddenNames(call.method, await resultOf(upstream, call, reply), upstream.isExposed);
}

/**
 * Converts and makes a call through /rpc, all within the upstream's timeout. Returns its result, or throws a Problem.
 */
export async function runRawCall(upstream: Upstream, raw: RawCall, options: CallOptions): Promise<RpcValue> {
  const deadline = performance.now() + upstream.config.timeoutMs;
  const call = await bindRawCall(upstream, raw, deadline);
  return rawResultOf(upstream, call, upstream.client.call(call, { ...options, deadline }));
}
