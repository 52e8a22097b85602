import type { Span } from '@opentelemetry/api';
import { type Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import type { RpcCall, RpcReply } from '../xmlrpc/values.js';
import { type BreakerState, createBreaker } from './breaker.js';
import { createHealth, type Health, isTransient, recordAttempt, recordHeldBack } from './health.js';
import { createLink, type Link, type Tap } from './link.js';
import { createQueue, type Ticket } from './queue.js';
import { createRefusals, type Refusals } from './refusals.js';
import { encodeRequest, type RequestBody } from './request-body.js';
import { REDACTED } from './secrets.js';
import { createSessions, type SendInSession, withSession } from './sessions.js';
import { isSameConnection, type UpstreamSettings } from './settings.js';
import { createShutdown } from './shutdown.js';

export { isSameConnection };

export interface CallOptions extends Partial<Ticket> {
  /** The call changes nothing, so it may be sent twice. */
  isSafe?: boolean;
  /** The gateway's own call: tried once, whatever the breaker says, and never held against the upstream. */
  isProbe?: boolean;
  /** The parameters, by position, that are sent as the result of the upstream's `login`. */
  sessionAt?: readonly number[] | undefined;
  span?: Span | undefined;
  tap?: Tap | undefined;
}

export interface Upstream {
  /** Gives the result or the fault. Rejects with a Problem that has an `outcome`. */
  call(call: RpcCall, options?: CallOptions): Promise<RpcReply>;
  readonly health: Readonly<Health>;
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

/** All that starts afresh with new connection settings. */
interface Access {
  link: Link;
  refusals: Refusals;
  sendInSession: SendInSession | undefined;
}

const FIRST_BACKOFF_MS = 50;

export function createUpstream(initialSettings: UpstreamSettings, emit: Emit): Upstream {
  let settings = initialSettings;
  const shutdown = createShutdown();
  let access = openAccess(settings);
  let recoveryListener: (() => void) | undefined;
  const queue = createQueue(() => settings);
  const breaker = createBreaker(() => settings, emit);
  const health = createHealth();

  function openAccess(next: UpstreamSettings): Access {
    const link = createLink(next, emit, shutdown);
    return { link, refusals: createRefusals(), sendInSession: next.login && createSessions(link) };
  }

  async function call(rpc: RpcCall, options: CallOptions = {}): Promise<RpcReply> {
    const startedAt = performance.now();
    const { deadline = startedAt + settings.timeoutMs, isAbandoned, isBackground, isProbe } = options;
    // Before it takes a turn, so that a refused value says nothing about the upstream.
    const shown = options.sessionAt ? withSession(rpc, options.sessionAt, REDACTED) : rpc;
    const request = encodeRequest(shown, settings.dialect, settings.name);
    let isTrial = !isProbe && breaker.admit();
    let wasSent = false;
    let failure: Problem | undefined;
    try {
      for (let retries = 0; ; retries++) {
        const turn = queue.acquire({ deadline, isAbandoned, isBackground });
        if (turn) await turn;
        try {
          if (shutdown.hasBegun()) throw shuttingDownProblem();
          // The breaker may have opened during the wait.
          if (turn && !isProbe) isTrial ||= breaker.admit();
          return await attempt(rpc, request, startedAt, deadline, options);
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
      throw wasSent ? toProblem(thrown).withOutcome('unknown') : thrown;
    } finally {
      if (isTrial) breaker.endTrial();
    }
  }

  async function attempt(
    rpc: RpcCall,
    request: RequestBody,
    startedAt: number,
    deadline: number,
    options: CallOptions,
  ): Promise<RpcReply> {
    const { link, refusals, sendInSession } = access;
    const { isAbandoned, isProbe, sessionAt, span, tap } = options;
    const isBackground = Boolean(isProbe || options.isBackground);
    const remembered = isBackground && refusals.holdBack();
    if (remembered) {
      recordHeldBack(health, remembered);
      throw remembered;
    }
    const { method } = rpc;
    const maxBytes = settings.limits.replyBytes;
    const sending = { method, request, settings, deadline, maxBytes, isAbandoned, span, tap };
    const attemptedAt = performance.now();
    let problem: Problem | undefined;
    try {
      return await (sendInSession?.(sending, { rpc, sessionAt, startedAt, isProbe }) ?? link.send(sending));
    } catch (thrown) {
      throw (problem = toProblem(thrown));
    } finally {
      refusals.record(method, isBackground, problem);
      // What an earlier password met says nothing of the present one.
      if (link === access.link) learnFrom(problem, attemptedAt);
    }
  }

  function learnFrom(problem: Problem | undefined, startedAt: number): void {
    const wasDown = health.state === 'down';
    recordAttempt(health, problem);
    if (health.answeredAt >= startedAt) breaker.recordAnswer();
    if (wasDown && health.state === 'up') recoveryListener?.();
  }

  return {
    call,
    health,
    load: () => ({ ...queue.load(), breaker: breaker.state() }),
    onRecovery: (listener) => (recoveryListener = listener),
    reconfigure(next) {
      if (!isSameConnection(settings, next)) {
        const nextAccess = openAccess(next);
        access.link.close();
        access = nextAccess;
        health.checkedAt = -Infinity;
      }
      settings = next;
      queue.advance();
    },
    close: () => access.link.close(),
    destroy() {
      shutdown.begin();
      access.link.close();
    },
  };
}
