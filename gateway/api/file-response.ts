import { typesOf } from '../json/value-schema.js';
import type { Operation } from '../operations/operation.js';
import { Problem } from '../problems/problem.js';
import { RpcBase64, type RpcValue } from '../xmlrpc/values.js';
import type { ApiResponse } from './endpoint.js';

// The bytes come from the upstream, so a browser must not run them as a page of the gateway's origin.
const DOWNLOAD_HEADERS = {
  'Content-Disposition': 'attachment',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
};

/** Returns the file in the result of a route that has a `contentType`. Throws a 404 if the result is nil. */
export function fileBytesOf({ method }: Operation, value: RpcValue): Buffer {
  if (value instanceof RpcBase64) return Buffer.from(value.text, 'base64');
  if (typeof value === 'string') return Buffer.from(value);
  const fault = { code: null, string: 'it answered with no file' };
  throw new Problem('not-found', `${method} returned no file.`, { fault });
}

/** Adds the route's `contentType` to a response, with the headers that make a browser download it. */
export function asAttachment(response: ApiResponse, { result }: Operation): ApiResponse {
  const declared = result.contentType!;
  const isOurText = typesOf(result.schema).includes('string') && /^text\/[^;]*$/i.test(declared);
  const type = isOurText ? `${declared}; charset=utf-8` : declared;
  return { ...response, type, headers: { ...response.headers, ...DOWNLOAD_HEADERS } };
}
