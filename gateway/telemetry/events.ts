import type { Span } from '@opentelemetry/api';
import type { Problem } from '../problems/problem.js';

/** An HTTP request that has finished. */
export interface RequestEvent {
  kind: 'request';
  requestId: string;
  verb: string;
  path: string;
  /** The route's template: unlike the path, it comes from a bounded set. */
  route: string;
  status: number;
  durationMs: number;
  address: string | undefined;
  caller: string | undefined;
  upstream: string | undefined;
  /** The upstreams that a write to the site went to. */
  upstreams?: string[] | undefined;
  /** The XML-RPC methods that a write asked for. */
  methods: string[] | undefined;
  isWrite: boolean;
  isReplay: boolean;
  problem: Problem | undefined;
  span: Span | undefined;
}

/** One finished attempt at an XML-RPC call. */
export interface CallEvent {
  kind: 'call';
  upstream: string;
  method: string;
  /** "ok", "fault" or a problem code. */
  result: string;
  durationMs: number;
  span: Span | undefined;
}

/** Any event that the gateway reports. Logs, metrics and traces are all derived from these. */
export type GatewayEvent =
  | RequestEvent
  | CallEvent
  // A request that was refused at the socket, before routing.
  | { kind: 'refusal'; requestId: string; problem: Problem }
  | { kind: 'handshake'; upstream: string; resumed: boolean }
  | { kind: 'read'; upstream: string; source: 'upstream' | 'shared' | 'cache' }
  | { kind: 'reload'; rejection: string | undefined }
  // A log line was dropped because it could not be written.
  | { kind: 'line-dropped' }
  | { kind: 'notice'; level: 'info' | 'warn'; message: string; upstream?: string };

/** Reports an event to the telemetry. */
export type Emit = (event: GatewayEvent) => void;
