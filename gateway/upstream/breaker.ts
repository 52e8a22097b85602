import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import { UNWRITTEN } from './wire/outcome.js';
import type { UpstreamSettings } from './settings.js';

export type BreakerState = 'closed' | 'open' | 'half-open';

export interface Breaker {
  state(): BreakerState;
  /** Throws while open. Says whether this call is the one trial, which must be ended with `endTrial`. */
  admit(): boolean;
  endTrial(): void;
  recordAnswer(): void;
  recordFailure(problem: Problem): void;
}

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
      if (state() === 'half-open' && !isTrialRunning) return (isTrialRunning = true);
      const detail = `Calls are paused after ${failures} failures in a row. The last one: ${opened.cause}`;
      throw new Problem('breaker-open', detail, {
        ...UNWRITTEN,
        headers: retryAfter(msUntil(opened.until)),
      });
    },
    endTrial() {
      isTrialRunning = false;
    },
    recordAnswer() {
      if (opened)
        emit({ kind: 'notice', level: 'info', message: 'breaker closed', upstream: currentSettings().name });
      failures = 0;
      opened = undefined;
    },
    recordFailure(problem) {
      const { name, breaker } = currentSettings();
      if (++failures < breaker.failures) return;
      if (!opened) emit({ kind: 'notice', level: 'warn', message: 'breaker opened', upstream: name });
      opened = { until: performance.now() + breaker.openMs, cause: problem.message };
    },
  };
}
