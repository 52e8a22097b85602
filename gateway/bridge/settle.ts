import { type FaultRule, faultInResult } from '../operations/fault-rules.js';
import type { Operation } from '../operations/operation.js';
import { missingPartProblem } from '../operations/result-shape.js';
import { withoutCredentials } from '../upstream/read-reply.js';
import type { RpcCall, RpcReply, RpcValue } from '../xmlrpc/values.js';
import { describeFault, faultToProblem, ruleToProblem } from './faults.js';
import type { Target } from './target.js';

/** Gives a reply's result. Throws a Problem for a fault, and for a result that a rule calls a failure. */
export function settleReply(target: Target, call: RpcCall, reply: RpcReply, operation?: Operation): RpcValue {
  const { config } = target;
  const { method } = call;
  if (reply.fault) {
    const { state, methods } = target.discovery.inventory;
    const info = methods.get(method);
    throw faultToProblem(reply.fault, {
      call,
      rules: [...(operation?.faults ?? []), ...config.faults],
      isDeclared: operation !== undefined,
      info,
      otherNames: state === 'ready' && !info ? target.exposedMethods().map(({ name }) => name) : undefined,
    });
  }
  if (operation) for (const rule of operation.faults) judge(rule, method, reply.value, target, true);
  for (const rule of config.faults) {
    // The results of system.* are the same on every server, whatever its own methods wrap theirs in.
    if (rule.at !== undefined && !method.startsWith('system.'))
      judge(rule, method, reply.value, target, operation !== undefined);
  }
  return reply.value;
}

function judge(
  rule: FaultRule,
  method: string,
  result: RpcValue,
  { config }: Target,
  isDeclared: boolean,
): void {
  const found = faultInResult(rule, result);
  if (found === 'absent') {
    // A caller of /rpc sees the whole result, and can judge it. A route would pass it off as a success.
    if (isDeclared) throw missingPartProblem(method, result, rule.at!, '"faults"');
  } else if (found) {
    // With a `fault`, the problem says that the method ran, so its Idempotency-Key is spent.
    const fault = { ...found, string: withoutCredentials(found.string, config) };
    throw ruleToProblem(rule, fault, describeFault(method, fault));
  }
}
