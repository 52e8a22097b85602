import { type Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import type { RpcCall } from '../xmlrpc/values.js';
import { type BreakerState, createBreaker } from './breaker.js';
import { openChannel } from './channel.js';
import { isDeclined } from './declined.js';
import { createHealth, type Health, isTransient, recordAttempt, recordHeldBack } from './health.js';
import { type CallOptions, isOwnWork, type Job, prepare } from './job.js';
import { createQueue } from './queue.js';
import type { Reply } from './reply.js';
import { isSameConnection, type UpstreamSettings } from './settings.js';
import { createShutdown } from './shutdown.js';

export { type CallOptions, isSameConnection };

export interface Upstream {
  /** Gives the result or the fault. Rejects with a Problem that has an `outcome`. */
  call(call: RpcCall, options?: CallOptions): Promise<Reply>;
  readonly health: Readonly<Health>;
  /** Whether it is known to decline this question of the gateway's, though it answers other calls. */
  declines(method: string): boolean;
  load(): { inFlight: number; queued: number; breaker: BreakerState };
  /** Sets what to do when the upstream answers after having been down. */
  onRecovery(listener: () => void): void;
  /** Takes new settings but keeps the queue, so that the bound on calls in flight holds through a reload. */
  reconfigure(settings: UpstreamSettings): void;
  /** Calls in flight and in the queue still finish. */
  close(): void;
  /** Ends every call at once, each with its true `outcome`. */
  destroy(): void;
}

const FIRST_BACKOFF_MS = 50;

/** `findRefusal` knows the replies that stand for a refused login. */
export function createUpstream(
  initialSettings: UpstreamSettings,
  emit: Emit,
  findRefusal?: (method: string, reply: Reply) => Problem | undefined,
): Upstream {
  let settings = initialSettings;
  const shutdown = createShutdown();
  let channel = openChannel(settings, emit, shutdown);
  let recoveryListener: (() => void) | undefined;
  const queue = createQueue(() => settings);
  const breaker = createBreaker(() => settings, emit);
  const health = createHealth();

  async function call(rpc: RpcCall, options: CallOptions = {}): Promise<Reply> {
    const job = prepare(rpc, options, settings);
    const { startedAt, deadline, isProbe } = job;
    let isTrial = !isProbe && breaker.admit();
    let wasSent = false;
    let failure: Problem | undefined;
    try {
      for (let retries = 0; ; retries++) {
        const turn = queue.acquire(job);
        if (turn) await turn;
        try {
          if (shutdown.hasBegun()) throw shuttingDownProblem();
          // The breaker may have opened during the wait.
          if (turn && !isProbe) isTrial ||= breaker.admit();
          const reply = await attempt(job);
          learnFrom(job, undefined, findRefusal?.(rpc.method, reply));
          return reply;
        } catch (thrown) {
          failure = toProblem(thrown);
          wasSent ||= failure.mayHaveActed;
          learnFrom(job, failure);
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
      throw wasSent ? toProblem(thrown).withOutcome('unknown') : thrown;
    } finally {
      if (isTrial) breaker.endTrial();
    }
  }

  function attempt(job: Job): Promise<Reply> {
    const remembered = isOwnWork(job) && channel.refusals.holdBack();
    if (remembered) {
      recordHeldBack(health, remembered);
      throw remembered;
    }
    job.channel = channel;
    job.attemptedAt = performance.now();
    job.settings = settings;
    job.maxBytes = settings.limits.replyBytes;
    return channel.send(job);
  }

  function learnFrom(job: Job, problem: Problem | undefined, refusal = problem): void {
    const { method } = job.rpc;
    const used = job.channel;
    job.channel = undefined;
    used?.refusals.record(method, isOwnWork(job), refusal);
    // What an earlier password met says nothing of the present one.
    if (used !== channel) return;
    used.declined.record(method, job.isProbe, problem);
    if (job.isProbe && isDeclined(problem) && used.declined.has(method)) return;
    const wasDown = health.state === 'down';
    recordAttempt(health, problem);
    if (health.answeredAt >= job.attemptedAt) breaker.recordAnswer();
    if (wasDown && health.state === 'up') recoveryListener?.();
  }

  return {
    call,
    health,
    declines: (method) => channel.declined.has(method),
    load: () => ({ ...queue.load(), breaker: breaker.state() }),
    onRecovery: (listener) => (recoveryListener = listener),
    reconfigure(next) {
      if (!isSameConnection(settings, next)) {
        const nextChannel = openChannel(next, emit, shutdown);
        channel.close();
        channel = nextChannel;
        health.checkedAt = -Infinity;
      }
      settings = next;
      queue.advance();
    },
    close: () => channel.close(),
    destroy() {
      shutdown.begin();
      channel.close();
    },
  };
}
