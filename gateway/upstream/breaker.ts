import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { UNWRITTEN } from './wire/outcome.js';
import type { UpstreamSettings } from './settings.js';

export type BreakerState = 'closed' | 'open' | 'half-open';

/**
 * The circuit breaker of one upstream. After several failed calls in a row it opens, and rejects calls without sending
 * them. After `breaker.openMs` it is half-open, and lets one trial call through.
 */
export interface Breaker {
  state(): BreakerState;
  /**
   * Checks that a call may be sent, and throws `breaker-open` if not. Returns true if this is the trial call of a
   * half-open breaker, in which case the caller must call `endTrial` afterwards.
   */
  admit(): boolean;
  endTrial(): void;
  /** Records that the upstream replied, which closes the breaker. */
  recordReply(): void;
  /** Counts a failed call, and opens the breaker once there have been `breaker.failures` in a row. */
  recordFailure(problem: Problem): void;
}

/** Creates a closed circuit breaker. It reads the settings on each use, so that a reload takes effect. */
export function createBreaker(currentSettings: () => UpstreamSettings, emit: Emit): Breaker {
  let failures = 0;
  let opened: { until: number; cause: string } | undefined;
  let isTrialRunning = false;

  function state(): BreakerState {
    if (!opened) return 'closed';
    return msUntil(opened.until) > 0 ? 'open' : 'half-open';
  }

  return {
    state,
    admit() {
      if (!opened) return false;
      if (state() === 'half-open' && !isTrialRunning) {
        isTrialRunning = true;
        return true;
      }
      const detail = `Calls are paused after ${failures} failures in a row. The last one: ${opened.cause}`;
      throw new Problem('breaker-open', detail, {
        ...UNWRITTEN,
        headers: retryAfter(msUntil(opened.until)),
      });
    },
    endTrial() {
      isTrialRunning = false;
    },
    recordReply() {
      if (opened)
        emit({ kind: 'notice', level: 'info', message: 'breaker closed', upstream: currentSettings().name });
      failures = 0;
      opened = undefined;
    },
    recordFailure(problem) {
      const { name, breaker } = currentSettings();
      failures++;
      if (failures < breaker.failures) return;
      if (!opened) emit({ kind: 'notice', level: 'warn', message: 'breaker opened', upstream: name });
      opened = { until: performance.now() + breaker.openMs, cause: problem.message };
    },
  };
}
