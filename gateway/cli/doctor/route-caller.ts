import { runDeclaredCall } from '../../bridge/declared-call.js';
import { bindWithoutInput } from '../../bridge/questions.js';
import { Upstream } from '../../bridge/upstream.js';
import type { UpstreamConfig } from '../../config/config.js';
import { matchesFault } from '../../operations/fault-rules.js';
import type { Operation } from '../../operations/operation.js';
import { type Problem, toProblem } from '../../problems/problem.js';
import type { RpcCall } from '../../xmlrpc/values.js';

/** A declared GET route that needs no input, with the call that it makes. */
export interface CallableRoute {
  /** Such as "GET /items". */
  name: string;
  operation: Operation;
  call: RpcCall;
  /** The same for equal declarations, whichever load of the config they come from. */
  identity: string;
}

export interface RouteOutcome {
  route: CallableRoute;
  /** What a request would get, unless it would succeed. */
  problem: Problem | undefined;
  isLoginRefused: boolean;
}

export function callableRoutes(config: UpstreamConfig): CallableRoute[] {
  return config.operations.flatMap((operation, index) => {
    const call = bindWithoutInput(operation, config);
    const identity = JSON.stringify(config.routes[index]);
    return call ? { name: `${operation.verb} ${operation.path}`, operation, call, identity } : [];
  });
}

/** Whether the method ran. A result of another shape is the route's mistake, and shows that the login passed. */
export function gaveResult({ problem }: RouteOutcome): boolean {
  return !problem || problem.code === 'unexpected-result';
}

/**
 * Calls routes for the steps of one upstream's check, through the same code as the gateway. Several steps want to know
 * how a route fares, and this makes sure that each is called once, and that none is called after a refused login.
 */
export class RouteCaller {
  refusal: RouteOutcome | undefined;
  private readonly outcomes = new Map<string, RouteOutcome>();
  private readonly upstreams = new Map<UpstreamConfig, Upstream>();

  constructor(readonly isEnabled: boolean) {}

  /** Returns undefined if the route may not be called. */
  async call(config: UpstreamConfig, route: CallableRoute): Promise<RouteOutcome | undefined> {
    const known = this.outcomes.get(route.identity);
    if (known || this.refusal || !this.isEnabled) return known;
    if (!this.upstreams.has(config)) this.upstreams.set(config, Upstream.forCommand(config));
    const outcome = await callOnce(this.upstreams.get(config)!, route);
    this.outcomes.set(route.identity, outcome);
    if (outcome.isLoginRefused) this.refusal = outcome;
    return outcome;
  }

  close(): void {
    for (const upstream of this.upstreams.values()) upstream.close();
  }
}

export async function callOnce(upstream: Upstream, route: CallableRoute): Promise<RouteOutcome> {
  const { operation, call } = route;
  const problem = await runDeclaredCall(upstream, operation, call, { isProbe: true }).then(
    () => undefined,
    toProblem,
  );
  const isLoginRefused =
    problem !== undefined && (problem.isRefusal || readsAsRefusal(problem, operation, upstream.config));
  return { route, problem, isLoginRefused };
}

// XML-RPC has no fault code for a refused login, so on a server without fault rules only the words can tell.
const REFUSAL_WORDS = [
  /\b(?:un|not )authori[sz]ed\b|\bnot (?:logged in|authenticated)\b/i,
  /\b(?:authentication|login) (?:failed|failure|required|error|incorrect)\b/i,
  /\b(?:invalid|incorrect|wrong|bad)\b.{0,20}\b(?:password|login|credentials)\b/i,
  /\b(?:password|login|credentials)\b.{0,10}\b(?:invalid|incorrect|wrong)\b/i,
];

/** A fault rule has the last word, so that a user can overrule the guess. */
function readsAsRefusal(
  { extras: { fault } }: Problem,
  operation: Operation,
  config: UpstreamConfig,
): boolean {
  if (
    !fault ||
    [...operation.faults, ...config.faults].some((rule) => rule.at === undefined && matchesFault(rule, fault))
  )
    return false;
  return String(fault.code) === '401' || REFUSAL_WORDS.some((words) => words.test(fault.string));
}
