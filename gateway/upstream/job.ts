import type { Span } from '@opentelemetry/api';
import type { RpcCall } from '../xmlrpc/values.js';
import type { Channel } from './channel.js';
import type { Tap } from './wire/link.js';
import type { Ticket } from './queue.js';
import { encodeFor, type SessionCall } from './login/sessions.js';
import type { UpstreamSettings } from './settings.js';

export interface CallOptions extends Partial<Omit<Ticket, 'deadlineSetting'>> {
  /** A route's own, in place of the upstream's. */
  timeoutMs?: number | undefined;
  /** The call changes nothing, so it may be sent twice. */
  isSafe?: boolean;
  /** The gateway's own call: tried once, whatever the breaker says, and never held against the upstream. */
  isProbe?: boolean;
  /** A timer repeats it, so after a refused login it backs off like the gateway's own calls. */
  isPoll?: boolean;
  /** The position of a read's number that is lowered after an HTTP 500. */
  lowerAt?: number | undefined;
  span?: Span | undefined;
  tap?: Tap | undefined;
}

/** A call through all its attempts. */
export interface Job extends SessionCall, Ticket {
  /** Set while an attempt is under way. */
  channel: Channel | undefined;
  attemptedAt: number;
  isPoll: boolean | undefined;
}

/** Encodes the call before it takes a turn, so that a refused value says nothing about the upstream. */
export function prepare(rpc: RpcCall, options: CallOptions, settings: UpstreamSettings): Job {
  const { isAbandoned, isBackground, isProbe, isPoll, span, tap, timeoutMs } = options;
  const startedAt = performance.now();
  return {
    rpc,
    request: encodeFor(settings, rpc),
    settings,
    maxBytes: settings.limits.replyBytes,
    startedAt,
    deadline: options.deadline ?? startedAt + (timeoutMs ?? settings.timeoutMs),
    deadlineSetting: timeoutMs === undefined ? undefined : `the route's timeoutMs (${timeoutMs})`,
    isAbandoned,
    isBackground,
    isProbe,
    isPoll,
    lowerAt: options.lowerAt,
    span,
    tap,
    channel: undefined,
    attemptedAt: startedAt,
  };
}

/** No caller has asked for it, so nobody would see it lock an account. */
export function isOwnWork({ isProbe, isBackground, isPoll }: Job): boolean {
  return Boolean(isProbe || isBackground || isPoll);
}
