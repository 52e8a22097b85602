import { runDeclaredCall } from '../../bridge/declared-call.js';
import { Target } from '../../bridge/target.js';
import type { UpstreamConfig } from '../../config/config.js';
import { bindCall } from '../../operations/bind.js';
import type { Operation } from '../../operations/operation.js';
import type { RouteSettings } from '../../operations/route-schema.js';
import { type Problem, toProblem } from '../../problems/problem.js';

/** A route that can be tried unasked: it is declared to change nothing, and it needs no input. */
export function findTrialRoute(
  { routes, operations }: Pick<UpstreamConfig, 'routes' | 'operations'>,
  isWanted: (route: RouteSettings) => boolean,
): Operation | undefined {
  return operations.find(
    ({ verb, fields }, index) =>
      verb === 'GET' &&
      [...fields.values()].every(({ isOptional, fallback }) => isOptional || fallback !== undefined) &&
      isWanted(routes[index]!),
  );
}

/** Makes the route's call once, and gives the problem that a request would get, if any. */
export async function tryRoute(config: UpstreamConfig, route: Operation): Promise<Problem | undefined> {
  const target = new Target(
    { ...config, discovery: { ...config.discovery, enabled: false } },
    () => undefined,
  );
  const noInput = { pathValues: new Map(), query: new Map(), body: undefined };
  try {
    await runDeclaredCall(target, route, bindCall(route, noInput, config.limits.nesting), { isProbe: true });
    return undefined;
  } catch (thrown) {
    return toProblem(thrown);
  } finally {
    target.close();
  }
}
