import type { Span } from '@opentelemetry/api';
import type { Target } from '../bridge/target.js';
import type { Scope } from '../config/access-schema.js';
import { type JsonForm, PLAIN, TAGGED } from '../json/value-to-json.js';
import type { Input } from '../operations/bind.js';
import type { Verb } from '../operations/route-path.js';
import { type Occurrence, type Problem, problemToJson } from '../problems/problem.js';
import type { Read } from '../reads/reads.js';

/** A request, free of any framework. It serves as the options of its upstream calls, too. */
export interface ApiRequest extends Input, Occurrence {
  isTyped: boolean;
  accept: string;
  isAbandoned: () => boolean;
  span: Span | undefined;
  /** Set by a write, for its audit line. */
  methods: string[] | undefined;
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

export interface Endpoint {
  verb: Verb;
  path: string;
  /** Any one of these admits a caller. None means public. */
  scopes: Scope[];
  target?: Target;
  handle(request: ApiRequest): Answer | Promise<Answer>;
  /** What to poll when the route is asked for as an event stream. */
  watch?(request: ApiRequest): { read: Read; everyMs: number };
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

export function formOf({ isTyped }: ApiRequest): JsonForm {
  return isTyped ? TAGGED : PLAIN;
}
