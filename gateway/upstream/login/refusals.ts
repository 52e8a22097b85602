import type { Problem } from '../../problems/problem.js';
import { msUntil } from '../../support/time.js';
import { UNWRITTEN } from '../wire/outcome.js';

/**
 * Keeps the gateway's own calls from locking an account. Once a login has been refused they go one at a time,
 * and each further refusal doubles a pause. Callers are never held back: they see what they cause.
 */
export interface Refusals {
  /** Gives the remembered problem if a background call must not go out now. One that goes must be recorded. */
  holdBack(): Problem | undefined;
  record(method: string, isBackground: boolean, problem: Problem | undefined): void;
}

// Tries at 0 s, 30 s and 90 s make two in the first minute.
const FIRST_PAUSE_MS = 30_000;
const LAST_PAUSE_MS = 15 * 60_000;

interface Episode {
  problem: Problem;
  method: string;
  /** Background calls that were refused. */
  strikes: number;
  pausedUntil: number;
  wasPardoned: boolean;
}

export function createRefusals(onFirstRefusal: () => void): Refusals {
  let wasRefused = false;
  let episode: Episode | undefined;
  let inFlight = 0;

  function recordRefusal(method: string, isBackground: boolean, problem: Problem): void {
    if (!wasRefused) onFirstRefusal();
    wasRefused = true;
    if (episode && msUntil(episode.pausedUntil) < -LAST_PAUSE_MS) episode = undefined;
    episode ??= { problem, method, strikes: 0, pausedUntil: performance.now(), wasPardoned: false };
    episode.problem = problem;
    if (!isBackground) return;
    episode.method = method;
    episode.pausedUntil =
      performance.now() + Math.min(FIRST_PAUSE_MS * 2 ** episode.strikes++, LAST_PAUSE_MS);
  }

  function recordAnswer(method: string): void {
    if (!episode) return;
    if (method === episode.method || episode.strikes === 0) episode = undefined;
    // Another method may need no login, so its answer ends a pause only once.
    else if (!episode.wasPardoned && msUntil(episode.pausedUntil) > 0) {
      episode.pausedUntil = performance.now();
      episode.wasPardoned = true;
    }
  }

  return {
    holdBack() {
      if (episode && (inFlight > 0 || episode.pausedUntil > performance.now()))
        return episode.problem.withOutcome(UNWRITTEN.outcome);
      inFlight++;
      return undefined;
    },
    record(method, isBackground, problem) {
      if (isBackground) inFlight--;
      if (!problem) recordAnswer(method);
      else if (problem.isRefusal) recordRefusal(method, isBackground, problem);
    },
  };
}
