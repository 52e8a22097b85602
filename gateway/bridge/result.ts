import { adviseOnTagsIn } from '../json/tags.js';
import type { Operation } from '../operations/operation.js';
import { missingPartProblem } from '../operations/result-shape.js';
import { Problem, toProblem } from '../problems/problem.js';
import type { Reply } from '../upstream/reply.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { faultToProblem } from './faults.js';
import { failureInResult, ruleForFault, rulesFor } from './rules.js';
import type { Upstream } from './upstream.js';

/**
 * Awaits a reply and returns its result. Rejects with a Problem if the call failed, if the reply is a fault, or if a
 * fault rule classifies the result as a failure.
 */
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
    // A misspelt type tag, such as {"$date": …}, is sent as a struct. That may be why the call failed.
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
    // The result lacks the part that the rule checks. A caller of /rpc sees the whole result and can judge it, but a
    // declared route would report it as a success.
    if (failure === 'absent' && operation)
      throw missingPartProblem(method, reply.value, rule.at!, '"faults"');
    if (typeof failure === 'object') throw failure;
  }
  return reply.value;
}
