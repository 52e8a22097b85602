import type { Span } from '@opentelemetry/api';
import type { Problem } from '../problems/problem.js';

/** One HTTP request, answered. */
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

/** One attempt at an XML-RPC call, finished. */
export interface CallEvent {
  kind: 'call';
  upstream: string;
  method: string;
  /** "ok", "fault" or a problem code. */
  result: string;
  durationMs: number;
  span: Span | undefined;
}

/** Everything that the gateway has to tell. Logs, metrics and traces are three views of it. */
export type GatewayEvent =
  | RequestEvent
  | CallEvent
  // A request turned away at the socket, before it had a route.
  | { kind: 'refusal'; requestId: string; problem: Problem }
  | { kind: 'handshake'; upstream: string; resumed: boolean }
  | { kind: 'read'; upstream: string; source: 'upstream' | 'shared' | 'cache' }
  | { kind: 'reload'; rejection: string | undefined }
  // The log had no room for a line.
  | { kind: 'line-dropped' }
  | { kind: 'notice'; level: 'info' | 'warn'; message: string; upstream?: string };

export type Emit = (event: GatewayEvent) => void;
