import { Problem } from '../problems/problem.js';

export interface Caller {
  name: string;
  /** What Idempotency-Keys and rate limits are counted under. */
  identity: string;
  scopes: readonly string[];
  /** When a token stops being accepted, in milliseconds since 1970. */
  expiresAt?: number;
}

/** Someone without a key, on a route that admits them. */
export const ANONYMOUS: Caller = { name: 'anonymous', identity: 'anonymous', scopes: [] };

/** Whether a caller has the scope that an upstream asks for, if it asks for one. */
export function mayUse(caller: Caller | undefined, { scope }: { scope?: string | undefined }): boolean {
  return !caller || scope === undefined || caller.scopes.includes(scope);
}

const CHALLENGE = 'Bearer realm="nmm-gateway"';

export function unknownCaller(detail: string): Problem {
  return new Problem('unauthenticated', detail, { headers: { 'WWW-Authenticate': CHALLENGE } });
}

export function invalidCredentials(detail: string): Problem {
  const headers = { 'WWW-Authenticate': `${CHALLENGE}, error="invalid_token"` };
  return new Problem('unauthenticated', detail, { headers });
}

export function authorize(caller: Caller, scopes: string[]): void {
  if (scopes.some((scope) => caller.scopes.includes(scope))) return;
  const headers = { 'WWW-Authenticate': `${CHALLENGE}, error="insufficient_scope", scope="${scopes[0]}"` };
  const detail = `This route needs the scope "${scopes.join('" or "')}", which the caller lacks.`;
  throw new Problem('insufficient-scope', detail, { headers });
}
