import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Span } from '@opentelemetry/api';
import { type Problem, shuttingDownProblem, toProblem } from '../problems/problem.js';
import { msUntil } from '../support/time.js';
import type { Emit } from '../telemetry/events.js';
import type { RpcCall, RpcReply } from '../xmlrpc/values.js';
import { type BreakerState, createBreaker } from './breaker.js';
import { createHealth, type Health, isTransient, recordAttempt } from './health.js';
import { createQueue, type Ticket } from './queue.js';
import { inflateReply, isInflatable, readReply } from './read-reply.js';
import { encodeRequest, type RequestBody } from './request-body.js';
import type { UpstreamSettings } from './settings.js';
import { createTransport } from './transport.js';

export interface CallOptions extends Partial<Ticket> {
  /** The call changes nothing, so it may be sent twice. */
  isSafe?: boolean;
  /** The gateway's own call: tried once, whatever the breaker says, and never held against the upstream. */
  isProbe?: boolean;
  /** The parameters, by position, that are sent as the result of the upstream's `login`. */
  sessionAt?: readonly number[] | undefined;
  span?: Span | undefined;
  /** Sees the XML both ways. */
  tap?: ((direction: 'sent' | 'received', xml: string) => void) | undefined;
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

const FIRST_BACKOFF_MS = 50;

export function createUpstream(initialSettings: UpstreamSettings, emit: Emit): Upstream {
  let settings = initialSettings;
  let transport = createTransport(settings, emit);
  let isDestroyed = false;
  let recoveryListener: (() => void) | undefined;
  const queue = createQueue(() => settings);
  const breaker = createBreaker(() => settings, emit);
  const health = createHealth();

  async function call(rpc: RpcCall, options: CallOptions = {}): Promise<RpcReply> {
    const startedAt = performance.now();
    const { deadline = startedAt + settings.timeoutMs, isAbandoned, isBackground, isProbe } = options;
    const request = encodeRequest(rpc, settings.dialect, settings.name);
    let isTrial = !isProbe && breaker.admit();
    let wasSent = false;
    let failure: Problem | undefined;
    try {
      for (let attempt = 0; ; attempt++) {
        const turn = queue.acquire({ deadline, isAbandoned, isBackground });
        if (turn) await turn;
        try {
          if (isDestroyed) throw shuttingDownProblem();
          // The breaker may have opened during the wait.
          if (turn && !isProbe) isTrial ||= breaker.admit();
          return await send(rpc, request, deadline, options);
        } catch (thrown) {
          failure = toProblem(thrown);
          wasSent ||= failure.mayHaveActed;
        } finally {
          queue.release();
        }
        const backoffMs = FIRST_BACKOFF_MS * 2 ** attempt * (0.5 + Math.random());
        const mayRepeat = isTransient(failure) && !isProbe && !isDestroyed && (options.isSafe || !wasSent);
        if (!mayRepeat || attempt >= settings.retries || 2 * backoffMs >= msUntil(deadline)) throw failure;
        await sleep(backoffMs);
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

  async function send(
    rpc: RpcCall,
    request: RequestBody,
    deadline: number,
    options: CallOptions,
  ): Promise<RpcReply> {
    const { isAbandoned, span, tap } = options;
    const startedAt = performance.now();
    let reply: RpcReply | undefined;
    let problem: Problem | undefined;
    try {
      tap?.('sent', request.xml);
      let http = await transport.post(request, {
        deadline,
        maxBytes: settings.limits.replyBytes,
        isAbandoned,
      });
      if (isInflatable(http)) http = await inflateReply(http, settings);
      tap?.('received', http.body.toString());
      return (reply = readReply(http, settings));
    } catch (thrown) {
      throw (problem = toProblem(thrown));
    } finally {
      const result = problem?.code ?? (reply?.fault ? 'fault' : 'ok');
      const durationMs = performance.now() - startedAt;
      emit({ kind: 'call', upstream: settings.name, method: rpc.method, result, durationMs, span });
      learnFrom(problem, startedAt);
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
        const nextTransport = createTransport(next, emit);
        transport.close();
        transport = nextTransport;
      }
      settings = next;
      queue.advance();
    },
    close: () => transport.close(),
    destroy() {
      isDestroyed = true;
      transport.destroy();
    },
  };
}

export function isSameConnection(a: UpstreamSettings, b: UpstreamSettings): boolean {
  return isDeepStrictEqual(
    [a.url, a.user, a.password, a.tls, a.variables],
    [b.url, b.user, b.password, b.tls, b.variables],
  );
}
