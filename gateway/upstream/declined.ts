import type { Problem } from '../problems/problem.js';

/**
 * Whether a call ended in a disconnect or an HTTP 5xx. Some servers decline an unknown method in this way, and not with
 * a fault. It is not proof of that, because a dead server behind a proxy looks the same.
 */
export function isDeclined(problem: Problem | undefined): boolean {
  return problem?.code === 'upstream-connection-lost' || (problem?.extras.upstreamStatus ?? 0) >= 500;
}

/**
 * Tracks the probe methods that a working server declines (see `isDeclined`), so that they are not mistaken for an
 * outage.
 */
export interface DeclinedProbes {
  /** Records how a call ended. `problem` is undefined if the server replied. */
  record(method: string, isProbe: boolean | undefined, problem: Problem | undefined): void;
  /** Whether the method was declined, then another call got a reply, and then the method was declined again. */
  has(method: string): boolean;
}

/** Creates the record of which probe methods one upstream declines. See `DeclinedProbes`. */
export function createDeclinedProbes(): DeclinedProbes {
  const stages = new Map<string, 'once' | 'answered-others' | 'always'>();
  return {
    record(method, isProbe, problem) {
      if (!problem) {
        stages.delete(method);
        for (const [other, stage] of stages) if (stage === 'once') stages.set(other, 'answered-others');
      } else if (isProbe && isDeclined(problem)) {
        stages.set(method, (stages.get(method) ?? 'once') === 'once' ? 'once' : 'always');
      }
    },
    has: (method) => stages.get(method) === 'always',
  };
}
