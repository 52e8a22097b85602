import type { Upstream } from '../bridge/upstream.js';
import type { Read } from '../reads/reads.js';
import { type Answer, type ApiRequest, JSON_TYPE } from './endpoint.js';

/** Answers with a read that identical requests share, and with its ETag. */
export async function readAnswer(
  upstream: Upstream,
  read: Read,
  request: ApiRequest,
  status = 200,
  type = JSON_TYPE,
): Promise<Answer> {
  const { body, etag } = await upstream.reads.get(read, request.isAbandoned);
  // Browsers must ask each time, or a caller would not see its own write.
  const headers = { ETag: etag, 'Cache-Control': 'private, no-cache', Vary: 'Accept' };
  return { status, type, body, headers };
}
