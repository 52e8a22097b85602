import { asSentence, METHOD_NOT_FOUND } from '../../bridge/faults.js';
import type { UpstreamConfig } from '../../config/config.js';
import { report, type Verdict, withoutWriteWarning } from './report.js';
import { callableRoutes, provesLogin, type RouteCaller, type RouteOutcome } from './route-caller.js';

/**
 * Calls each GET route that needs no input, one at a time, and returns the outcomes. It stops once the login is refused
 * or seems to be, so as not to lock the account.
 */
export async function callRoutes(config: UpstreamConfig, caller: RouteCaller): Promise<RouteOutcome[]> {
  const outcomes: RouteOutcome[] = [];
  for (const route of callableRoutes(config)) {
    const outcome = await caller.call(config, route);
    if (outcome) outcomes.push(outcome);
    if (mayBeWrongPassword(outcomes)) break;
  }
  return outcomes;
}

/** Whether two calls that sent the password have failed, and none has passed. */
function mayBeWrongPassword(outcomes: RouteOutcome[]): boolean {
  const withPassword = outcomes.filter(({ route }) => route.operation.sources.has('password'));
  return withPassword.length >= 2 && !withPassword.some(provesLogin);
}

// Matches "unknown method" in the text of a fault, for servers that have no fault code for it.
const UNKNOWN_METHOD =
  /\b(?:unknown|no such|undefined)[ _]method|\bmethod\b(?: \S+)? (?:is )?(?:not (?:found|supported|defined)|does not exist)/i;

/**
 * Grades the outcome of a call. An ordinary fault is only a warning, because it may be correct at the moment, as for an
 * empty queue. An unknown method, a refused login or any other problem means that the route is broken.
 */
function judge({ route, problem, isLoginRefused }: RouteOutcome, listed: string[] | undefined): Verdict {
  if (!problem) return 'ok';
  const { fault } = problem.extras;
  if (!fault || isLoginRefused || Number(fault.code) === METHOD_NOT_FOUND) return 'FAIL';
  const isUnknown = listed ? !listed.includes(route.operation.method) : UNKNOWN_METHOD.test(fault.string);
  return isUnknown ? 'FAIL' : 'warn';
}

/**
 * Prints the outcome of each call, and how many routes were skipped. Returns the names of the routes that are broken
 * (`failed`), and of those that only got a fault (`faulted`).
 */
export function reportCalls(
  config: UpstreamConfig,
  caller: RouteCaller,
  outcomes: RouteOutcome[],
  listed: string[] | undefined,
): { failed: string[]; faulted: string[] } {
  const namesOf = (verdict: Verdict): string[] =>
    outcomes.filter((outcome) => judge(outcome, listed) === verdict).map(({ route }) => route.name);
  const passed = namesOf('ok');
  if (passed.length > 0) report('ok', 'calls', passed);
  for (const outcome of outcomes) {
    // The login step reports a refusal.
    if (outcome.problem && !outcome.isLoginRefused)
      report(judge(outcome, listed), 'calls', [`${outcome.route.name}: ${describeProblem(outcome)}`]);
  }
  const skipped = describeSkipped(config, caller, outcomes.length);
  if (skipped) report('skip', 'calls', [skipped]);
  return { failed: namesOf('FAIL'), faulted: namesOf('warn') };
}

/**
 * Returns the message for a call that failed. If a fault rule's `detail` has replaced the server's own text, that text
 * is appended.
 */
export function describeProblem({ problem }: RouteOutcome): string {
  const { message, extras } = problem!;
  const faultText = extras.fault?.string.trim() ?? '';
  const isQuoted = message.includes(' failed: ') || faultText === '';
  return withoutWriteWarning(message) + (isQuoted ? '' : ` The fault is "${asSentence(faultText)}"`);
}

function describeSkipped(config: UpstreamConfig, caller: RouteCaller, called: number): string | undefined {
  const all = config.operations.length;
  if (called === all) return undefined;
  if (!caller.isEnabled) return 'turned off by --no-calls';
  const reads = config.operations.filter(({ verb }) => verb === 'GET').length;
  const callable = callableRoutes(config).length;
  const reasons = [
    [callable - called, 'so as not to lock the account'],
    [reads - callable, 'for lack of input'],
    [all - reads, 'with a verb other than GET'],
  ].filter(([count]) => count !== 0);
  return `${all - called} of ${all} routes skipped: ${reasons.map((reason) => reason.join(' ')).join(', ')}`;
}
