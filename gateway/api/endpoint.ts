import type { Span } from '@opentelemetry/api';
import type { Caller } from '../access/caller.js';
import type { ParsedJson } from '../json/json-text.js';
import { type JsonForm, PLAIN, TAGGED } from '../json/value-to-json.js';
import type { Ledgers } from '../ledger/ledgers.js';
import type { LedgerFile } from '../ledger/files/read-file.js';
import { type Reservation, SMALL_BYTES } from '../memory/budget.js';
import type { DescribedEndpoint } from '../openapi/parts.js';
import type { Input } from '../operations/bind.js';
import type { Verb } from '../operations/route-path.js';
import { type Occurrence, type Problem, problemToJson } from '../problems/problem.js';
import type { Read } from '../reads/reads.js';
import type { Metrics } from '../telemetry/metrics.js';

export interface RequestBody extends ParsedJson {
  /** A file in place of JSON. `value` is then its digest, which tells one request from another. */
  file?: LedgerFile;
  /** The same for a route with `in: content`. */
  content?: Buffer;
}

/** A request, free of any framework. It serves as the options of its upstream calls, too. */
export interface ApiRequest extends Input, Occurrence {
  body: RequestBody | undefined;
  /** Absent where everyone is let in. */
  caller: Caller | undefined;
  /** The query as it came. `query` is read only for the endpoints of an upstream. */
  search: string;
  isTyped: boolean;
  accept: string;
  isAbandoned: () => boolean;
  /** Its part of the memory budget. A handler reserves here before it builds anything that grows with its input. */
  memory: Reservation;
  span: Span | undefined;
  /** Set by a write, for its audit line. */
  methods: string[] | undefined;
  /** Set by a write to the site, for its audit line: the upstreams that it wrote to. */
  upstreams?: string[];
}

export interface Answer {
  status: number;
  type?: string;
  body: string | Buffer;
  headers?: Record<string, string> | undefined;
  /** The problem that the body describes. */
  problem?: Problem;
  /** No method ran, so the same Idempotency-Key may try again. */
  isRepeatable?: boolean;
  isReplay?: boolean;
}

export interface Rejection {
  at: string;
  mistakes: string[];
}

/** What the admin routes may do to the running gateway. */
export interface Controls {
  /** Gives the reasons if the new configuration is rejected. */
  reload(): Promise<Rejection | undefined>;
  status(): { loadedAt: string; lastRejected: Rejection | null };
}

/** What only a running gateway has. Endpoints get it with each request, so they can be described without one. */
export interface ApiServices {
  metrics: Metrics;
  controls: Controls;
  ledgers: Ledgers;
}

export interface Endpoint extends DescribedEndpoint {
  verb: Verb;
  /** It serves a file of the package, the same for everyone, so a page of any origin may ask for it. */
  isStaticFile?: boolean;
  /** What a write's answer shows depends on the caller's scopes, so a replay needs those scopes too. */
  isFilteredByScope?: boolean;
  /** Its body may be a line-up's file in place of JSON. */
  takesFiles?: boolean;
  /** Its body is bytes of any media type. */
  takesContent?: boolean;
  /** The route's own limits, in place of `limits.requestBytes` and the upstream's `timeoutMs`. */
  requestBytes?: number | undefined;
  timeoutMs?: number | undefined;
  handle(request: ApiRequest, services: ApiServices): Answer | Promise<Answer>;
  /** What to poll when the route is asked for as an event stream. */
  watch?: ((request: ApiRequest, services: ApiServices) => { read: Read; everyMs: number }) | undefined;
}

export const JSON_TYPE = 'application/json';

export function jsonAnswer(value: unknown, status = 200): Answer {
  return { status, type: JSON_TYPE, body: JSON.stringify(value) };
}

export function problemAnswer(problem: Problem, occurrence: Occurrence): Answer {
  return {
    status: problem.status,
    type: 'application/problem+json',
    body: JSON.stringify(problemToJson(problem, occurrence)),
    headers: problem.extras.headers,
    problem,
    isRepeatable: !problem.mayHaveActed,
  };
}

/** Text would stay on the heap until the store or a slow client has taken it. */
export function withLongBodyAsBytes(answer: Answer): Answer {
  const { body } = answer;
  return typeof body === 'string' && body.length > SMALL_BYTES
    ? { ...answer, body: Buffer.from(body) }
    : answer;
}

export function formOf({ isTyped }: ApiRequest): JsonForm {
  return isTyped ? TAGGED : PLAIN;
}
