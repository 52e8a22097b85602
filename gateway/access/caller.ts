import { Problem } from '../problems/problem.js';

/** An authenticated client: the holder of an API key or a token, or a user of the host application. */
export interface Caller {
  name: string;
  /** The id that the caller's idempotency keys and rate limit belong to. */
  identity: string;
  scopes: readonly string[];
  /** When a token stops being accepted, in milliseconds since 1970. */
  expiresAt?: number;
}

/** The caller of a request without credentials, on a route that allows that. It has no scopes. */
export const ANONYMOUS: Caller = { name: 'anonymous', identity: 'anonymous', scopes: [] };

/** Whether the caller has the scope that an upstream requires, if any. Always true if authentication is off. */
export function mayUse(caller: Caller | undefined, { scope }: { scope?: string | undefined }): boolean {
  return !caller || scope === undefined || caller.scopes.includes(scope);
}

const CHALLENGE = 'Bearer realm="nmm-gateway"';

/** Creates the 401 problem for a request that has no credentials. */
export function missingCredentials(detail: string): Problem {
  return new Problem('unauthenticated', detail, { headers: { 'WWW-Authenticate': CHALLENGE } });
}

/** Creates the 401 problem for an API key or token that was rejected. */
export function invalidCredentials(detail: string): Problem {
  const headers = { 'WWW-Authenticate': `${CHALLENGE}, error="invalid_token"` };
  return new Problem('unauthenticated', detail, { headers });
}

/** Throws a 403 problem unless the caller has at least one of the scopes. */
export function authorize(caller: Caller, scopes: string[]): void {
  if (scopes.some((scope) => caller.scopes.includes(scope))) return;
  const headers = { 'WWW-Authenticate': `${CHALLENGE}, error="insufficient_scope", scope="${scopes[0]}"` };
  const detail = `This route needs the scope "${scopes.join('" or "')}", which the caller lacks.`;
  throw new Problem('insufficient-scope', detail, { headers });
}
