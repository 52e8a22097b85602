import { overloadedProblem } from '../memory/budget.js';
import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Call } from './call.js';
import { clientLeftProblem, timeoutProblem } from './wire/problems/connection.js';
import { UNWRITTEN } from './wire/outcome.js';
import type { UpstreamSettings } from './settings.js';

/**
 * Limits the calls in flight to one upstream to its `concurrency`. The others wait for a slot in order of arrival, with
 * background calls last.
 */
export interface Queue {
  /**
   * Takes a slot. Returns undefined if one is free, and otherwise a promise that resolves when the call has one. Throws
   * `queue-full` if too many calls are waiting. Every slot that is taken must be released.
   */
  acquire(call: Call): Promise<void> | undefined;
  release(): void;
  /** Assigns free slots to waiting calls. Call it after `concurrency` has been raised. */
  advance(): void;
  /** Returns the numbers of calls in flight and waiting. Waiting background calls are not counted. */
  load(): { inFlight: number; queued: number };
}

interface QueuedCall {
  call: Call;
  /** Removes the call from the queue. It fails with `problem` if one is given, and otherwise gets a slot. */
  leave(problem?: Problem): void;
}

/** Creates an empty queue. It reads the settings on each use, so that a reload takes effect. */
export function createQueue(currentSettings: () => UpstreamSettings): Queue {
  const callers = new Set<QueuedCall>();
  const background = new Set<QueuedCall>();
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

  function assertCapacity({ name, limits }: UpstreamSettings): void {
    if (callers.size < limits.queue) return;
    for (const waiter of callers) if (waiter.call.options.isAbandoned?.()) waiter.leave(clientLeftProblem());
    if (callers.size < limits.queue) return;
    const detail = `${callers.size} calls are waiting for upstream "${name}" (limits.queue). Try again shortly.`;
    throw new Problem('queue-full', detail, { ...UNWRITTEN, headers: retryAfter(1000) });
  }

  function wait(call: Call): Promise<void> {
    return new Promise((resolve, reject) => {
      const waiting = call.options.isBackground ? background : callers;
      const timer = setTimeout(() => waiter.leave(timeoutProblem('queued', call)), msUntil(call.deadline));
      const waiter: QueuedCall = {
        call,
        leave(problem) {
          clearTimeout(timer);
          waiting.delete(waiter);
          call.options.memory?.setQueued(undefined);
          if (problem) return reject(problem);
          inFlight++;
          resolve();
        },
      };
      waiting.add(waiter);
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
      if (!call.options.isBackground) assertCapacity(settings);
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
