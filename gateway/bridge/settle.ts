import { type FaultRule, faultInResult } from '../operations/fault-rules.js';
import type { Operation } from '../operations/operation.js';
import { missingPartProblem } from '../operations/result-shape.js';
import { withoutCredentials } from '../upstream/secrets.js';
import type { RpcCall, RpcFault, RpcReply, RpcValue } from '../xmlrpc/values.js';
import { describeFault, faultToProblem, ruleToProblem } from './faults.js';
import type { Target } from './target.js';

/** Gives a reply's result. Throws a Problem for a fault, and for a result that a rule calls a failure. */
export function settleReply(target: Target, call: RpcCall, reply: RpcReply, operation?: Operation): RpcValue {
  const { faults } = target.config;
  const { method } = call;
  if (reply.fault) {
    const { state, methods } = target.discovery.inventory;
    const info = methods.get(method);
    throw faultToProblem(withoutSecrets(reply.fault, target, operation), {
      call,
      rules: [...(operation?.faults ?? []), ...faults],
      isDeclared: operation !== undefined,
      info,
      otherNames: state === 'ready' && !info ? target.exposedMethods().map(({ name }) => name) : undefined,
    });
  }
  if (operation) for (const rule of operation.faults) judge(rule, method, reply.value, target, operation);
  for (const rule of faults) {
    // The results of system.* are the same on every server, whatever its own methods wrap theirs in.
    if (rule.at !== undefined && !method.startsWith('system.'))
      judge(rule, method, reply.value, target, operation);
  }
  return reply.value;
}

function judge(
  rule: FaultRule,
  method: string,
  result: RpcValue,
  target: Target,
  operation?: Operation,
): void {
  const found = faultInResult(rule, result);
  if (found === 'absent') {
    // A caller of /rpc sees the whole result, and can judge it. A route would pass it off as a success.
    if (operation) throw missingPartProblem(method, result, rule.at!, '"faults"');
  } else if (found) {
    // With a `fault`, the problem says that the method ran, so its Idempotency-Key is spent.
    const fault = withoutSecrets(found, target, operation);
    throw ruleToProblem(rule, fault, describeFault(method, fault));
  }
}

/** Some servers quote the call in their complaint. */
function withoutSecrets({ code, string }: RpcFault, { config }: Target, operation?: Operation): RpcFault {
  return { code, string: withoutCredentials(string, config, operation?.secrets) };
}
