import { typesOf } from '../json/value-schema.js';
import type { Operation } from '../operations/operation.js';
import { Problem } from '../problems/problem.js';
import { RpcBase64, type RpcValue } from '../xmlrpc/values.js';
import type { Answer } from './endpoint.js';

// The bytes are the upstream's, and would otherwise run as a page of the gateway's origin.
const NEVER_RUN = {
  'Content-Disposition': 'attachment',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
};

/** The bytes of a result that has a `contentType`. */
export function bytesOf({ method }: Operation, value: RpcValue): Buffer {
  if (value instanceof RpcBase64) return Buffer.from(value.text, 'base64');
  if (typeof value === 'string') return Buffer.from(value);
  const fault = { code: null, string: 'it answered with no file' };
  throw new Problem('not-found', `${method} has no file to give.`, { fault });
}

export function asAttachment(answer: Answer, { result }: Operation): Answer {
  const declared = result.contentType!;
  const isOurText = typesOf(result.schema).includes('string') && /^text\/[^;]*$/i.test(declared);
  const type = isOurText ? `${declared}; charset=utf-8` : declared;
  return { ...answer, type, headers: { ...answer.headers, ...NEVER_RUN } };
}
