import type { Upstream } from '../bridge/upstream.js';
import type { Read } from '../reads/reads.js';
import { type ApiResponse, type ApiRequest, JSON_TYPE } from './endpoint.js';

/** Runs a read through the upstream's read cache, and builds the response with its ETag. */
export async function respondWithRead(
  upstream: Upstream,
  read: Read,
  request: ApiRequest,
  status = 200,
  type = JSON_TYPE,
): Promise<ApiResponse> {
  const { body, etag } = await upstream.reads.get(read, request.isAbandoned);
  // Browsers must revalidate each time, or a caller would not see its own write.
  const headers = { ETag: etag, 'Cache-Control': 'private, no-cache', Vary: 'Accept' };
  return { status, type, body, headers };
}
