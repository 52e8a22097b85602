import type { Problem } from '../problems/problem.js';

/** How a server may turn down a method that it lacks, in place of a fault. A dead one behind a proxy does the same. */
export function isDeclined(problem: Problem | undefined): boolean {
  return problem?.code === 'upstream-connection-lost' || (problem?.extras.upstreamStatus ?? 0) >= 500;
}

/** Learns which of the gateway's own questions a server declines though it works. */
export interface DeclinedQuestions {
  record(method: string, isProbe: boolean | undefined, problem: Problem | undefined): void;
  /** It was declined, and has been again since another call was answered. */
  has(method: string): boolean;
}

export function createDeclinedQuestions(): DeclinedQuestions {
  const questions = new Map<string, 'once' | 'answered-others' | 'always'>();
  return {
    record(method, isProbe, problem) {
      if (!problem) {
        questions.delete(method);
        for (const [other, stage] of questions) if (stage === 'once') questions.set(other, 'answered-others');
      } else if (isProbe && isDeclined(problem)) {
        questions.set(method, (questions.get(method) ?? 'once') === 'once' ? 'once' : 'always');
      }
    },
    has: (method) => questions.get(method) === 'always',
  };
}
