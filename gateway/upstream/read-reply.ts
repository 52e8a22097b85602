import { getHeapStatistics } from 'node:v8';
import { Problem } from '../problems/problem.js';
import { inflate, isCompressed } from '../support/inflate.js';
import { decodeReply } from '../xmlrpc/decode.js';
import { DecodeError } from '../xmlrpc/errors.js';
import type { RpcFault, RpcReply } from '../xmlrpc/values.js';
import { tooLargeProblem } from './connection-problems.js';
import type { HttpReply } from './exchange.js';
import { nameSetting, type UpstreamSettings } from './settings.js';
import { basicCredentials } from './transport.js';

// Refusing a reply beats running out of heap. V8's limit counts up to 192 MiB that hold only new objects.
const heapLimit = getHeapStatistics().heap_size_limit;
const maxHeapBytes = Math.max(heapLimit - 256 * 2 ** 20, heapLimit / 4);

export function isInflatable({ body, contentEncoding }: HttpReply): boolean {
  return body.length > 0 && (isCompressed(contentEncoding) || (body[0] === 0x1f && body[1] === 0x8b));
}

export async function inflateReply(http: HttpReply, { name, limits }: UpstreamSettings): Promise<HttpReply> {
  const body = await inflate(http.body, limits.replyBytes);
  if (body === 'too-large') throw tooLargeProblem(name, limits.replyBytes);
  if (body === 'corrupt') throw unreadableProblem(name, 'its gzip data is corrupt or truncated');
  return { ...http, body };
}

/** A fault counts under any HTTP status, a result only under a successful one. */
export function readReply(http: HttpReply, settings: UpstreamSettings): RpcReply {
  const { name, fallbackCharset, limits } = settings;
  const isSuccess = http.status < 300;
  let reply: RpcReply;
  try {
    const options = {
      contentType: http.contentType,
      fallbackCharset,
      fallbackSetting: nameSetting(settings, 'fallbackCharset'),
      maxDepth: limits.nesting,
      maxHeapBytes,
    };
    reply = decodeReply(http.body, options);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const isErrorPage = !isSuccess && error.reason !== 'charset';
    throw isErrorPage ? statusProblem(settings, http.status) : unreadableProblem(name, error.message);
  }
  if (!reply.fault && isSuccess) return reply;
  const fault = reply.fault && { ...reply.fault, string: withoutCredentials(reply.fault.string, settings) };
  if (fault && http.status !== 401) return { fault };
  throw statusProblem(settings, http.status, fault);
}

function unreadableProblem(name: string, cause: string): Problem {
  const detail = `The reply of upstream "${name}" cannot be read: ${cause}.`;
  return new Problem('unreadable-reply', detail, { outcome: 'unknown' });
}

function statusProblem(settings: UpstreamSettings, status: number, fault?: RpcFault): Problem {
  const { name, user, password } = settings;
  if (status === 401 || status === 403) {
    return new Problem(
      'upstream-auth',
      `Upstream "${name}" refused the gateway's own login (HTTP ${status}). ` +
        `${user && password ? 'Correct' : 'It is missing or incomplete: set'} its ${nameSetting(settings, 'user')} and ${nameSetting(settings, 'password')}.`,
      { outcome: 'not-sent', fault },
    );
  }
  const cure =
    status < 400
      ? 'Redirects are not followed, as they would carry the password along: put the final address in its url.'
      : `Check the path in its ${nameSetting(settings, 'url')}, and the server’s log.`;
  const detail = `Upstream "${name}" answered with HTTP ${status} in place of an XML-RPC reply. ${cure}`;
  return new Problem('upstream-http-status', detail, { outcome: 'unknown' });
}

/** Some servers quote the request in a fault. A very short password would match ordinary words. */
export function withoutCredentials(text: string, settings: UpstreamSettings): string {
  return [basicCredentials(settings), settings.password].reduce<string>(
    (clean, secret) => (secret && secret.length >= 6 ? clean.replaceAll(secret, '[redacted]') : clean),
    text,
  );
}
