import { memoryBudget, Reservation, SMALL_BYTES } from '../../../memory/budget.js';
import { Problem, retryAfter } from '../../../problems/problem.js';
import { msUntil } from '../../../support/time.js';
import type { Call } from '../../call.js';
import { MAY_HAVE_RUN, WRITTEN } from '../outcome.js';

/** A reply up to this size is read without a reservation. `concurrency` bounds how many there are. */
export const UNRESERVED_REPLY_BYTES = 64 * 1024;

// Decoding a reply and building the response take this many times its size, in addition to the reply's own bytes.
const DECODING_WEIGHT = 1.5;
// The limit on the estimated size of one reply's values, as a fraction of the most that one request can reserve.
const MAX_VALUES_SHARE = 0.34;
// A reply of unknown length reserves these sizes one after the other, and then the maximum size of a reply. With more
// steps, several long replies could each hold part of the budget, and leave too little for any of them to finish.
const STEPS = [512 * 1024, 2 * 1024 * 1024];

/** The reservation in the memory budget for one reply, from its first bytes until it has been decoded. */
export class ReplyMemory extends Reservation {
  constructor(private readonly call: Call) {
    super('upstream', call.settings.name, call.options.memory);
  }

  /** Returns the size to reserve for a reply of unknown length that has grown to `size`. */
  reservationSizeFor(size: number): number {
    const step = STEPS.find((bytes) => bytes >= size) ?? Infinity;
    const most = Math.floor(memoryBudget.maxBytes() / (1 + DECODING_WEIGHT)) - (this.parent?.bytes ?? 0);
    return Math.max(size, Math.min(step, most, this.call.settings.limits.replyBytes));
  }

  /**
   * Grows the reservation to hold a body of `size` bytes, which is an upper bound unless `isExact` is set. Returns a
   * promise if it must wait, as it does while the upstream or the caller is over its share of the budget.
   */
  reserveBody(size: number, isExact = false): Promise<void> | undefined {
    return this.reserveForCall(Math.max(0, size - this.bytes), isExact ? size * DECODING_WEIGHT : size);
  }

  /**
   * Reserves the memory to decode values of the estimated size, and returns a promise if it must wait. The upstream's
   * share no longer applies, because the reply has arrived and a slow upstream cannot tie this memory up.
   */
  reserveValues(estimate: number): Promise<void> | undefined {
    this.ownerKind = undefined;
    return this.reserveForCall(Math.ceil(estimate * DECODING_WEIGHT), 0);
  }

  /**
   * Reserves memory, and waits for it until the call's deadline. The long wait is worthwhile because the call was sent.
   */
  private reserveForCall(bytes: number, headroom: number): Promise<void> | undefined {
    const { name } = this.call.settings;
    try {
      return this.reserve(bytes, { headroom, waitMs: msUntil(this.call.deadline) })?.catch(() => {
        throw noMemoryProblem(name);
      });
    } catch {
      const detail = `The reply of upstream "${name}" does not fit ${memoryBudget.describe()}. Ask for less, or give the gateway more memory.`;
      return Promise.reject(new Problem('reply-too-large', detail, WRITTEN));
    }
  }
}

/** Returns the limit on the estimated heap size of one reply's values, however much memory is free. */
export function maxValueBytes(): number {
  return memoryBudget.maxBytes() * MAX_VALUES_SHARE;
}

/**
 * Returns the largest estimated heap size of values that can be decoded without waiting. A short result can always be
 * decoded, however full the budget is.
 */
export function freeValueBytes({ options }: Call): number {
  const guaranteed = 4 * SMALL_BYTES - (options.memory?.bytes ?? 0);
  return Math.min(maxValueBytes(), Math.max(guaranteed, memoryBudget.freeBytes() / DECODING_WEIGHT));
}

/**
 * Creates the problem for a reply that waited too long for memory. It is not reported as a timeout, because the
 * upstream did reply and the circuit breaker must not count it.
 */
export function noMemoryProblem(name: string): Problem {
  const detail = `The long reply of upstream "${name}" had to wait too long for ${memoryBudget.describe()}. ${MAY_HAVE_RUN}`;
  return new Problem('overloaded', detail, { ...WRITTEN, headers: retryAfter(1000) });
}
