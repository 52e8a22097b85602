import { type Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import type { RpcCall } from '../xmlrpc/values.js';
import { type BreakerState, createBreaker } from './breaker.js';
import { type Call, type CallOptions, createCall, isOwnWork } from './call.js';
import { isDeclined } from './declined.js';
import {
  createHealth,
  type Health,
  isOutOfService,
  isTransient,
  recordAttempt,
  recordHeldBack,
} from './health.js';
import { createQueue } from './queue.js';
import type { Reply } from './reply.js';
import { createSender } from './sender.js';
import { isSameConnection, type UpstreamSettings } from './settings.js';
import { createShutdown } from './shutdown.js';

export type { CallOptions };

/** Makes the calls to one upstream: its queue, breaker and retries. */
export interface Client {
  /** Gives the result or the fault. Rejects with a Problem that has an `outcome`. */
  call(call: RpcCall, options?: CallOptions): Promise<Reply>;
  readonly health: Readonly<Health>;
  /** Whether it is known to decline this question of the gateway's, though it answers other calls. */
  declines(method: string): boolean;
  load(): { inFlight: number; queued: number; breaker: BreakerState };
  /** Sets what to do when the upstream answers after having been down. */
  onRecovery(listener: () => void): void;
  /**
   * Calls the listener when a call ends with a reply, or with the problem that shows the upstream to be out of
   * service. Returns the function that unsubscribes.
   */
  onCallEnd(listener: (problem: Problem | undefined) => void): () => void;
  /** Takes new settings but keeps the queue, so that the bound on calls in flight holds through a reload. */
  reconfigure(settings: UpstreamSettings): void;
  /** Calls in flight and in the queue still finish. */
  close(): void;
  /** Ends every call at once, each with its true `outcome`. */
  destroy(): void;
}

const FIRST_BACKOFF_MS = 50;

/** `findRefusal` knows the replies that stand for a refused login. */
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
        const turn = queue.acquire(call);
        if (turn) await turn;
        try {
          if (shutdown.hasBegun()) throw shuttingDownProblem();
          // The breaker may have opened during the wait.
          if (turn && !isProbe) isTrial ||= breaker.admit();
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
        const mayRepeat =
          isTransient(failure) && !isProbe && !shutdown.hasBegun() && (options.isSafe || !wasSent);
        if (!mayRepeat || retries >= settings.retries || 2 * backoffMs >= msUntil(deadline)) throw failure;
        await shutdown.sleep(backoffMs);
      }
    } catch (thrown) {
      // If other calls were answered meanwhile, the upstream is busy, not down.
      if (failure && isTransient(failure) && !isProbe && health.answeredAt < startedAt)
        breaker.recordFailure(failure);
      // A server may hang up on the gateway's own question, and answer every other call.
      if (failure && isOutOfService(failure) && !(isProbe && isDeclined(failure)))
        for (const listener of callListeners) listener(failure);
      throw wasSent ? toProblem(thrown).withOutcome('unknown') : thrown;
    } finally {
      if (isTrial) breaker.endTrial();
    }
  }

  async function attempt(call: Call): Promise<Reply> {
    const used = sender;
    const remembered = isOwnWork(call.options) && used.refusals.holdBack();
    if (remembered) {
      recordHeldBack(health, remembered);
      throw remembered;
    }
    const attemptedAt = performance.now();
    call.settings = settings;
    let problem: Problem | undefined;
    let refusal: Problem | undefined;
    try {
      const reply = await used.send(call);
      refusal = findRefusal?.(call.rpc.method, reply);
      return reply;
    } catch (thrown) {
      throw (problem = toProblem(thrown));
    } finally {
      used.refusals.record(call.rpc.method, isOwnWork(call.options), problem ?? refusal);
      // What an earlier password met says nothing of the present one.
      if (used === sender) learnFrom(call, attemptedAt, problem);
    }
  }

  function learnFrom(
    { rpc: { method }, options: { isProbe } }: Call,
    attemptedAt: number,
    problem: Problem | undefined,
  ): void {
    sender.declined.record(method, isProbe, problem);
    if (isProbe && isDeclined(problem) && sender.declined.has(method)) return;
    const wasDown = health.state === 'down';
    recordAttempt(health, problem);
    if (health.answeredAt >= attemptedAt) breaker.recordAnswer();
    if (wasDown && health.state === 'up') recoveryListener?.();
  }

  return {
    call: run,
    health,
    declines: (method) => sender.declined.has(method),
    load: () => ({ ...queue.load(), breaker: breaker.state() }),
    onRecovery: (listener) => (recoveryListener = listener),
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
