import type { Span } from '@opentelemetry/api';
import type { Caller } from '../access/caller.js';
import type { ParsedJson } from '../json/json-text.js';
import { type JsonForm, PLAIN, TAGGED } from '../json/value-to-json.js';
import { toJsonBody } from '../json/json-body.js';
import type { Ledgers } from '../ledger/ledgers.js';
import type { LedgerFile } from '../ledger/files/read-file.js';
import { type Reservation, SMALL_BYTES } from '../memory/budget.js';
import type { DescribedEndpoint } from '../openapi/parts.js';
import type { Input } from '../operations/bind.js';
import type { Verb } from '../operations/route-path.js';
import { type Occurrence, type Problem, problemToJson } from '../problems/problem.js';
import type { Read } from '../reads/reads.js';
import type { Metrics } from '../telemetry/metrics.js';

/** A request's body after parsing. */
export interface ParsedBody extends ParsedJson {
  /** An uploaded file of ledger rows. `value` is then the file's digest, so that requests can still be compared. */
  file?: LedgerFile;
  /** The raw body, for a route with `in: content`. `value` is then its digest too. */
  content?: Buffer;
}

/** A request as endpoints see it, independent of Express. It is also passed as the options of upstream calls. */
export interface ApiRequest extends Input, Occurrence {
  body: ParsedBody | undefined;
  /** Undefined if the route is public or authentication is off. */
  caller: Caller | undefined;
  /** The raw query string. It is parsed into `query` only for the endpoints of an upstream or a site. */
  search: string;
  /** `?typed=true` asks for values in the tagged form, such as `{"$double": 2}`. */
  isTyped: boolean;
  accept: string;
  /** Whether the client has disconnected. */
  isAbandoned: () => boolean;
  /**
   * The request's part of the memory budget. A handler reserves here before it builds anything that grows with its
   * input.
   */
  memory: Reservation;
  span: Span | undefined;
  /** The XML-RPC methods that a write calls. Its handler sets this for the audit log. */
  methods: string[] | undefined;
  /** The upstreams that a write to a site went to. Its handler sets this for the audit log. */
  upstreams?: string[];
}

/** An HTTP response that an endpoint has produced, and that has not been sent yet. */
export interface ApiResponse {
  status: number;
  type?: string;
  body: string | Buffer;
  headers?: Record<string, string> | undefined;
  /** The problem that the body describes. */
  problem?: Problem;
  /** The response is not stored, so its idempotency key can be used again. Usually this means that no method ran. */
  isRepeatable?: boolean;
  /** This is the stored response to an earlier request with the same idempotency key. */
  isReplay?: boolean;
}

/** When and why a reload of the configuration was rejected. */
export interface Rejection {
  at: string;
  mistakes: string[];
}

/** What the admin routes may do to the running gateway. */
export interface Controls {
  /** Reloads the configuration. Resolves with the reasons if the new one is rejected. */
  reload(): Promise<Rejection | undefined>;
  status(): { loadedAt: string; lastRejected: Rejection | null };
}

/**
 * The services of a running gateway. Endpoints receive them with each request, so that the OpenAPI document can be
 * built without starting a gateway.
 */
export interface ApiServices {
  metrics: Metrics;
  controls: Controls;
  ledgers: Ledgers;
}

/** One HTTP route of the gateway: its handler, its access rules and its OpenAPI description. */
export interface Endpoint extends DescribedEndpoint {
  verb: Verb;
  /** It serves a file of the package that is the same for everyone, so a page of any origin may request it. */
  isStaticFile?: boolean;
  /** The content of this write's response depends on the caller's scopes, so a replay requires those scopes too. */
  isFilteredByScope?: boolean;
  /** Its response is sent even when the memory budget is full. It still counts towards the budget. */
  mayExceedMemoryBudget?: boolean;
  /** Its body may be a file of ledger rows, such as CSV, in place of JSON. */
  takesFiles?: boolean;
  /** Its body is bytes of any media type. */
  takesContent?: boolean;
  /** The route's own limits, in place of `limits.requestBytes` and the upstream's `timeoutMs`. */
  requestBytes?: number | undefined;
  timeoutMs?: number | undefined;
  handle(request: ApiRequest, services: ApiServices): ApiResponse | Promise<ApiResponse>;
  /** Returns the read to poll when a client requests the route as an event stream. */
  watch?: ((request: ApiRequest, services: ApiServices) => { read: Read; everyMs: number }) | undefined;
}

export const JSON_TYPE = 'application/json';

/** Builds a JSON response from plain data. */
export function respondWithJson(value: unknown, status = 200): ApiResponse {
  return { status, type: JSON_TYPE, body: toJsonBody(value) };
}

/** Builds the problem+json response for an error. */
export function respondWithProblem(problem: Problem, occurrence: Occurrence): ApiResponse {
  return {
    status: problem.status,
    type: 'application/problem+json',
    body: JSON.stringify(problemToJson(problem, occurrence)),
    headers: problem.extras.headers,
    problem,
    isRepeatable: !problem.mayHaveActed,
  };
}

/**
 * Converts a long text body to a Buffer. As a string, it would occupy the heap until the store or a slow client had
 * received it.
 */
export function withLongBodyAsBytes(response: ApiResponse): ApiResponse {
  const { body } = response;
  return typeof body === 'string' && body.length > SMALL_BYTES
    ? { ...response, body: Buffer.from(body) }
    : response;
}

/** Returns the JSON form, plain or tagged, in which the request wants XML-RPC values. */
export function formOf({ isTyped }: ApiRequest): JsonForm {
  return isTyped ? TAGGED : PLAIN;
}
