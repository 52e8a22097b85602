import { isDeepStrictEqual } from 'node:util';
import { METHOD_NOT_FOUND } from '../../bridge/faults.js';
import type { UpstreamConfig } from '../../config/config.js';
import { report, type Verdict, withoutWriteWarning } from './report.js';
import { callableRoutes, gaveResult, type RouteCaller, type RouteOutcome } from './route-caller.js';

/** Calls each GET route that needs no input, one at a time, until the login is refused or seems to be. */
export async function callRoutes(config: UpstreamConfig, caller: RouteCaller): Promise<RouteOutcome[]> {
  const outcomes: RouteOutcome[] = [];
  for (const route of callableRoutes(config)) {
    const outcome = await caller.call(config, route);
    if (outcome) outcomes.push(outcome);
    if (mayBeWrongPassword(outcomes)) break;
  }
  return outcomes;
}

/** Two methods that were sent the password have given the same fault, and none has accepted it. */
function mayBeWrongPassword(outcomes: RouteOutcome[]): boolean {
  const withPassword = outcomes.filter(({ route }) => route.operation.sources.has('password'));
  const [first, second] = withPassword.slice(-2).map(({ problem }) => problem?.extras.fault);
  return !withPassword.some(gaveResult) && first !== undefined && isDeepStrictEqual(first, second);
}

// How servers word it that have no code for it.
const UNKNOWN_METHOD =
  /\b(?:unknown|no such|undefined)[ _]method|\bmethod\b(?: \S+)? (?:is )?(?:not (?:found|supported|defined)|does not exist)/i;

/** A fault may be the right answer just now, as for an empty queue. Any other problem means that the route is broken. */
function judge({ route, problem, isLoginRefused }: RouteOutcome, listed: string[] | undefined): Verdict {
  if (!problem) return 'ok';
  const { fault } = problem.extras;
  if (!fault || isLoginRefused || Number(fault.code) === METHOD_NOT_FOUND) return 'FAIL';
  const isUnknown = listed ? !listed.includes(route.operation.method) : UNKNOWN_METHOD.test(fault.string);
  return isUnknown ? 'FAIL' : 'warn';
}

/** Reports how each call went and how many routes were left out. Returns the names of the routes by their verdict. */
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

/** A rule's `detail` replaces the server's words, which are added again here. */
export function describeProblem({ problem }: RouteOutcome): string {
  const { message, extras } = problem!;
  const [words = ''] = extras.fault?.string.trim().split(/\r?\n/) ?? [];
  const isQuoted = message.includes(' failed: ') || words === '';
  return withoutWriteWarning(message) + (isQuoted ? '' : ` The fault is "${words.slice(0, 300)}".`);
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
    [all - reads, 'with another verb than GET'],
  ].filter(([count]) => count !== 0);
  return `${all - called} of ${all} routes skipped: ${reasons.map((reason) => reason.join(' ')).join(', ')}`;
}
