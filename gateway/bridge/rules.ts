import type { UpstreamConfig } from '../config/config.js';
import { type FaultRule, faultInResult, matchesFault } from '../operations/fault-rules.js';
import type { Problem } from '../problems/problem.js';
import { redactFault, type Reply } from '../upstream/reply.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { describeFault, ruleToProblem } from './faults.js';

/** The problem, if a rule of the upstream, or of a route that calls this method, takes the reply for a refused login. */
export function findRefusedLogin(config: UpstreamConfig, method: string, reply: Reply): Problem | undefined {
  const own = config.operations.flatMap((operation) => (operation.method === method ? operation.faults : []));
  const rules = rulesFor(method, own, config);
  if (!rules.some(({ refusedLogin }) => refusedLogin)) return undefined;
  if (reply.fault) {
    const rule = ruleForFault(rules, reply);
    return rule?.refusedLogin
      ? ruleToProblem(rule, reply.fault, describeFault(method, reply.fault))
      : undefined;
  }
  for (const rule of rules) {
    const failure = failureInResult(rule, method, reply);
    if (typeof failure === 'object') return rule.refusedLogin ? failure : undefined;
  }
  return undefined;
}

export function rulesFor(method: string, own: FaultRule[], { faults }: UpstreamConfig): FaultRule[] {
  // The results of system.* are the same on every server, whatever its own methods wrap theirs in.
  return [...own, ...(method.startsWith('system.') ? faults.filter(({ at }) => at === undefined) : faults)];
}

export function ruleForFault(rules: FaultRule[], { origin }: Reply): FaultRule | undefined {
  return rules.find((rule) => rule.at === undefined && matchesFault(rule, origin.fault!));
}

export function failureInResult(
  rule: FaultRule,
  method: string,
  { value, origin }: Reply & { value: RpcValue },
): Problem | 'absent' | undefined {
  const found = faultInResult(rule, value);
  if (typeof found !== 'object') return found;
  // With a `fault`, the problem says that the method ran, so its Idempotency-Key is spent.
  const fault = redactFault(found, origin.redact);
  return ruleToProblem(rule, fault, describeFault(method, fault));
}
