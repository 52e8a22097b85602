// How the response to a write with an idempotency key is stored. A short response is part of the key's record. A long
// one is split into parts with a record each, so that the store, its pipe and a replay never hold several copies of it.

import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { Problem } from '../problems/problem.js';
import type { KeyLimits, KeyStore } from '../store/store.js';
import { type ApiResponse, type ApiRequest, respondWithProblem } from './endpoint.js';

type ResponseHead = Pick<ApiResponse, 'status' | 'type' | 'headers'>;

/**
 * A response as it is stored. If it was split into parts, `long` describes it, and the other members hold an
 * `answer-not-kept` problem. That problem is replayed if a part is missing, and by earlier releases, which do not know
 * about parts.
 */
export interface StoredResponse extends ResponseHead {
  body: string;
  base64?: string;
  long?: ResponseHead & { id: string; bytes: number };
}

const MAX_SHORT_LENGTH = 32 * 1024;
const PART_BYTES = 512 * 1024;
const TEXT_MARK = 't';
const BASE64_MARK = 'b';

/** Whether a response is small enough to be stored in its idempotency key's own record. */
export function isShort({ body }: ApiResponse): boolean {
  return body.length <= MAX_SHORT_LENGTH;
}

/** Converts a short response to its stored form, with a binary body as base64. */
export function toStoredResponse({ status, type, headers, body }: ApiResponse): StoredResponse {
  if (typeof body === 'string') return { status, type, headers, body };
  return { status, type, headers, body: '', base64: body.toString('base64') };
}

/**
 * Writes a long response to the store in parts, and returns what to save in the idempotency key's record. It never
 * rejects: if a part cannot be stored, the record must still show that the write has run.
 */
export async function storeInParts(
  { status, type, headers, body: content }: ApiResponse,
  store: KeyStore,
  limits: KeyLimits,
  request: ApiRequest,
): Promise<StoredResponse> {
  const body = typeof content === 'string' ? Buffer.from(content) : content;
  const detail = `The first request with this Idempotency-Key got a response with status ${status}, but the store does not have that response of ${body.length} bytes. Do not repeat the write.`;
  const notKept = toStoredResponse(
    respondWithProblem(new Problem('answer-not-kept', detail, { outcome: 'unknown' }), request),
  );
  const id = randomUUID();
  for (let at = 0; at < body.length; at += PART_BYTES) {
    const claim = await store.claim(`${id}.${at}`, id, withoutSizeLimits(limits)).catch(() => undefined);
    if (claim?.state !== 'claimed') return notKept;
    const part = body.subarray(at, at + PART_BYTES);
    await claim.finish(isUtf8(part) ? TEXT_MARK + part.toString() : BASE64_MARK + part.toString('base64'));
  }
  return { ...notKept, long: { status, type, headers, id, bytes: body.length } };
}

/** Rebuilds a stored response, reading its parts if it has any. Rejects if the store fails or memory is short. */
export async function loadResponse(
  { status, type, headers, body, base64, long }: StoredResponse,
  store: KeyStore,
  limits: KeyLimits,
  { memory }: ApiRequest,
): Promise<ApiResponse> {
  const short = { status, type, headers, body: base64 === undefined ? body : Buffer.from(base64, 'base64') };
  if (!long) return short;
  const { id, bytes, ...head } = long;
  // Reading a part from the store makes several temporary copies of it.
  await memory.reserve(bytes + 4 * Math.min(bytes, PART_BYTES));
  const whole = Buffer.alloc(bytes);
  for (let at = 0; at < bytes; at += PART_BYTES) {
    const part = await store.claim(`${id}.${at}`, id, withoutSizeLimits(limits));
    if (part.state === 'claimed') await part.release();
    if (part.state !== 'answered') return short;
    whole.write(part.answer.slice(1), at, part.answer.startsWith(TEXT_MARK) ? 'utf8' : 'base64');
  }
  return { ...head, body: whole };
}

/** Lifts the store's size limits. They apply to new keys only: once a write has run, its response must be stored. */
function withoutSizeLimits(limits: KeyLimits): KeyLimits {
  return { ...limits, maxRecords: Number.MAX_SAFE_INTEGER, maxBytes: Number.MAX_SAFE_INTEGER };
}
