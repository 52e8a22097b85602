import type { UpstreamConfig } from '../config/config.js';
import { type FaultRule, faultInResult, matchesFault } from '../operations/fault-rules.js';
import type { Problem } from '../problems/problem.js';
import { redactFault, type Reply } from '../upstream/reply.js';
import type { RpcValue } from '../xmlrpc/values.js';
import { describeFault, ruleToProblem } from './faults.js';

/**
 * Returns a problem if a fault rule classifies the reply as a refused login. It checks the rules of the upstream, and
 * those of every route that calls this method.
 */
export function findRefusedLogin(config: UpstreamConfig, method: string, reply: Reply): Problem | undefined {
  const routeRules = config.operations.flatMap((operation) =>
    operation.method === method ? operation.faults : [],
  );
  const rules = rulesFor(method, routeRules, config);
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

/** Returns the fault rules that apply to a method: the route's rules first, and then the upstream's. */
export function rulesFor(method: string, routeRules: FaultRule[], { faults }: UpstreamConfig): FaultRule[] {
  // The results of system.* methods have a standard form, so the upstream's rules about results do not apply to them.
  return [
    ...routeRules,
    ...(method.startsWith('system.') ? faults.filter(({ at }) => at === undefined) : faults),
  ];
}

/** Returns the first rule that matches the fault of a reply. It matches against the text before redaction. */
export function ruleForFault(rules: FaultRule[], { origin }: Reply): FaultRule | undefined {
  return rules.find((rule) => rule.at === undefined && matchesFault(rule, origin.fault!));
}

/**
 * Applies a fault rule to a result, for servers that report errors in their results. Returns the problem if the rule
 * matches, "absent" if the result lacks the part that the rule checks, and otherwise undefined.
 */
export function failureInResult(
  rule: FaultRule,
  method: string,
  { value, origin }: Reply & { value: RpcValue },
): Problem | 'absent' | undefined {
  const found = faultInResult(rule, value);
  if (typeof found !== 'object') return found;
  // A problem with a `fault` means that the method ran, so the request's idempotency key counts as used.
  const fault = redactFault(found, origin.redact);
  return ruleToProblem(rule, fault, describeFault(method, fault));
}
