import type { Problem } from '../../problems/problem.js';
import { msUntil } from '../../support/time.js';
import { UNWRITTEN } from '../wire/outcome.js';

/**
 * Prevents the gateway's automatic calls (see `isAutomatic`) from locking an account. After a refused login they are
 * sent one at a time, and each further refusal doubles the pause between them. Calls from API callers are never
 * delayed, because those callers see the error themselves.
 */
export interface LoginBackoff {
  /**
   * Returns the problem of the latest refusal if an automatic call must not be sent now. Otherwise it counts the call
   * as in flight, and `record` must be called when the call ends.
   */
  findBlockingRefusal(): Problem | undefined;
  /** Records how a call ended, automatic or not. `problem` is undefined if the upstream accepted the call. */
  record(method: string, isAutomatic: boolean, problem: Problem | undefined): void;
}

// Attempts come at 0 s, 30 s and 90 s, so there are only two in the first minute.
const FIRST_PAUSE_MS = 30_000;
const MAX_PAUSE_MS = 15 * 60_000;

/** The state of a series of refused logins. */
interface RefusalSeries {
  problem: Problem;
  method: string;
  /** How many automatic calls were refused. */
  refusedCalls: number;
  pausedUntil: number;
  /** Whether a reply to another method has already ended a pause early. */
  wasPauseEndedEarly: boolean;
}

/** Creates the backoff for one set of credentials. `onFirstRefusal` is called at most once. */
export function createLoginBackoff(onFirstRefusal: () => void): LoginBackoff {
  let wasRefused = false;
  let series: RefusalSeries | undefined;
  let inFlight = 0;

  function recordRefusal(method: string, isAutomatic: boolean, problem: Problem): void {
    if (!wasRefused) onFirstRefusal();
    wasRefused = true;
    if (series && msUntil(series.pausedUntil) < -MAX_PAUSE_MS) series = undefined;
    series ??= {
      problem,
      method,
      refusedCalls: 0,
      pausedUntil: performance.now(),
      wasPauseEndedEarly: false,
    };
    series.problem = problem;
    if (!isAutomatic) return;
    series.method = method;
    series.pausedUntil =
      performance.now() + Math.min(FIRST_PAUSE_MS * 2 ** series.refusedCalls, MAX_PAUSE_MS);
    series.refusedCalls++;
  }

  function recordReply(method: string): void {
    if (!series) return;
    if (method === series.method || series.refusedCalls === 0) series = undefined;
    // Another method may need no login, so a reply to it ends the pause early only once in a series.
    else if (!series.wasPauseEndedEarly && msUntil(series.pausedUntil) > 0) {
      series.pausedUntil = performance.now();
      series.wasPauseEndedEarly = true;
    }
  }

  return {
    findBlockingRefusal() {
      if (series && (inFlight > 0 || series.pausedUntil > performance.now()))
        return series.problem.withOutcome(UNWRITTEN.outcome);
      inFlight++;
      return undefined;
    },
    record(method, isAutomatic, problem) {
      if (isAutomatic) inFlight--;
      if (!problem) recordReply(method);
      else if (problem.isLoginRefusal) recordRefusal(method, isAutomatic, problem);
    },
  };
}
