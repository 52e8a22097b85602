import { randomUUID } from 'node:crypto';
import { type IncomingMessage, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { problemAnswer } from '../../api/endpoint.js';
import { doubtIfKeyed } from '../../api/idempotency.js';
import { Problem } from '../../problems/problem.js';
import type { RequestEvent } from '../../telemetry/events.js';
import { splitUrl } from '../read-url.js';

/** What Node reports of a request that it could not read. */
export interface ClientError extends NodeJS.ErrnoException {
  rawPacket?: Buffer;
}

export function clientProblem({ code }: ClientError): Problem {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') {
    return new Problem('request-timeout', 'The request did not arrive whole within limits.requestTimeoutMs.');
  }
  if (code === 'HPE_HEADER_OVERFLOW')
    return new Problem('headers-too-large', 'The URL and headers are over 16 KiB.');
  return new Problem('malformed-request', `The request is not valid HTTP (${code}).`);
}

export function tunnelProblem(): Problem {
  return new Problem('malformed-request', 'The gateway is no proxy, and does not take CONNECT.');
}

/** A page whose cookies or token are too large can read its 431 only if that names its origin. */
export function originIn({ rawPacket }: ClientError): string | undefined {
  return /^origin: *(\S+)/im.exec(rawPacket?.toString('latin1') ?? '')?.[1];
}

type Refusal = Pick<RequestEvent, 'requestId' | 'status' | 'problem'>;

const refusals = new WeakMap<IncomingMessage, Refusal>();

/** What the client was told, if its request was refused while it arrived. Its handler sees only a closed socket. */
export function refusalOf(req: IncomingMessage): Refusal | undefined {
  return refusals.get(req);
}

/** Straight to the socket, since Node may have made no response for the request. Gives the request's id. */
export function sendRefusal(
  socket: Duplex,
  problem: Problem,
  req: IncomingMessage | undefined,
  corsHeaders: Record<string, string>,
): string {
  const id = randomUUID();
  const { path } = splitUrl(req?.url ?? '/');
  const { status, type, body, headers } = problemAnswer(
    doubtIfKeyed(problem, req?.headers['idempotency-key']),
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
