import type { ProblemJson } from './types.js';

const { root, base } = document.documentElement.dataset;

/** The gateway's own URL, including any path prefix. It ends in a slash. */
export const GATEWAY_URL = new URL(root!, location.href).href;
/** The URL of the ledger that this page shows. */
export const LEDGER_URL = new URL(base!, location.href).href;

/** A problem that the gateway responded with. Any other error means that the gateway's response did not arrive. */
export class ProblemError extends Error {
  constructor(readonly problem: Pick<ProblemJson, 'code' | 'detail' | 'errors' | 'header'>) {
    super(problem.detail);
  }
}

/** Whether an error is a problem from the gateway with one of these codes. */
export const hasProblemCode = (error: unknown, ...codes: ProblemJson['code'][]): boolean =>
  error instanceof ProblemError && codes.includes(error.problem.code);

/** Returns the field errors of a problem from the gateway. For any other error, the list is empty. */
export const fieldErrorsOf = (error: Error | undefined): NonNullable<ProblemJson['errors']> =>
  (error instanceof ProblemError && error.problem.errors) || [];

// The credentials are held only in memory, because a browser writes even its session storage to disk.
let credentials: Record<string, string> = {};

/** Sets the API key for later requests. A JWT is sent as a bearer token, and an empty string signs out. */
export function setApiKey(key: string): void {
  const isToken = /^eyJ[\w-]*\.[\w-]+\.[\w-]+$/.test(key);
  if (isToken) credentials = { Authorization: `Bearer ${key}` };
  else if (key) credentials = { 'X-API-Key': key };
  else credentials = {};
}

export const hasApiKey = (): boolean => Object.keys(credentials).length > 0;

type FetchOptions = Omit<RequestInit, 'headers'> & { headers?: Record<string, string> };

/** Fetches a URL with the user's credentials. Rejects unless the status is 2xx, with a `ProblemError` if possible. */
export async function request(url: string, options: FetchOptions = {}): Promise<Response> {
  const response = await fetch(url, { ...options, headers: { ...credentials, ...options.headers } });
  if (response.ok) return response;
  if (response.headers.get('Content-Type')?.includes('problem+json'))
    throw new ProblemError((await response.json()) as ProblemJson);
  throw new Error(`Something in front of the gateway answered with status ${response.status}.`);
}

/** Sends a request like `request`, and parses the response as JSON. */
export async function requestJson<ResponseBody>(url: string, options?: FetchOptions): Promise<ResponseBody> {
  return (await (await request(url, options)).json()) as ResponseBody;
}

/**
 * Creates an Idempotency-Key header, which the caller should reuse for each retry. It avoids `randomUUID`, which is
 * unavailable to a page served over plain HTTP.
 */
export function createIdempotencyKey(): { 'Idempotency-Key': string } {
  return { 'Idempotency-Key': crypto.getRandomValues(new Uint32Array(4)).join('-') };
}

/** Makes the browser save `content` as a download, named after the ledger with `suffix` appended. */
export function saveFile(suffix: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: base! + suffix }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Downloads an export of the ledger. It uses `fetch`, because a link could not send the API key. */
export async function download(suffix: '.csv' | '.m3u'): Promise<void> {
  saveFile(suffix, await (await request(LEDGER_URL + suffix)).blob());
}
