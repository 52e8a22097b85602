// The one memory budget of the process. Whatever grows with its input holds a Reservation while it is in memory.
// docs/reference/deployment.md describes the rules for operators.

import { Problem, retryAfter } from '../problems/problem.js';
import { collectGarbageBefore } from './garbage.js';
import { DEFAULT_LIMIT } from './limit.js';

/** A byte on the JavaScript heap counts this many times, because the collector needs free space to work in. */
export const HEAP_WEIGHT = 2;

/** A reservation up to this size is exempt from its owner's share, and may use the part set aside for small calls. */
export const SMALL_BYTES = 16 * 1024;

/** The fractions of the budget that different kinds of work may hold. */
const SHARES = {
  /** All large reservations together. The rest is set aside for small calls. */
  large: 7 / 8,
  client: 2 / 3,
  upstream: 1 / 4,
  /** Each of the memory store's two halves, the keys and the ledgers. */
  store: 2 / 5,
  /** What work that must run alone reserves, as a fraction of `maxBytes`. */
  exclusive: 3 / 4,
  /** An owner that holds no more than this may start one piece of work that is larger than its share. */
  idleOwner: 1 / 32,
};

const WAIT_MS = 2000;

interface Waiter {
  reservation: Reservation;
  bytes: number;
  headroom: number;
  /** Ends the wait. Without a problem, the bytes have been granted. */
  settle(problem?: Problem): void;
}

/** How much more memory must be free for `Reservation.reserve` to succeed, and how long it waits for that. */
export interface ReserveOptions {
  /**
   * Extra bytes that the work's next step will need. They are not reserved, but must be free now so that it can finish.
   */
  headroom?: number;
  /** How long to wait for free memory. The default is the reservation's own `waitMs`. */
  waitMs?: number;
}

const settings = new Map<object, number>();
/** The reservations over `SMALL_BYTES`, in the order in which they passed that size. */
const large = new Set<Reservation>();
const waiters = new Set<Waiter>();
let limit = DEFAULT_LIMIT;
let used = 0;
/** The part of `used` that is the memory store's. Waiting does not free it. */
let stored = 0;
let isWakeScheduled = false;

/** The settings and current usage of the process's memory budget. Memory is taken from it through a `Reservation`. */
export const memoryBudget = {
  /** Sets or, with `undefined`, withdraws one gateway's `limits.memoryBytes`. The smallest in the process applies. */
  configure(gateway: object, bytes: number | undefined): void {
    if (bytes === undefined) settings.delete(gateway);
    else settings.set(gateway, bytes);
    limit = settings.size > 0 ? Math.min(...settings.values()) : DEFAULT_LIMIT;
    scheduleWake();
  },
  /** The most that one piece of work can have, however long it waits. */
  maxBytes: (): number => Math.max(SMALL_BYTES, Math.floor(limit * SHARES.large) - stored),
  /** The most that each half of the memory store can have. */
  maxStoreBytes: (): number => Math.floor(limit * SHARES.store),
  /** What a large reservation could have now. */
  freeBytes: (): number => Math.max(0, limit * SHARES.large - used),
  usage: () => ({ limit, used, waiting: waiters.size }),
  /**
   * The size to reserve for work that the settings allow, but whose estimate is higher than this. It blocks other large
   * work, and leaves enough for a response that a client is still reading.
   */
  exclusiveBytes: (): number => Math.floor(memoryBudget.maxBytes() * SHARES.exclusive),
  /** Names the limit in a message. */
  describe: (): string => `the memory budget of ${toMebibytes(limit)} MiB (limits.memoryBytes)`,
};

/**
 * The part of the memory budget that one piece of work holds. It starts empty, grows with `reserve`, which waits
 * briefly if the budget is used up, and must be closed when the work ends. It may count towards the share of an owner,
 * such as a client or an upstream. A cache or a queued call can let other work take its memory (`reclaim`, `evict`).
 */
export class Reservation {
  bytes = 0;
  /** Set by a cache. It is called to empty the cache when other work needs the memory. */
  reclaim: (() => void) | undefined;
  /** Refuses this reservation's call. It is set only while that call is in an upstream's queue. */
  evict: (() => void) | undefined;
  /** How long `reserve` waits by default. */
  waitMs = WAIT_MS;
  private isClosed = false;

  /**
   * Reservations with the same `ownerKind` and `owner` draw on one share of the budget. `parent` is the reservation of
   * the request that the work is done for. It will take over the result, so it must have the capacity too.
   */
  constructor(
    public ownerKind?: 'client' | 'upstream' | 'store',
    public owner?: string,
    readonly parent?: Reservation,
  ) {}

