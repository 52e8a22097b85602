import type { Span } from '@opentelemetry/api';
import type { Reservation } from '../memory/budget.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import type { CookieJar } from './login/cookies.js';
import type { Reply } from './reply.js';
import { REDACTED } from './secrets.js';
import type { UpstreamSettings } from './settings.js';
import { encodeRequest, type EncodedRequest } from './wire/request-body.js';

/**
 * How one call to an upstream is run: its timeout, its priority in the queue, whether it may be retried, which memory
 * reservation pays for its result, and who observes its traffic.
 */
export interface CallOptions {
  /** When the call times out, on the clock of `performance.now()`. It takes precedence over `timeoutMs`. */
  deadline?: number | undefined;
  /** The route's timeout, which overrides the upstream's. */
  timeoutMs?: number | undefined;
  /** Returns true once nobody is waiting for the result. The call is then dropped, unless it was already sent. */
  isAbandoned?: (() => boolean) | undefined;
  /** The call changes nothing, so it may be sent twice. */
  isSafe?: boolean | undefined;
  /** The call has low priority: it gets a queue slot only when no other call is waiting for one. */
  isBackground?: boolean | undefined;
  /**
   * The gateway makes this call to learn about the upstream. It is not retried, is sent even while the circuit breaker
   * is open, and does not count towards opening it.
   */
  isProbe?: boolean | undefined;
  /** A timer repeats this call, so it backs off after a refused login, as probes and background calls do. */
  isPoll?: boolean | undefined;
  /** The index of a numeric parameter that is decremented for a retry after an HTTP 500. See `smaller-range.ts`. */
  lowerAt?: number | undefined;
  /** The memory reservation of the HTTP request that this call serves. The result is charged to it. */
  memory?: Reservation | undefined;
  span?: Span | undefined;
  /** Receives the XML of the request and of the reply, with secrets redacted. */
  tap?: ((direction: 'sent' | 'received', xml: string) => void) | undefined;
}

/** A login session: the result of the upstream's `login` call, and the cookies that the upstream has set. */
export interface Session {
  value: RpcValue;
  jar: CookieJar;
}

/** An encoded call with its options and deadline, as it is passed from the queue down to the socket. */
export interface Call {
  rpc: RpcCall;
  request: EncodedRequest;
  options: CallOptions;
  settings: UpstreamSettings;
  startedAt: number;
  deadline: number;
}

/** Sends a call, and resolves with its result or fault. Rejects with a Problem that has an `outcome`. */
export type Send = (call: Call, session?: Session) => Promise<Reply>;

/**
 * Encodes a call and sets its deadline. This happens before the call is queued, so that a value which cannot be encoded
 * does not count as a failure of the upstream.
 */
export function createCall(rpc: RpcCall, options: CallOptions, settings: UpstreamSettings): Call {
  const startedAt = performance.now();
  const deadline = options.deadline ?? startedAt + (options.timeoutMs ?? settings.timeoutMs);
  return { rpc, request: encodeFor(settings, rpc), options, settings, startedAt, deadline };
}

/**
 * Encodes a call in the upstream's dialect. If the call takes the login session as a parameter and no `session` is
 * given, the placeholder "[redacted]" is written in its place.
 */
export function encodeFor(
  { dialect, name }: UpstreamSettings,
  rpc: RpcCall,
  session: RpcValue = REDACTED,
): EncodedRequest {
  return encodeRequest(
    { method: rpc.method, params: rpc.withSession?.(session) ?? rpc.params },
    dialect,
    name,
  );
}

/**
 * Whether the gateway makes this call by itself, and not for a caller. Nobody would notice such calls locking an
 * account with a wrong password, so they back off after a refused login.
 */
export function isAutomatic({ isProbe, isBackground, isPoll }: CallOptions): boolean {
  return Boolean(isProbe || isBackground || isPoll);
}
