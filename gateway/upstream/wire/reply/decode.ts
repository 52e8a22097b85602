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

export function isInflatable({ status, headers, body }: HttpReply): boolean {
  // Its status says all that counts, whatever state its page is in.
  if (status === 401) return false;
  return (
    body.length > 0 &&
    (isCompressed(headers['content-encoding']?.toString()) || (body[0] === 0x1f && body[1] === 0x8b))
  );
}

/** Replaces the body. Its inflated size is not known beforehand, so it is tried with more and more memory. */
export async function inflateReply(http: HttpReply, call: Call): Promise<void> {
  const { name, limits } = call.settings;
  const memory = (http.memory ??= new ReplyMemory(call));
  for (let size = Math.min(http.body.length, limits.replyBytes); size <= limits.replyBytes; size++) {
    size = memory.stepFor(size);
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

/** Gives a promise only if the reply's values must wait for memory. */
export function readReply(http: HttpReply, call: Call, redact: Redact): Reply | Promise<Reply> {
  return tryToRead(http, call, redact, freeValueBytes(call)) ?? readWhenMemoryIsFree(http, call, redact);
}

async function readWhenMemoryIsFree(http: HttpReply, call: Call, redact: Redact): Promise<Reply> {
  const memory = (http.memory ??= new ReplyMemory(call));
  const estimate = Math.min(maxValueBytes(), GENERAL_BYTES_PER_BYTE * http.body.length);
  await memory.reserveValues(estimate);
  return tryToRead(http, call, redact, maxValueBytes())!;
}

/**
 * Gives `undefined` if the values need more than `maxHeapBytes`, and more can be had later.
 * A fault counts under any HTTP status, a result only under a successful one.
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
