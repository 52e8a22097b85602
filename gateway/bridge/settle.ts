import type { Operation } from '../operations/operation.js';
import { missingPartProblem } from '../operations/result-shape.js';
import type { Reply } from '../upstream/reply.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import { faultToProblem } from './faults.js';
import { failureInResult, ruleForFault, rulesFor } from './rules.js';
import type { Target } from './target.js';

/** Gives a reply's result. Throws a Problem for a fault, and for a result that a rule calls a failure. */
export function settleReply(target: Target, call: RpcCall, reply: Reply, operation?: Operation): RpcValue {
  const { method } = call;
  const rules = rulesFor(method, operation?.faults ?? [], target.config);
  if (reply.fault) {
    const { state, methods } = target.discovery.inventory;
    const info = methods.get(method);
    throw faultToProblem(reply.fault, {
      call,
      rule: ruleForFault(rules, reply),
      isDeclared: operation !== undefined,
      info,
      otherNames: state === 'ready' && !info ? target.exposedMethods().map(({ name }) => name) : undefined,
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
