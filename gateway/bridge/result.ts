import { adviseOnTagsIn } from '../json/tags.js';
import type { Operation } from '../operations/operation.js';
import { missingPartProblem } from '../operations/result-shape.js';
import { Problem, toProblem } from '../problems/problem.js';
import type { Reply } from '../upstream/reply.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { faultToProblem } from './faults.js';
import { failureInResult, ruleForFault, rulesFor } from './rules.js';
import type { Upstream } from './upstream.js';

/** Gives a call's result. Rejects with a Problem for a fault too, and for a result that a rule calls a failure. */
export async function resultOf(
  upstream: Upstream,
  call: RpcCall,
  reply: Promise<Reply>,
  operation?: Operation,
): Promise<RpcValue> {
  try {
    return applyRules(upstream, call, await reply, operation);
  } catch (thrown) {
    const problem = toProblem(thrown);
    const { code, message, extras } = problem;
    // A tag that we do not know goes out as a struct, which may be why the upstream refused the call or broke on it.
    const advice = (extras.fault || code === 'upstream-http-status') && adviseOnTagsIn(call.params);
    throw advice ? new Problem(code, message + advice, extras) : problem;
  }
}

function applyRules(upstream: Upstream, call: RpcCall, reply: Reply, operation?: Operation): RpcValue {
  const { method } = call;
  const rules = rulesFor(method, operation?.faults ?? [], upstream.config);
  if (reply.fault) {
    const { state, methods } = upstream.discovery.inventory;
    const info = methods.get(method);
    throw faultToProblem(reply.fault, {
      call,
      rule: ruleForFault(rules, reply),
      isDeclared: operation !== undefined,
      info,
      otherNames: state === 'ready' && !info ? upstream.exposedMethods().map(({ name }) => name) : undefined,
    });
  }
  for (const rule of rules) {
    const failure = failureInResult(rule, method, reply);
    // A caller of /rpc sees the whole result, and can judge it. A route would pass it off as a success.
    if (failure === 'absent' && operation)
      throw missingPartProblem(method, reply.value, rule.at!, '"faults"');
    if (typeof failure === 'object') throw failure;
  }
  return reply.value;
}
