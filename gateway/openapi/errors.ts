import type { Config } from '../config/config.js';
import { CATALOGUE, codeForStatus, type ProblemCode } from '../problems/catalogue.js';
import { Problem, problemToJson, validationProblem } from '../problems/problem.js';
import { type OperationDescription, IDEMPOTENCY_KEY, INTEGER, schemaRef } from './parts.js';

/** The problem codes that any XML-RPC call can result in. */
export const CALL_PROBLEMS: ProblemCode[] = [
  'validation-failed',
  'upstream-fault',
  'wrong-parameters',
  'unsupported-value',
  'upstream-unreachable',
  'upstream-tls',
  'upstream-auth',
  'upstream-connection-lost',
  'upstream-http-status',
  'upstream-protocol-fault',
  'unreadable-reply',
  'reply-too-large',
  'queue-full',
  'breaker-open',
  'upstream-timeout',
];

const BODY_PROBLEMS: ProblemCode[] = [
  'malformed-json',
  'request-timeout',
  'request-too-large',
  'unsupported-media-type',
  'too-large-for-memory',
];
const KEY_PROBLEMS: ProblemCode[] = [
  'idempotency-in-progress',
  'idempotency-key-reused',
  'idempotency-interrupted',
  'answer-not-kept',
  'store-unavailable',
  'store-full',
];

/** Lists the problem codes that an operation can respond with under this configuration, grouped by HTTP status. */
export function problemsOf(
  described: OperationDescription,
  verb: string,
  isPublic: boolean,
  config: Config,
): Map<number, ProblemCode[]> {
  const { auth, hasHostLogin, rateLimit } = config;
  const isOpen = !auth && !hasHostLogin;
  const when = (condition: unknown, ...codes: ProblemCode[]): ProblemCode[] => (condition ? codes : []);
  const codes = [
    ...(described.problems ?? []),
    ...when(true, 'malformed-request', 'internal-error', 'overloaded', 'shutting-down'),
    ...when(described.problems?.includes('store-unavailable'), 'too-large-for-memory'),
    ...when(isOpen, 'host-not-allowed'),
    ...when(isOpen || (hasHostLogin && verb !== 'GET'), 'origin-not-allowed'),
    ...when(!isPublic && !isOpen, 'unauthenticated', 'insufficient-scope'),
    ...when(!isPublic && auth?.jwt, 'auth-unavailable'),
    ...when(!isPublic && rateLimit, 'rate-limited'),
    ...when(described.requestBody, ...BODY_PROBLEMS),
    ...when(described.parameters?.includes(IDEMPOTENCY_KEY), ...KEY_PROBLEMS),
  ];
  const byStatus = new Map<number, ProblemCode[]>();
  const add = (status: number, code: ProblemCode): unknown =>
    byStatus.set(status, [...new Set(byStatus.get(status)).add(code)]);
  for (const { status } of described.rules ?? []) add(status, codeForStatus(status));
  for (const code of codes) add(CATALOGUE[code].status, code);
  return byStatus;
}

/**
 * Builds the OpenAPI response for one error status. It only lists the codes, since `/problems/{code}` explains them.
 */
export function describeError(status: number, codes: ProblemCode[]): object {
  const [first] = codes as [ProblemCode];
  const sample = codes.includes('validation-failed')
    ? validationProblem([{ pointer: '/name', detail: 'Is required.' }])
    : new Problem(first, CATALOGUE[first].meaning, { status });
  const example = problemToJson(sample, {
    id: 'b7e1c0de-5f0a-4c1e-9d53-2a6f0e4b8c17',
    path: '/path',
    prefix: '',
  });
  const retryAfter = { 'Retry-After': { description: 'The seconds to wait.', schema: INTEGER } };
  return {
    description: codes.map((code) => `\`${code}\``).join(', '),
    headers: status === 429 || status === 503 ? retryAfter : undefined,
    content: { 'application/problem+json': { schema: schemaRef('Problem'), example } },
  };
}
