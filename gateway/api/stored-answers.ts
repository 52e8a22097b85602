// How the answer to a keyed write is kept. A short one is part of its key's record. A long one is cut into parts, each in
// a record of its own, so that no store, pipe or replay ever holds several copies of the whole.

import { isUtf8 } from 'node:buffer';
import { randomUUID } from 'node:crypto';
import { Problem } from '../problems/problem.js';
import type { KeyLimits, KeyStore } from '../store/store.js';
import { type Answer, type ApiRequest, problemAnswer } from './endpoint.js';

type Head = Pick<Answer, 'status' | 'type' | 'headers'>;

/**
 * With `long`, the other members hold an `answer-not-kept` problem. That is replayed if a part is missing, and by an
 * earlier release, which does not know of parts.
 */
export interface StoredAnswer extends Head {
  body: string;
  base64?: string;
  long?: Head & { id: string; bytes: number };
}

const MAX_SHORT_LENGTH = 32 * 1024;
const PART_BYTES = 512 * 1024;
const TEXT_MARK = 't';
const BASE64_MARK = 'b';

export function isShort({ body }: Answer): boolean {
  return body.length <= MAX_SHORT_LENGTH;
}

export function toStoredAnswer({ status, type, headers, body }: Answer): StoredAnswer {
  if (typeof body === 'string') return { status, type, headers, body };
  return { status, type, headers, body: '', base64: body.toString('base64') };
}

/** Never rejects. If the store does not take every part, the key still records that its write has run. */
export async function storeInParts(
  { status, type, headers, body: content }: Answer,
  store: KeyStore,
  limits: KeyLimits,
  request: ApiRequest,
): Promise<StoredAnswer> {
  const body = typeof content === 'string' ? Buffer.from(content) : content;
  const detail = `The first request with this Idempotency-Key was answered with status ${status}, but the store does not have that answer of ${body.length} bytes. Do not repeat the write.`;
  const notKept = toStoredAnswer(
    problemAnswer(new Problem('answer-not-kept', detail, { outcome: 'unknown' }), request),
  );
  const id = randomUUID();
  for (let at = 0; at < body.length; at += PART_BYTES) {
    const claim = await store.claim(`${id}.${at}`, id, withoutCapacity(limits)).catch(() => undefined);
    if (claim?.state !== 'claimed') return notKept;
    const part = body.subarray(at, at + PART_BYTES);
    await claim.finish(isUtf8(part) ? TEXT_MARK + part.toString() : BASE64_MARK + part.toString('base64'));
  }
  return { ...notKept, long: { status, type, headers, id, bytes: body.length } };
}

/** Rejects if the store fails, or if there is no memory for a long answer. */
export async function loadAnswer(
  { status, type, headers, body, base64, long }: StoredAnswer,
  store: KeyStore,
  limits: KeyLimits,
  { memory }: ApiRequest,
): Promise<Answer> {
  const short = { status, type, headers, body: base64 === undefined ? body : Buffer.from(base64, 'base64') };
  if (!long) return short;
  const { id, bytes, ...head } = long;
  // A part is in memory several times over on its way from the store.
  await memory.reserve(bytes + 4 * Math.min(bytes, PART_BYTES));
  const whole = Buffer.alloc(bytes);
  for (let at = 0; at < bytes; at += PART_BYTES) {
    const part = await store.claim(`${id}.${at}`, id, withoutCapacity(limits));
    if (part.state === 'claimed') await part.release();
    if (part.state !== 'answered') return short;
    whole.write(part.answer.slice(1), at, part.answer.startsWith(TEXT_MARK) ? 'utf8' : 'base64');
  }
  return { ...head, body: whole };
}

/** The limits decide whether a key is taken. Once its write has run, the answer is kept even if it passes them. */
function withoutCapacity(limits: KeyLimits): KeyLimits {
  return { ...limits, maxRecords: Number.MAX_SAFE_INTEGER, maxBytes: Number.MAX_SAFE_INTEGER };
}
