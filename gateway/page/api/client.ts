import type { Problem } from './types.js';

const { root, base } = document.documentElement.dataset;

/** The gateway's own address, under whatever prefix it has. It ends in a slash. */
export const ROOT = new URL(root!, location.href).href;
/** The address of the ledger that this page shows. */
export const BASE = new URL(base!, location.href).href;

/** A refusal with a reason to show. Any other error means that the gateway's answer did not arrive. */
export class Refusal extends Error {
  constructor(readonly problem: Pick<Problem, 'code' | 'detail' | 'errors' | 'header'>) {
    super(problem.detail);
  }
}

export const hasCode = (error: unknown, ...codes: Problem['code'][]): boolean =>
  error instanceof Refusal && codes.includes(error.problem.code);

/** The fields that a refusal blames, if it is one. */
export const fieldErrorsOf = (error: Error | undefined): NonNullable<Problem['errors']> =>
  (error instanceof Refusal && error.problem.errors) || [];

// Held in memory alone: a browser writes even its session storage to disk.
let credentials: Record<string, string> = {};

export function setKey(key: string): void {
  const isToken = /^eyJ[\w-]*\.[\w-]+\.[\w-]+$/.test(key);
  credentials = isToken ? { Authorization: `Bearer ${key}` } : key ? { 'X-API-Key': key } : {};
}

export const hasKey = (): boolean => Object.keys(credentials).length > 0;

type Options = Omit<RequestInit, 'headers'> & { headers?: Record<string, string> };

export async function request(url: string, options: Options = {}): Promise<Response> {
  const response = await fetch(url, { ...options, headers: { ...credentials, ...options.headers } });
  if (response.ok) return response;
  if (response.headers.get('Content-Type')?.includes('problem+json'))
    throw new Refusal((await response.json()) as Problem);
  throw new Error(`Something in front of the gateway answered with status ${response.status}.`);
}

export async function requestJson<Answer>(url: string, options?: Options): Promise<Answer> {
  return (await (await request(url, options)).json()) as Answer;
}

/** Send the same one with each retry. Not `randomUUID`, which a page on plain http lacks. */
export function createIdempotencyKey(): { 'Idempotency-Key': string } {
  return { 'Idempotency-Key': crypto.getRandomValues(new Uint32Array(4)).join('-') };
}

export function saveFile(ending: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: base! + ending }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Not a link, which could not send the key. */
export async function download(ending: '.csv' | '.m3u'): Promise<void> {
  saveFile(ending, await (await request(BASE + ending)).blob());
}
