import { runDeclaredCall } from '../../bridge/declared-call.js';
import { bindWithoutInput, needsNoInput } from '../../bridge/questions.js';
import { Upstream } from '../../bridge/upstream.js';
import type { UpstreamConfig } from '../../config/config.js';
import { loadConfig } from '../../config/load.js';
import { shippedProfiles } from '../../config/resolve/profile.js';
import type { Operation } from '../../operations/operation.js';
import type { RouteSettings } from '../../operations/schema/route.js';
import { type Problem, toProblem } from '../../problems/problem.js';

/** Lets a profile load whose routes send the login. These values are never sent. */
export const STAND_IN_LOGIN = {
  NMM_USER: 'unused',
  NMM_PASSWORD: 'unused',
  NMM_USER_FILE: '',
  NMM_PASSWORD_FILE: '',
};

export function findTrialRoute(
  { routes, operations }: UpstreamConfig,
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

/** For a server that lists no methods: the name of the first profile of which a reading route works. */
export async function findProfileByTrial(config: UpstreamConfig): Promise<string | undefined> {
  // A guess must not cost a failed login.
  const sendsNoLogin = ({ params }: RouteSettings): boolean => params.every(({ from }) => !from);
  for (const name of shippedProfiles().keys()) {
    const env = { ...STAND_IN_LOGIN, NMM_URL: 'localhost', NMM_PROFILE: name };
    const profile = loadConfig({ env }).upstreams[0]!;
    const route = findTrialRoute(profile, sendsNoLogin);
    if (!route) continue;
    const failure = await tryRoute({ ...config, faults: profile.faults }, route);
    if (!failure) return name;
    if (failure.code === 'upstream-auth') break;
  }
  return undefined;
}
