import { runDeclaredCall } from '../../bridge/declared-call.js';
import { bindWithoutInput, needsNoInput } from '../../bridge/questions.js';
import { Upstream } from '../../bridge/upstream.js';
import type { UpstreamConfig } from '../../config/config.js';
import type { Operation } from '../../operations/operation.js';
import type { RouteSettings } from '../../operations/schema/route.js';
import { type Problem, toProblem } from '../../problems/problem.js';

export function findTrialRoute(
  { routes, operations }: Pick<UpstreamConfig, 'routes' | 'operations'>,
  isWanted: (route: RouteSettings) => boolean,
): Operation | undefined {
  return operations.find((operation, index) => needsNoInput(operation) && isWanted(routes[index]!));
}

/** Makes the route's call once, and gives the problem that a request would get, if any. */
export async function tryRoute(config: UpstreamConfig, route: Operation): Promise<Problem | undefined> {
  const upstream = Upstream.forCommand(config);
  try {
    await runDeclaredCall(upstream, route, bindWithoutInput(route, config), { isProbe: true });
    return undefined;
  } catch (thrown) {
    return toProblem(thrown);
  } finally {
    upstream.close();
  }
}
