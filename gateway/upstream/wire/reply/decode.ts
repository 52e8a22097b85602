import { Problem } from '../../../problems/problem.js';
import { HEAP_BYTES } from '../../../support/heap.js';
import { inflate, isCompressed } from '../../../support/inflate.js';
import { decodeReply } from '../../../xmlrpc/read/decode.js';
import { DecodeError } from '../../../xmlrpc/errors.js';
import type { RpcReply } from '../../../xmlrpc/values.js';
import { tooLargeProblem } from '../problems/connection.js';
import type { HttpReply } from '../exchange.js';
import { WRITTEN } from '../outcome.js';
import { type Reply, toReply } from '../../reply.js';
import type { Redact } from '../../secrets.js';
import { nameSetting, type UpstreamSettings } from '../../settings.js';
import { statusProblem } from '../problems/status.js';

// Refusing a reply beats running out of heap. V8's limit counts up to 192 MiB that hold only new objects.
const maxHeapBytes = Math.max(HEAP_BYTES - 256 * 2 ** 20, HEAP_BYTES / 4);

export function isInflatable({ status, headers, body }: HttpReply): boolean {
  // Its status says all that counts, whatever state its page is in.
  if (status === 401) return false;
  return (
    body.length > 0 &&
    (isCompressed(headers['content-encoding']?.toString()) || (body[0] === 0x1f && body[1] === 0x8b))
  );
}

export async function inflateReply(http: HttpReply, { name, limits }: UpstreamSettings): Promise<HttpReply> {
  const body = await inflate(http.body, limits.replyBytes);
  if (body === 'too-large') throw tooLargeProblem(name, limits.replyBytes);
  if (body === 'corrupt') throw unreadableProblem(name, 'its gzip data is corrupt or truncated');
  return { ...http, body };
}

/** A fault counts under any HTTP status, a result only under a successful one. */
export function readReply(http: HttpReply, settings: UpstreamSettings, redact: Redact): Reply {
  const { name, fallbackCharset, limits } = settings;
  const isSuccess = http.status < 300;
  let received: RpcReply;
  try {
    const options = {
      contentType: http.headers['content-type']?.toString(),
      fallbackCharset,
      fallbackSetting: nameSetting(settings, 'fallbackCharset'),
      maxDepth: limits.nesting,
      maxHeapBytes,
    };
    received = decodeReply(http.body, options);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const isErrorPage = http.status === 401 || (!isSuccess && error.reason !== 'charset');
    if (isErrorPage) throw statusProblem(settings, http, redact);
    throw unreadableProblem(name, redact(error.message));
  }
  const reply = toReply(received, redact);
  if (reply.fault ? http.status !== 401 : isSuccess) return reply;
  throw statusProblem(settings, http, redact, reply.fault);
}

function unreadableProblem(name: string, cause: string): Problem {
  const detail = `The reply of upstream "${name}" cannot be read: ${cause}.`;
  return new Problem('unreadable-reply', detail, WRITTEN);
}
