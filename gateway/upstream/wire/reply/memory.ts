import { memoryBudget, Reservation, SMALL_BYTES } from '../../../memory/budget.js';
import { Problem, retryAfter } from '../../../problems/problem.js';
import { msUntil } from '../../../support/time.js';
import type { Call } from '../../call.js';
import { MAY_HAVE_RUN, WRITTEN } from '../outcome.js';

/** A reply up to this size is read without a reservation. `concurrency` bounds how many there are. */
export const UNRESERVED_REPLY_BYTES = 64 * 1024;

// Decoding and answering a text takes this many times its size, beside the reply's own bytes.
const DECODING_WEIGHT = 1.5;
// What the values of one reply may be estimated at, as a part of the most that one request can have.
const MAX_VALUES_SHARE = 0.34;
// A reply of unknown length reserves these in turn, and then the most that a reply may have. More steps would let
// several long replies hold a part each, with too little left for any of them to finish.
const STEPS = [512 * 1024, 2 * 1024 * 1024];

/** The memory of one reply, from its first bytes until it has been decoded. */
export class ReplyMemory extends Reservation {
  constructor(private readonly call: Call) {
    super('upstream', call.settings.name, call.options.memory);
  }

  /** The size to reserve for a reply of unknown length that has grown to `size`. */
  stepFor(size: number): number {
    const step = STEPS.find((bytes) => bytes >= size) ?? Infinity;
    const most = Math.floor(memoryBudget.maxBytes() / (1 + DECODING_WEIGHT)) - (this.parent?.bytes ?? 0);
    return Math.max(size, Math.min(step, most, this.call.settings.limits.replyBytes));
  }

  /** Grows to hold a body of `size` bytes, or of at most that. It waits while the upstream or the caller is over its share. */
  reserveBody(size: number, isExact = false): Promise<void> | undefined {
    return this.reserveForCall(Math.max(0, size - this.bytes), isExact ? size * DECODING_WEIGHT : size);
  }

  /** Waits until values of that estimate can be decoded. The reply has arrived, so its upstream cannot stall it. */
  reserveValues(estimate: number): Promise<void> | undefined {
    this.ownerKind = undefined;
    return this.reserveForCall(Math.ceil(estimate * DECODING_WEIGHT), 0);
  }

  /** The call has been sent, so it is worth waiting until its deadline. */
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

/** The largest estimate of one reply's values that can ever be decoded. */
export function maxValueBytes(): number {
  return memoryBudget.maxBytes() * MAX_VALUES_SHARE;
}

/** The largest that can be decoded now. A short result always can, however full the budget is. */
export function freeValueBytes({ options }: Call): number {
  const guaranteed = 4 * SMALL_BYTES - (options.memory?.bytes ?? 0);
  return Math.min(maxValueBytes(), Math.max(guaranteed, memoryBudget.freeBytes() / DECODING_WEIGHT));
}

/** Not a timeout, because the upstream did answer: it must not count against the breaker. */
export function noMemoryProblem(name: string): Problem {
  const detail = `The long reply of upstream "${name}" had to wait too long for ${memoryBudget.describe()}. ${MAY_HAVE_RUN}`;
  return new Problem('overloaded', detail, { ...WRITTEN, headers: retryAfter(1000) });
}
