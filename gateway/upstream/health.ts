import type { Problem } from '../problems/problem.js';

/** The state of an upstream, according to the latest attempt to call it. */
export interface Health {
  state: 'unknown' | 'up' | 'down';
  /** Why it is down. */
  problem: Problem | undefined;
  /** When the latest attempt ended, on the clock of `performance.now()`. */
  checkedAt: number;
  /** When an attempt last ended in anything but a transient failure (see `isTransient`), on the same clock. */
  repliedAt: number;
}

/** Problems that arise in the gateway or its client, and so say nothing about the upstream. */
const UNRELATED_CODES = new Set(['client-left', 'shutting-down', 'unsupported-value']);
const TRANSIENT_CODES = new Set(['upstream-unreachable', 'upstream-connection-lost', 'upstream-timeout']);
const OUT_OF_SERVICE_CODES = new Set([
  ...TRANSIENT_CODES,
  'upstream-tls',
  'upstream-auth',
  'upstream-http-status',
]);

/**
 * Whether a problem is a connection failure that may clear by itself. Only those are retried and count towards the
 * circuit breaker. A wrong fingerprint or password stays wrong, and an open breaker would hide the message that says
 * so.
 */
export function isTransient(problem: Problem): boolean {
  return TRANSIENT_CODES.has(problem.code);
}

/** Whether a call that ended with this problem shows that the upstream cannot be used. */
export function isOutOfService(problem: Problem): boolean {
  return OUT_OF_SERVICE_CODES.has(problem.code);
}

/** Returns the health of an upstream that has not been called yet. */
export function createHealth(): Health {
  return { state: 'unknown', problem: undefined, checkedAt: -Infinity, repliedAt: -Infinity };
}

/** Updates `health` after an attempt. `problem` is undefined if the upstream replied with a result or a fault. */
export function recordAttempt(health: Health, problem: Problem | undefined): void {
  if (problem && UNRELATED_CODES.has(problem.code)) return;
  const isDown = problem !== undefined && isOutOfService(problem);
  health.state = isDown ? 'down' : 'up';
  health.problem = isDown ? problem : undefined;
  health.checkedAt = performance.now();
  if (!problem || !isTransient(problem)) health.repliedAt = health.checkedAt;
}

/** Marks the upstream as down when a call was not sent because its login would have been refused again. */
export function recordBlockedCall(health: Health, problem: Problem): void {
  // An upstream that is down already keeps its latest cause.
  health.problem ??= problem;
  health.state = 'down';
}
