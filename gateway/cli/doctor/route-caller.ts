import { runDeclaredCall } from '../../bridge/declared-call.js';
import { bindWithoutInput } from '../../bridge/probes.js';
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
  /** A cache key that is the same for equal route declarations, even if the config was loaded twice. */
  identity: string;
}

/** The result of calling one route. */
export interface RouteOutcome {
  route: CallableRoute;
  /** The problem that an HTTP request to the route would get, or undefined if the call succeeded. */
  problem: Problem | undefined;
  isLoginRefused: boolean;
}

/** Returns the routes that `doctor` may call: the declared GET routes that need no input. */
export function callableRoutes(config: UpstreamConfig): CallableRoute[] {
  return config.operations.flatMap((operation, index) => {
    const call = bindWithoutInput(operation, config);
    const identity = JSON.stringify(config.routes[index]);
    return call ? { name: `${operation.verb} ${operation.path}`, operation, call, identity } : [];
  });
}

/** Whether the method ran and returned a result, even if that does not have the shape that the route declares. */
export function returnedResult({ problem }: RouteOutcome): boolean {
  return !problem || problem.code === 'unexpected-result';
}

/** Whether the route's call has the password, or the session that a login gave, among its parameters. */
export function sendsCredentials({ operation: { sources } }: CallableRoute): boolean {
  return sources.has('password') || sources.has('session');
}

/**
 * Whether a call that sent the credentials has passed. A result of an unexpected shape proves nothing here, because some
 * servers refuse a login with a result such as `false`.
 */
export function provesLogin({ route, problem }: RouteOutcome): boolean {
  return !problem && sendsCredentials(route);
}

/**
 * Calls routes during the check of one upstream, through the same code as the gateway. Several steps need a route's
 * outcome, so outcomes are cached and each route is called only once. No route is called after a refused login.
 */
export class RouteCaller {
  /** The outcome of the call whose login was refused, if there was one. */
  refusal: RouteOutcome | undefined;
  private readonly outcomes = new Map<string, RouteOutcome>();
  private readonly upstreams = new Map<UpstreamConfig, Upstream>();

  constructor(readonly isEnabled: boolean) {}

  /** Returns the route's outcome, or undefined if it is not cached and calls are disabled or a login was refused. */
  async call(config: UpstreamConfig, route: CallableRoute): Promise<RouteOutcome | undefined> {
    const known = this.outcomes.get(route.identity);
    if (known || this.refusal || !this.isEnabled) return known;
    if (!this.upstreams.has(config)) this.upstreams.set(config, Upstream.forCommand(config));
    const problem = await callOnce(this.upstreams.get(config)!, route);
    // Once the login has been accepted, a fault such as "not authorized" is about this route alone.
    const isLoginProven = [...this.outcomes.values()].some(provesLogin);
    const isLoginRefused =
      problem !== undefined &&
      (problem.isLoginRefusal || (!isLoginProven && looksLikeRefusedLogin(problem, route, config)));
    const outcome = { route, problem, isLoginRefused };
    this.outcomes.set(route.identity, outcome);
    if (outcome.isLoginRefused) this.refusal = outcome;
    return outcome;
  }

  close(): void {
    for (const upstream of this.upstreams.values()) upstream.close();
  }
}

/** Calls a route without retries or caching. Resolves with the problem if it fails, and otherwise with undefined. */
export function callOnce(
  upstream: Upstream,
  { operation, call }: CallableRoute,
): Promise<Problem | undefined> {
  return runDeclaredCall(upstream, operation, call, { isProbe: true }).then(() => undefined, toProblem);
}

// XML-RPC has no standard fault code for a refused login, so without a fault rule it is recognised by its text.
const REFUSED_LOGIN_PATTERNS = [
  /\b(?:un|not )authori[sz]ed\b|\bnot (?:logged in|authenticated)\b/i,
  /\b(?:authentication|login) (?:failed|failure|required|error|incorrect)\b/i,
  /\b(?:invalid|incorrect|wrong|bad)\b.{0,20}\b(?:password|login|credentials)\b/i,
  /\b(?:password|login|credentials)\b.{0,10}\b(?:invalid|incorrect|wrong)\b/i,
];

/**
 * Guesses whether a fault means a refused login. A matching fault rule disables the guess, so a user can correct it.
 */
function looksLikeRefusedLogin(
  { extras: { fault } }: Problem,
  route: CallableRoute,
  config: UpstreamConfig,
): boolean {
  if (
    !fault ||
    [...route.operation.faults, ...config.faults].some(
      (rule) => rule.at === undefined && matchesFault(rule, fault),
    )
  )
    return false;
  // On other routes, these words are more likely to be about a file or a record.
  if (sendsCredentials(route) && /\baccess denied\b/i.test(fault.string)) return true;
  return String(fault.code) === '401' || REFUSED_LOGIN_PATTERNS.some((pattern) => pattern.test(fault.string));
}
