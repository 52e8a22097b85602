import type { Problem } from '../problems/problem.js';

/** What the latest attempt showed of an upstream. */
export interface Health {
  state: 'unknown' | 'up' | 'down';
  /** Why it is down. */
  problem: Problem | undefined;
  /** When an attempt last ended, and when one was last answered, by `performance.now()`. */
  checkedAt: number;
  answeredAt: number;
}

const SAYS_NOTHING = new Set(['client-left', 'shutting-down', 'unsupported-value']);
const NO_ANSWER = new Set(['upstream-unreachable', 'upstream-connection-lost', 'upstream-timeout']);
const NO_SERVICE = new Set([...NO_ANSWER, 'upstream-tls', 'upstream-auth', 'upstream-http-status']);

/**
 * A failure of the connection that may pass by itself, so it is worth a retry and counts for the breaker.
 * A wrong pin or password stays wrong, and an open breaker would only hide the message that says so.
 */
export function isTransient(problem: Problem): boolean {
  return NO_ANSWER.has(problem.code);
}

/** Whether a call that ended with this problem shows that the upstream cannot be used. */
export function isOutOfService(problem: Problem): boolean {
  return NO_SERVICE.has(problem.code);
}

export function createHealth(): Health {
  return { state: 'unknown', problem: undefined, checkedAt: -Infinity, answeredAt: -Infinity };
}

export function recordAttempt(health: Health, problem: Problem | undefined): void {
  if (problem && SAYS_NOTHING.has(problem.code)) return;
  const isDown = problem !== undefined && isOutOfService(problem);
  health.state = isDown ? 'down' : 'up';
  health.problem = isDown ? problem : undefined;
  health.checkedAt = performance.now();
  if (!problem || !isTransient(problem)) health.answeredAt = health.checkedAt;
}

/** For a call that was held back, as it would have met this problem again. */
export function recordHeldBack(health: Health, problem: Problem): void {
  // An upstream that is down already keeps its latest cause.
  health.problem ??= problem;
  health.state = 'down';
}
