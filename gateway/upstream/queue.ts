import { Problem, retryAfter } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import { clientLeftProblem, timeoutProblem } from './wire/connection-problems.js';
import { UNWRITTEN } from './wire/outcome.js';
import type { UpstreamSettings } from './settings.js';

export interface Ticket {
  deadline: number;
  /** What a 504 names, if the upstream's `timeoutMs` did not set the deadline. */
  deadlineSetting?: string | undefined;
  /** Gets a turn only when no caller wants one. */
  isBackground?: boolean | undefined;
  isAbandoned?: (() => boolean) | undefined;
}

export interface Queue {
  /** Takes a turn at once, or gives a promise of one. Each turn must be released. */
  acquire(ticket: Ticket): Promise<void> | undefined;
  release(): void;
  /** Hands out the turns that are free, as after the concurrency was raised. */
  advance(): void;
  load(): { inFlight: number; queued: number };
}

interface Waiter {
  ticket: Ticket;
  /** Leaves the line, with a turn or with a problem. */
  settle(problem?: Problem): void;
}

export function createQueue(currentSettings: () => UpstreamSettings): Queue {
  const callers = new Set<Waiter>();
  const background = new Set<Waiter>();
  let inFlight = 0;

  const expire = ({ deadlineSetting }: Ticket): Problem =>
    timeoutProblem(currentSettings().name, 'queued', deadlineSetting);

  function advance(): void {
    while (callers.size + background.size > 0 && inFlight < currentSettings().concurrency) {
      const [next] = callers.size > 0 ? callers : background;
      const { ticket } = next!;
      if (ticket.isAbandoned?.()) next!.settle(clientLeftProblem());
      else if (msUntil(ticket.deadline) <= 0) next!.settle(expire(ticket));
      else next!.settle();
    }
  }

  function assertRoom({ name, limits }: UpstreamSettings): void {
    if (callers.size < limits.queue) return;
    for (const waiter of callers) if (waiter.ticket.isAbandoned?.()) waiter.settle(clientLeftProblem());
    if (callers.size < limits.queue) return;
    const detail = `${callers.size} calls are waiting for upstream "${name}" (limits.queue). Try again shortly.`;
    throw new Problem('queue-full', detail, { ...UNWRITTEN, headers: retryAfter(1000) });
  }

  function wait(ticket: Ticket): Promise<void> {
    return new Promise((resolve, reject) => {
      const line = ticket.isBackground ? background : callers;
      const timer = setTimeout(() => waiter.settle(expire(ticket)), msUntil(ticket.deadline));
      const waiter: Waiter = {
        ticket,
        settle(problem) {
          clearTimeout(timer);
          line.delete(waiter);
          if (problem) return reject(problem);
          inFlight++;
          resolve();
        },
      };
      line.add(waiter);
    });
  }

  return {
    acquire(ticket) {
      const settings = currentSettings();
      if (inFlight < settings.concurrency) {
        inFlight++;
        return undefined;
      }
      if (!ticket.isBackground) assertRoom(settings);
      return wait(ticket);
    },
    release() {
      inFlight--;
      advance();
    },
    advance,
    load: () => ({ inFlight, queued: callers.size }),
  };
}
