import { randomUUID } from 'node:crypto';
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { respondWithProblem } from '../../api/endpoint.js';
import { markOutcomeUnknown } from '../../api/idempotency.js';
import { Problem } from '../../problems/problem.js';
import type { RequestEvent } from '../../telemetry/events.js';
import { splitUrl } from '../read-url.js';

/** The error of Node's `clientError` event, for a request that it could not read. */
export interface ClientError extends NodeJS.ErrnoException {
  rawPacket?: Buffer;
}

/** Creates the problem for a request that timed out, had oversized headers or was not valid HTTP. */
export function clientProblem({ code }: ClientError): Problem {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') {
    return new Problem('request-timeout', 'The request did not arrive whole within limits.requestTimeoutMs.');
  }
  if (code === 'HPE_HEADER_OVERFLOW')
    return new Problem('headers-too-large', 'The URL and headers are over 16 KiB.');
  return new Problem('malformed-request', `The request is not valid HTTP (${code}).`);
}

/** Creates the problem for a CONNECT request. */
export function tunnelProblem(): Problem {
  return new Problem('malformed-request', 'The gateway is not a proxy, and does not accept CONNECT.');
}

/**
 * Extracts the Origin header from the raw bytes of an unreadable request. A page whose cookies or token are too large
 * can read the 431 only if that response has CORS headers for its origin.
 */
export function originIn({ rawPacket }: ClientError): string | undefined {
  return /^origin: *(\S+)/im.exec(rawPacket?.toString('latin1') ?? '')?.[1];
}

type SentRefusal = Pick<RequestEvent, 'requestId' | 'status' | 'problem'>;

const refusals = new WeakMap<IncomingMessage, SentRefusal>();

/**
 * Returns what `sendRefusal` told the client about this request, if anything. The log needs it, because the request's
 * handler sees only a closed socket.
 */
export function refusalOf(req: IncomingMessage): SentRefusal | undefined {
  return refusals.get(req);
}

/**
 * Writes a problem response directly to the socket, since Node may not have created a response object. Returns the
 * request id.
 */
export function sendRefusal(
  socket: Duplex,
  problem: Problem,
  req: IncomingMessage | undefined,
  corsHeaders: Record<string, string>,
): string {
  const id = randomUUID();
  const { path } = splitUrl(req?.url ?? '/');
  const { status, type, body, headers } = respondWithProblem(
    markOutcomeUnknown(problem, req?.headers['idempotency-key']),
    { id, path, prefix: '' },
  );
  const fields = Object.entries({
    ...corsHeaders,
    ...headers,
    'Content-Type': type,
    'Content-Length': Buffer.byteLength(body),
    'X-Request-Id': id,
    'X-Content-Type-Options': 'nosniff',
    Connection: 'close',
  });
  const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...fields.map((field) => field.join(': '))];
  socket.write(`${head.join('\r\n')}\r\n\r\n${req?.method === 'HEAD' ? '' : body.toString()}`);
  if (req) refusals.set(req, { requestId: id, status, problem });
  return id;
}
