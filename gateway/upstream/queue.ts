import { overloadedProblem } from '../memory/budget.js';
import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Call } from './call.js';
import { clientLeftProblem, timeoutProblem } from './wire/problems/connection.js';
import { UNWRITTEN } from './wire/outcome.js';
import type { UpstreamSettings } from './settings.js';

export interface Queue {
  /** Takes a turn at once, or gives a promise of one. Each turn must be released. */
  acquire(call: Call): Promise<void> | undefined;
  release(): void;
  /** Hands out the turns that are free, as after the concurrency was raised. */
  advance(): void;
  load(): { inFlight: number; queued: number };
}

interface Waiter {
  call: Call;
  /** With a turn or with a problem. */
  leave(problem?: Problem): void;
}

export function createQueue(currentSettings: () => UpstreamSettings): Queue {
  const callers = new Set<Waiter>();
  const background = new Set<Waiter>();
  let inFlight = 0;

  function advance(): void {
    while (callers.size + background.size > 0 && inFlight < currentSettings().concurrency) {
      const [next] = callers.size > 0 ? callers : background;
      const { call } = next!;
      if (call.options.isAbandoned?.()) next!.leave(clientLeftProblem());
      else if (msUntil(call.deadline) <= 0) next!.leave(timeoutProblem('queued', call));
      else next!.leave();
    }
  }

  function assertRoom({ name, limits }: UpstreamSettings): void {
    if (callers.size < limits.queue) return;
    for (const waiter of callers) if (waiter.call.options.isAbandoned?.()) waiter.leave(clientLeftProblem());
    if (callers.size < limits.queue) return;
    const detail = `${callers.size} calls are waiting for upstream "${name}" (limits.queue). Try again shortly.`;
    throw new Problem('queue-full', detail, { ...UNWRITTEN, headers: retryAfter(1000) });
  }

  function wait(call: Call): Promise<void> {
    return new Promise((resolve, reject) => {
      const line = call.options.isBackground ? background : callers;
      const timer = setTimeout(() => waiter.leave(timeoutProblem('queued', call)), msUntil(call.deadline));
      const waiter: Waiter = {
        call,
        leave(problem) {
          clearTimeout(timer);
          line.delete(waiter);
          call.options.memory?.setQueued(undefined);
          if (problem) return reject(problem);
          inFlight++;
          resolve();
        },
      };
      line.add(waiter);
      call.options.memory?.setQueued(() => waiter.leave(overloadedProblem()));
    });
  }

  return {
    acquire(call) {
      const settings = currentSettings();
      if (inFlight < settings.concurrency) {
        inFlight++;
        return undefined;
      }
      if (!call.options.isBackground) assertRoom(settings);
      return wait(call);
    },
    release() {
      inFlight--;
      advance();
    },
    advance,
    load: () => ({ inFlight, queued: callers.size }),
  };
}
