import { memoryBudget } from '../../../memory/budget.js';
import { Problem } from '../../../problems/problem.js';
import { inflate, isCompressed } from '../../../support/inflate.js';
import { decodeAndMeasure, GENERAL_BYTES_PER_BYTE } from '../../../xmlrpc/read/decode.js';
import { DecodeError } from '../../../xmlrpc/errors.js';
import type { RpcReply } from '../../../xmlrpc/values.js';
import type { Call } from '../../call.js';
import { tooLargeProblem } from '../problems/connection.js';
import type { HttpReply } from '../exchange.js';
import { WRITTEN } from '../outcome.js';
import { type Reply, toReply } from '../../reply.js';
import type { Redact } from '../../secrets.js';
import { nameSetting } from '../../settings.js';
import { statusProblem } from '../problems/status.js';
import { freeValueBytes, maxValueBytes, ReplyMemory } from './memory.js';

/** Whether a reply's body must be decompressed: its Content-Encoding says so, or it begins with the gzip signature. */
export function isInflatable({ status, headers, body }: HttpReply): boolean {
  // The body of a 401 is not needed, so corrupt data in it must not hide the status.
  if (status === 401) return false;
  return (
    body.length > 0 &&
    (isCompressed(headers['content-encoding']?.toString()) || (body[0] === 0x1f && body[1] === 0x8b))
  );
}

/**
 * Replaces `http.body` with its decompressed form. The size of that is not known in advance, so decompression is
 * retried with larger memory reservations, up to `limits.replyBytes`.
 */
export async function inflateReply(http: HttpReply, call: Call): Promise<void> {
  const { name, limits } = call.settings;
  http.memory ??= new ReplyMemory(call);
  const { memory } = http;
  for (let size = Math.min(http.body.length, limits.replyBytes); size <= limits.replyBytes; size++) {
    size = memory.reservationSizeFor(size);
    await memory.reserveBody(size);
    const body = await inflate(http.body, size);
    if (body === 'corrupt') throw unreadableProblem(name, 'its gzip data is corrupt or truncated');
    if (body === 'too-large') continue;
    memory.release(size - body.length);
    http.body = body;
    return;
  }
  throw tooLargeProblem(name, limits.replyBytes);
}

/** Decodes an HTTP reply as XML-RPC, or throws a Problem. Returns a promise only if decoding must wait for memory. */
export function readReply(http: HttpReply, call: Call, redact: Redact): Reply | Promise<Reply> {
  return tryToRead(http, call, redact, freeValueBytes(call)) ?? readWhenMemoryIsFree(http, call, redact);
}

async function readWhenMemoryIsFree(http: HttpReply, call: Call, redact: Redact): Promise<Reply> {
  http.memory ??= new ReplyMemory(call);
  const { memory } = http;
  const estimate = Math.min(maxValueBytes(), GENERAL_BYTES_PER_BYTE * http.body.length);
  await memory.reserveValues(estimate);
  return tryToRead(http, call, redact, maxValueBytes())!;
}

/**
 * Decodes a reply within `maxHeapBytes`. Returns undefined if it needs more, and waiting could provide more. A fault is
 * accepted with any HTTP status except 401, and a result only with a successful status.
 */
function tryToRead(http: HttpReply, call: Call, redact: Redact, maxHeapBytes: number): Reply | undefined {
  const { settings } = call;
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
    const decoded = decodeAndMeasure(http.body, options);
    received = decoded.reply;
    call.options.memory?.charge(decoded.heapBytes);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    if (error.reason === 'too-large' && maxHeapBytes < maxValueBytes()) return undefined;
    const isErrorPage = http.status === 401 || (!isSuccess && error.reason !== 'charset');
    if (isErrorPage) throw statusProblem(settings, http, redact);
    if (error.reason !== 'too-large') throw unreadableProblem(name, redact(error.message));
    throw unreadableProblem(
      name,
      `${error.message} of ${memoryBudget.describe()}. Ask for less, or give the gateway more memory`,
    );
  }
  const reply = toReply(received, redact);
  if (reply.fault ? http.status !== 401 : isSuccess) return reply;
  throw statusProblem(settings, http, redact, reply.fault);
}

function unreadableProblem(name: string, cause: string): Problem {
  const detail = `The reply of upstream "${name}" cannot be read: ${cause}.`;
  return new Problem('unreadable-reply', detail, WRITTEN);
}
