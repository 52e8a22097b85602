import { type Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import type { RpcCall } from '../xmlrpc/values.js';
import { type BreakerState, createBreaker } from './breaker.js';
import { type Call, type CallOptions, createCall, isAutomatic } from './call.js';
import { isDeclined } from './declined.js';
import {
  createHealth,
  type Health,
  isOutOfService,
  isTransient,
  recordAttempt,
  recordBlockedCall,
} from './health.js';
import { createQueue } from './queue.js';
import type { Reply } from './reply.js';
import { createSender } from './sender.js';
import { isSameConnection, type UpstreamSettings } from './settings.js';
import { createShutdown } from './shutdown.js';

export type { CallOptions };

/** The XML-RPC client for one upstream. It applies the queue, the circuit breaker and retries to every call. */
export interface Client {
  /** Makes a call, and resolves with its result or fault. Rejects with a Problem that has an `outcome`. */
  call(call: RpcCall, options?: CallOptions): Promise<Reply>;
  readonly health: Readonly<Health>;
  /** Whether probes with this method are known to end in a disconnect or an HTTP 5xx, although other calls work. */
  declines(method: string): boolean;
  /** Returns the numbers of calls in flight and in the queue, and the state of the circuit breaker. */
  load(): { inFlight: number; queued: number; breaker: BreakerState };
  /** Sets the one listener that is called when the upstream replies again after having been down. */
  onRecovery(listener: () => void): void;
  /**
   * Calls the listener when a call ends with a reply, or with the problem that shows the upstream to be out of
   * service. Returns the function that unsubscribes.
   */
  onCallEnd(listener: (problem: Problem | undefined) => void): () => void;
  /** Applies new settings. The queue is retained, so that the limit on calls in flight holds through a reload. */
  reconfigure(settings: UpstreamSettings): void;
  /** Closes idle connections and stops reusing the others. Calls in flight and in the queue still finish. */
  close(): void;
  /** Aborts every call at once. Each fails with an `outcome` that says whether it may have run. */
  destroy(): void;
}

const FIRST_BACKOFF_MS = 50;

/**
 * Creates the client for an upstream. Some servers report a refused login in an ordinary fault or result: `findRefusal`
 * recognises such a reply, and returns the problem for it.
 */
export function createClient(
  initialSettings: UpstreamSettings,
  emit: Emit,
  findRefusal?: (method: string, reply: Reply) => Problem | undefined,
): Client {
  let settings = initialSettings;
  const shutdown = createShutdown();
  let sender = createSender(settings, emit, shutdown);
  let recoveryListener: (() => void) | undefined;
  const callListeners = new Set<(problem: Problem | undefined) => void>();
  const queue = createQueue(() => settings);
  const breaker = createBreaker(() => settings, emit);
  const health = createHealth();

  async function run(rpc: RpcCall, options: CallOptions = {}): Promise<Reply> {
    const call = createCall(rpc, options, settings);
    const { startedAt, deadline } = call;
    const { isProbe } = options;
    let isTrial = !isProbe && breaker.admit();
    let wasSent = false;
    let failure: Problem | undefined;
    try {
      for (let retries = 0; ; retries++) {
        const slotWait = queue.acquire(call);
        if (slotWait) await slotWait;
        try {
          if (shutdown.hasBegun()) throw shuttingDownProblem();
          // The breaker may have opened during the wait.
          if (slotWait && !isProbe) isTrial ||= breaker.admit();
          const reply = await attempt(call);
          for (const listener of callListeners) listener(undefined);
          return reply;
        } catch (thrown) {
          failure = toProblem(thrown);
          wasSent ||= failure.mayHaveActed;
        } finally {
          queue.release();
        }
        const backoffMs = FIRST_BACKOFF_MS * 2 ** retries * (0.5 + Math.random());
        const mayRetry =
          isTransient(failure) && !isProbe && !shutdown.hasBegun() && (options.isSafe || !wasSent);
        if (!mayRetry || retries >= settings.retries || 2 * backoffMs >= msUntil(deadline)) throw failure;
        await shutdown.sleep(backoffMs);
      }
    } catch (thrown) {
      // If the upstream replied to other calls in the meantime, it is busy and not down.
      if (failure && isTransient(failure) && !isProbe && health.repliedAt < startedAt)
        breaker.recordFailure(failure);
      // A server may disconnect on a probe and still serve every other call, so that does not count as an outage.
      if (failure && isOutOfService(failure) && !(isProbe && isDeclined(failure)))
        for (const listener of callListeners) listener(failure);
      throw wasSent ? toProblem(thrown).withOutcome('unknown') : thrown;
    } finally {
      if (isTrial) breaker.endTrial();
    }
  }

  /** Sends the call once, and records what the attempt shows about the upstream and its login. */
  async function attempt(call: Call): Promise<Reply> {
    const attemptSender = sender;
    const earlierRefusal = isAutomatic(call.options) && attemptSender.loginBackoff.findBlockingRefusal();
    if (earlierRefusal) {
      recordBlockedCall(health, earlierRefusal);
      throw earlierRefusal;
    }
    const attemptedAt = performance.now();
    call.settings = settings;
    let problem: Problem | undefined;
    let refusal: Problem | undefined;
    try {
      const reply = await attemptSender.send(call);
      refusal = findRefusal?.(call.rpc.method, reply);
      return reply;
    } catch (thrown) {
      problem = toProblem(thrown);
      throw problem;
    } finally {
      attemptSender.loginBackoff.record(call.rpc.method, isAutomatic(call.options), problem ?? refusal);
      // If a reload changed the connection settings meanwhile, this attempt says nothing about the new ones.
      if (attemptSender === sender) updateHealth(call, attemptedAt, problem);
    }
  }

  function updateHealth(
    { rpc: { method }, options: { isProbe } }: Call,
    attemptedAt: number,
    problem: Problem | undefined,
  ): void {
    sender.declined.record(method, isProbe, problem);
    if (isProbe && isDeclined(problem) && sender.declined.has(method)) return;
    const wasDown = health.state === 'down';
    recordAttempt(health, problem);
    if (health.repliedAt >= attemptedAt) breaker.recordReply();
    if (wasDown && health.state === 'up') recoveryListener?.();
  }

  return {
    call: run,
    health,
    declines: (method) => sender.declined.has(method),
    load: () => ({ ...queue.load(), breaker: breaker.state() }),
    onRecovery(listener) {
      recoveryListener = listener;
    },
    onCallEnd(listener) {
      callListeners.add(listener);
      return () => callListeners.delete(listener);
    },
    reconfigure(next) {
      if (!isSameConnection(settings, next)) {
        const nextSender = createSender(next, emit, shutdown);
        sender.close();
        sender = nextSender;
        health.checkedAt = -Infinity;
      }
      settings = next;
      queue.advance();
    },
    close: () => sender.close(),
    destroy() {
      shutdown.begin();
      sender.close();
    },
  };
}
