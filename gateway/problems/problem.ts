import type { RpcFault } from '../xmlrpc/values.js';
import { CATALOGUE, type ProblemCode } from './catalogue.js';

/** "not-sent": the method did not run. "unknown": it may have. */
export type Outcome = 'not-sent' | 'unknown';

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

export interface ProblemExtras {
  status?: number;
  errors?: FieldError[];
  header?: HeaderReport | undefined;
  fault?: RpcFault | undefined;
  outcome?: Outcome;
  headers?: Record<string, string>;
  /** The HTTP status that an upstream gave in place of a reply. */
  upstreamStatus?: number;
  /** It stands for a refused login, whatever its code. */
  isRefusal?: boolean;
  /** What a bug threw. */
  cause?: unknown;
}

/** The one error type that reaches a caller. Its message is the `detail`. */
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

  /** Whether trying again with the same login could lock the account, or keep it locked. */
  get isRefusal(): boolean {
    return this.code === 'upstream-auth' || this.extras.isRefusal === true;
  }

  withOutcome(outcome: Outcome): Problem {
    return new Problem(this.code, this.message, { ...this.extras, outcome });
  }
}

/** Turns anything thrown into a Problem. What a bug says stays in the log. */
export function toProblem(thrown: unknown): Problem {
  if (thrown instanceof Problem) return thrown;
  return new Problem('internal-error', 'The gateway failed unexpectedly. Its log has the cause.', {
    cause: thrown,
  });
}

/** More than anyone corrects in one go, and a bound on what a huge body can make the gateway write. */
export const MAX_FIELD_ERRORS = 100;

const withPointer = ({ pointer, detail }: FieldError): string =>
  `${pointer.slice(1, 100) || 'body'}: ${detail}`;

export function validationProblem(allErrors: FieldError[], tell = withPointer): Problem {
  const errors = allErrors.slice(0, MAX_FIELD_ERRORS);
  const summary = errors.slice(0, 3).map(tell);
  if (errors.length > 3) summary.push('See "errors" for the rest.');
  return new Problem('validation-failed', summary.join(' '), { errors });
}

export function retryAfter(ms: number): Record<string, string> {
  return { 'Retry-After': String(Math.max(1, Math.ceil(ms / 1000))) };
}

export function shuttingDownProblem(): Problem {
  const extras = { outcome: 'not-sent', headers: retryAfter(1) } as const;
  return new Problem('shutting-down', 'The gateway is closing. Send the request again.', extras);
}

/** The request that a problem is reported to. */
export interface Occurrence {
  id: string;
  path: string;
  /** The path under which a proxy or a host publishes the gateway, or "". */
  prefix: string;
}

const NOT_IN_A_PATH = /[^\w.~!$&'()*+,;=:@/%-]|%(?![\dA-Fa-f]{2})/gu;

/** Node lets more into a path than RFC 3986 does. Escapes that are there already stay. */
function toUriReference(path: string): string {
  const escaped = path.replace(NOT_IN_A_PATH, (character) => {
    // Node gives each byte of a URL as one character.
    const bytes = Buffer.from(character, character <= '\xff' ? 'latin1' : 'utf8');
    return bytes.toString('hex').toUpperCase().replace(/../g, '%$&');
  });
  // A dot segment keeps "//a" from reading as a host, and "a:b" as a scheme.
  if (escaped.startsWith('//')) return `/.${escaped}`;
  return /^[^/]*:/.test(escaped) ? `./${escaped}` : escaped;
}

/** The RFC 9457 document. */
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
