import type { RpcFault } from '../xmlrpc/values.js';
import { CATALOGUE, type ProblemCode } from './catalogue.js';

/** What is known of a failed call: "not-sent" means that the method did not run, and "unknown" that it may have. */
export type Outcome = 'not-sent' | 'unknown';

/** An error in one field of a request. `pointer` is the JSON Pointer to the field. */
export interface FieldError {
  pointer: string;
  detail: string;
}

/** What a caller needs in order to map the headings of a refused file to a ledger's columns. */
export interface HeaderReport {
  /** `column` is what the heading is read as now. It is "" if the heading is ignored, and absent if it is unknown. */
  headings: { heading: string; samples: string[]; column?: string | undefined }[];
  /** The required columns that no heading gives. */
  missing: string[];
  /** The columns that a heading can be mapped to. */
  columns: string[];
}

/** The optional details of a Problem. */
export interface ProblemExtras {
  /** Overrides the HTTP status that the catalogue has for the code. */
  status?: number;
  errors?: FieldError[];
  /** For a rejected file: how its header row was read. */
  header?: HeaderReport | undefined;
  fault?: RpcFault | undefined;
  outcome?: Outcome;
  /** HTTP headers to add to the response, such as Retry-After. */
  headers?: Record<string, string>;
  /** The HTTP status that an upstream returned in place of an XML-RPC reply. */
  upstreamStatus?: number;
  /** Marks the problem as a refused login, whatever its code. */
  isLoginRefusal?: boolean;
  /** The unexpected exception behind an `internal-error`, for the log. */
  cause?: unknown;
}

/** An error that is reported to the caller as problem+json (RFC 9457). Its message becomes the `detail`. */
export class Problem extends Error {
  override readonly name = 'Problem';
  readonly status: number;

  constructor(
    readonly code: ProblemCode,
    detail: string,
    readonly extras: ProblemExtras = {},
  ) {
    super(detail);
    this.status = extras.status ?? CATALOGUE[code].status;
  }

  /** Whether the upstream may have run the method, so that sending it again could run it twice. */
  get mayHaveActed(): boolean {
    const { outcome, fault } = this.extras;
    return outcome ? outcome === 'unknown' : fault !== undefined || this.code === 'internal-error';
  }

  /**
   * Whether the upstream refused the gateway's login, so that trying again could lock the account or keep it locked.
   */
  get isLoginRefusal(): boolean {
    return this.code === 'upstream-auth' || this.extras.isLoginRefusal === true;
  }

  /** Returns a copy of this problem with the given outcome. */
  withOutcome(outcome: Outcome): Problem {
    return new Problem(this.code, this.message, { ...this.extras, outcome });
  }
}

/**
 * Returns a thrown Problem as it is, and wraps anything else in an `internal-error`. The message of an unexpected
 * exception is only logged, and never shown to the caller.
 */
export function toProblem(thrown: unknown): Problem {
  if (thrown instanceof Problem) return thrown;
  return new Problem('internal-error', 'The gateway failed unexpectedly. Its log has the cause.', {
    cause: thrown,
  });
}

/** The most field errors that one problem reports. It limits the response that a huge invalid body can cause. */
export const MAX_FIELD_ERRORS = 100;

const withPointer = ({ pointer, detail }: FieldError): string =>
  `${pointer.slice(1, 100) || 'body'}: ${detail}`;

/**
 * Creates a `validation-failed` problem from field errors. Its detail has the first three, each formatted by
 * `describe`.
 */
export function validationProblem(allErrors: FieldError[], describe = withPointer): Problem {
  const errors = allErrors.slice(0, MAX_FIELD_ERRORS);
  const summary = errors.slice(0, 3).map(describe);
  if (errors.length > 3) summary.push('See "errors" for the rest.');
  return new Problem('validation-failed', summary.join(' '), { errors });
}

/** Returns the Retry-After header for a delay, rounded up to whole seconds and at least one. */
export function retryAfter(ms: number): Record<string, string> {
  return { 'Retry-After': String(Math.max(1, Math.ceil(ms / 1000))) };
}

/** Creates the problem for work that is rejected, without having been sent, because the gateway is shutting down. */
export function shuttingDownProblem(): Problem {
  const extras = { outcome: 'not-sent', headers: retryAfter(1) } as const;
  return new Problem('shutting-down', 'The gateway is closing. Send the request again.', extras);
}

/** The request in which a problem occurred. */
export interface Occurrence {
  id: string;
  path: string;
  /** The path under which a proxy or a host publishes the gateway, or "". */
  prefix: string;
}

const NOT_IN_A_PATH = /[^\w.~!$&'()*+,;=:@/%-]|%(?![\dA-Fa-f]{2})/gu;

/**
 * Escapes a path as a valid URI reference, since Node accepts more characters than RFC 3986. Existing escapes are
 * preserved.
 */
function toUriReference(path: string): string {
  const escaped = path.replace(NOT_IN_A_PATH, (character) => {
    // Node represents each byte of a URL as one character.
    const bytes = Buffer.from(character, character <= '\xff' ? 'latin1' : 'utf8');
    return bytes.toString('hex').toUpperCase().replace(/../g, '%$&');
  });
  // A dot segment keeps "//a" from reading as a host, and "a:b" as a scheme.
  if (escaped.startsWith('//')) return `/.${escaped}`;
  return /^[^/]*:/.test(escaped) ? `./${escaped}` : escaped;
}

/** Builds the problem+json document (RFC 9457) for a problem. */
export function problemToJson(problem: Problem, { id, path, prefix }: Occurrence): object {
  const { code, status, message, extras } = problem;
  return {
    type: toUriReference(`${prefix}/problems/${code}`),
    title: CATALOGUE[code].title,
    status,
    detail: message,
    instance: toUriReference(prefix + path),
    code,
    requestId: id,
    errors: extras.errors,
    header: extras.header,
    fault: extras.fault,
    outcome: extras.outcome,
  };
}
