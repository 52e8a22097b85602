import type { Span } from '@opentelemetry/api';
import type { Reservation } from '../memory/budget.js';
import type { RpcCall, RpcValue } from '../xmlrpc/values.js';
import type { CookieJar } from './login/cookies.js';
import type { Reply } from './reply.js';
import { REDACTED } from './secrets.js';
import type { UpstreamSettings } from './settings.js';
import { encodeRequest, type RequestBody } from './wire/request-body.js';

export interface CallOptions {
  /** By `performance.now()`. */
  deadline?: number | undefined;
  /** A route's own, in place of the upstream's. */
  timeoutMs?: number | undefined;
  /** A call that nobody waits for any more stays unsent. */
  isAbandoned?: (() => boolean) | undefined;
  /** The call changes nothing, so it may be sent twice. */
  isSafe?: boolean | undefined;
  /** Gets a turn only when no caller wants one. */
  isBackground?: boolean | undefined;
  /** The gateway's own call: tried once, whatever the breaker says, and never held against the upstream. */
  isProbe?: boolean | undefined;
  /** A timer repeats it, so after a refused login it backs off like the gateway's own calls. */
  isPoll?: boolean | undefined;
  /** The position of a read's number that is lowered after an HTTP 500. */
  lowerAt?: number | undefined;
  /** The memory of the request that the call is for. The result is counted against it. */
  memory?: Reservation | undefined;
  span?: Span | undefined;
  /** Sees the XML both ways, less its secrets. */
  tap?: ((direction: 'sent' | 'received', xml: string) => void) | undefined;
}

/** What one login gave. */
export interface Session {
  value: RpcValue;
  jar: CookieJar;
}

/** A call on its way, from the queue to the socket. */
export interface Call {
  rpc: RpcCall;
  request: RequestBody;
  options: CallOptions;
  settings: UpstreamSettings;
  startedAt: number;
  deadline: number;
}

/** Gives the result or the fault. Rejects with a Problem that has an `outcome`. */
export type Send = (call: Call, session?: Session) => Promise<Reply>;

/** Encodes the call before it takes a turn, so that a refused value says nothing about the upstream. */
export function createCall(rpc: RpcCall, options: CallOptions, settings: UpstreamSettings): Call {
  const startedAt = performance.now();
  const deadline = options.deadline ?? startedAt + (options.timeoutMs ?? settings.timeoutMs);
  return { rpc, request: encodeFor(settings, rpc), options, settings, startedAt, deadline };
}

/** Until there is a session, a mark stands in its place. */
export function encodeFor(
  { dialect, name }: UpstreamSettings,
  rpc: RpcCall,
  session: RpcValue = REDACTED,
): RequestBody {
  return encodeRequest(
    { method: rpc.method, params: rpc.withSession?.(session) ?? rpc.params },
    dialect,
    name,
  );
}

/** No caller has asked for it, so nobody would see it lock an account. */
export function isOwnWork({ isProbe, isBackground, isPoll }: CallOptions): boolean {
  return Boolean(isProbe || isBackground || isPoll);
}