  /**
   * Adds `bytes` at once if they fit. Otherwise it returns a promise, which resolves when they have been added, or
   * rejects with `overloaded` after a short wait. Throws `too-large-for-memory` if they can never fit. Both problems
   * have the outcome `not-sent`.
   */
  reserve(bytes: number, options?: ReserveOptions): Promise<void> | undefined {
    const headroom = options?.headroom ?? 0;
    if (this.tryReserve(bytes, headroom)) return undefined;
    const total = (this.parent?.bytes ?? 0) + this.bytes + bytes + headroom;
    if (total > memoryBudget.maxBytes()) throw neverFitsProblem(total);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => waiter.settle(overloadedProblem()), options?.waitMs ?? this.waitMs);
      const waiter: Waiter = {
        reservation: this,
        bytes,
        headroom,
        settle(problem) {
          clearTimeout(timer);
          waiters.delete(waiter);
          if (problem) reject(problem);
          else resolve();
        },
      };
      waiters.add(waiter);
      scheduleWake();
    });
  }

  /** Adds `bytes` if they fit now, and returns whether they did. */
  tryReserve(bytes: number, headroom = 0): boolean {
    const needed = bytes + headroom;
    const isSmall = this.bytes + needed <= SMALL_BYTES;
    const ceiling = isSmall ? limit : limit * SHARES.large;
    if (!isSmall && !(this.isWithinShare(needed) && (this.parent?.isWithinShare(needed, true) ?? true)))
      return false;
    if (used + needed > ceiling) for (const reservation of large) reservation.reclaim?.();
    if (used + needed > ceiling) return false;
    collectGarbageBefore(needed);
    this.resize(this.bytes + bytes);
    return true;
  }

  /** Counts memory that is in use already and cannot be refused, such as the result of a write. */
  charge(bytes: number): void {
    collectGarbageBefore(bytes);
    this.resize(this.bytes + bytes);
  }

  release(bytes = this.bytes): void {
    this.resize(Math.max(0, this.bytes - bytes));
  }

  /**
   * Marks this reservation's call as waiting in an upstream's queue, or clears that mark with `undefined`. `evict` is
   * called to refuse the call if those ahead of it need its memory.
   */
  setQueued(evict: (() => void) | undefined): void {
    this.evict = evict;
    if (evict) scheduleWake();
  }

  /** Rejects this reservation's pending `reserve` calls with `overloaded`. */
  cancelWaits(): void {
    if (waiters.size === 0) return;
    for (const waiter of waiters) if (waiter.reservation === this) waiter.settle(overloadedProblem());
  }

  /** Releases everything and ignores later changes, so that a step that outlives its request cannot leak memory. */
  close(): void {
    this.release();
    this.isClosed = true;
    this.cancelWaits();
  }

  private resize(bytes: number): void {
    if (this.isClosed) return;
    if (bytes > SMALL_BYTES) large.add(this);
    else if (this.bytes > SMALL_BYTES) large.delete(this);
    if (bytes < this.bytes) scheduleWake();
    used += bytes - this.bytes;
    if (this.ownerKind === 'store') stored += bytes - this.bytes;
    this.bytes = bytes;
  }

  /**
   * An owner's largest reservation may always grow, or several of them could wait for each other. No other may, or the
   * owner could exceed its share twice over. A reply does not wait for its client's queued calls, which wait for it.
   */
  private isWithinShare(bytes: number, isForReply = false): boolean {
    if (!this.ownerKind) return true;
    let others = 0;
    let isLargest = true;
    for (const other of large) {
      const hasSameOwner = other.ownerKind === this.ownerKind && other.owner === this.owner;
      if (other === this || !hasSameOwner || (isForReply && other.evict)) continue;
      others += other.bytes;
      isLargest &&= other.bytes <= this.bytes;
    }
    const isIdle = others <= limit * SHARES.idleOwner;
    return isLargest || isIdle || others + this.bytes + bytes <= limit * SHARES[this.ownerKind];
  }
}

/** Runs `work` with a reservation, and closes that afterwards. It is for work that no single request owns. */
export async function withReservation<T>(
  work: (memory: Reservation) => Promise<T>,
  memory = new Reservation(),
): Promise<T> {
  try {
    return await work(memory);
  } finally {
    memory.close();
  }
}

/** Retries the waiting reservations. This is deferred, so that work can first pass its memory on to its next step. */
function scheduleWake(): void {
  if (isWakeScheduled || waiters.size === 0) return;
  isWakeScheduled = true;
  setImmediate(() => {
    isWakeScheduled = false;
    // Any waiter that fits goes ahead, or one stalled peer could hold up the whole queue.
    for (const waiter of waiters)
      if (waiter.reservation.tryReserve(waiter.bytes, waiter.headroom)) waiter.settle();
    breakDeadlock();
  });
}

/**
 * Refuses one piece of work if the waiting work holds so much memory that none of it can continue. A queued call is
 * refused first: it has not been sent, and it may be waiting for the queue slots of the replies that need its memory.
 */
function breakDeadlock(): void {
  const queued = [...large].filter(({ evict }) => evict);
  const idle = [...waiters].flatMap(({ reservation }) => [reservation, reservation.parent]);
  let held = 0;
  for (const reservation of new Set([...queued, ...idle])) held += reservation?.bytes ?? 0;
  const isStuck = ({ bytes, headroom }: Waiter): boolean => held + bytes + headroom > memoryBudget.maxBytes();

  const replies = [...waiters].filter(({ reservation }) => reservation.ownerKind === 'upstream');
  if (queued.length > 0 && replies.length > 0 && replies.every(isStuck)) return queued.at(-1)!.evict!();
  const holders = [...waiters].filter(
    ({ reservation }) => reservation.bytes + (reservation.parent?.bytes ?? 0) > SMALL_BYTES,
  );
  if (holders.every(isStuck)) holders.at(-1)?.settle(overloadedProblem());
}

/** Creates the problem for work that does not fit the memory budget now, and can be retried. */
export function overloadedProblem(): Problem {
  const detail = `Too much large work is in progress for ${memoryBudget.describe()}. Try again shortly.`;
  return new Problem('overloaded', detail, { outcome: 'not-sent', headers: retryAfter(1000) });
}

/** Creates the problem for work that needs more memory than one request can ever have. */
export function neverFitsProblem(bytes: number): Problem {
  const detail =
    `This needs about ${toMebibytes(bytes)} MiB, and one request can have ${toMebibytes(memoryBudget.maxBytes())} MiB ` +
    `of ${memoryBudget.describe()}. Ask for less, such as one upstream at a time, or give the gateway more memory.`;
  return new Problem('too-large-for-memory', detail, { outcome: 'not-sent' });
}

function toMebibytes(bytes: number): number {
  return Math.ceil(bytes / 2 ** 20);
}
