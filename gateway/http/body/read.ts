import type { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import type { Endpoint } from '../../api/endpoint.js';
import { overloadedProblem } from '../../memory/budget.js';
import { Problem, retryAfter } from '../../problems/problem.js';
import { inflate, isCompressed } from '../../support/inflate.js';
import { clientLeftProblem } from '../../upstream/wire/problems/connection.js';
import type { HttpRequest } from '../request.js';
import type { Runtime } from '../runtime.js';

interface Limits {
  requestBytes: number;
  /** Where `requestBytes` was set. */
  setting: string;
  bufferedBytes: number;
}

/** The bodies of all of a gateway's requests in progress, for `limits.bufferedBytes`. */
export interface BufferedBodies {
  bytes: number;
}

/** Raises what a request has buffered to `bytes`, or gives the reason why it cannot. */
type Grow = (bytes: number) => Problem | undefined;

// A body is also in memory as text or base64, as XML, and as the bytes of its call.
const COPIES = 4;

export function bodyLimitsOf({ requestBytes }: Endpoint, { config, bufferedBytes }: Runtime): Limits {
  return requestBytes
    ? { requestBytes, setting: "the route's requestBytes", bufferedBytes }
    : { requestBytes: config.limits.requestBytes, setting: 'limits.requestBytes', bufferedBytes };
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** The bytes of the body or, if middleware of the host has read them, whatever that made of them. */
export function takeContent(
  req: Request,
  request: HttpRequest,
  limits: Limits,
  all: BufferedBodies,
): unknown {
  if (!req.readableEnded) return readBytes(req, request, limits, all);
  if (req.body !== undefined) return req.body;
  throw takenByHostProblem('has read the body and kept none of it');
}

async function readBytes(
  req: IncomingMessage,
  request: HttpRequest,
  limits: Limits,
  all: BufferedBodies,
): Promise<Buffer> {
  const { 'content-encoding': encoding, 'content-length': length } = req.headers;

  const grow: Grow = (bytes) => {
    if (bytes > limits.requestBytes) return tooLargeProblem(limits);
    const growth = bytes - request.bufferedBytes;
    if (growth <= 0) return undefined;
    if (all.bytes + growth > limits.bufferedBytes) return tooManyBodiesProblem();
    if (!request.memory.tryReserve(growth)) return overloadedProblem();
    all.bytes += growth;
    request.bufferedBytes = bytes;
    return undefined;
  };

  if (Number(length) > limits.requestBytes) throw tooLargeProblem(limits);
  // Only bytes that have arrived are reserved, so that announcing a long body takes nothing from others.
  const admission = length && request.memory.reserve(0, { headroom: COPIES * Number(length) });
  if (admission) await admission;
  if (req.readableDidRead && length === undefined) throw takenByHostProblem('has read the start of the body');

  let bytes = await receive(req, request, grow);
  if (length !== undefined && bytes.length !== Number(length))
    throw takenByHostProblem(
      `has read or changed part of the body, which has ${bytes.length} of its ${length} bytes`,
    );
  if (bytes.length > 0 && encoding && encoding !== 'identity')
    bytes = await inflateBody(bytes, encoding, limits, grow);
  const copies = request.memory.reserve((COPIES - 1) * bytes.length);
  if (copies) await copies;
  return bytes;
}

function receive(req: IncomingMessage, request: HttpRequest, grow: Grow): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (req.destroyed) return reject(clientLeftProblem());
    const chunks: Buffer[] = [];
    let size = 0;
    req.on('data', function collect(data: Buffer | string) {
      // The host may have called `setEncoding`, which replaces the bytes that are not valid text.
      const isDamaged = typeof data === 'string' && data.includes('\ufffd');
      const chunk = typeof data === 'string' ? Buffer.from(data, req.readableEncoding!) : data;
      const refusal = isDamaged
        ? takenByHostProblem('has turned the body into text')
        : grow((size += chunk.length));
      if (!refusal) return void chunks.push(chunk);
      // The rest flows on unread. Closing on it would reset the connection before the client reads the refusal.
      req.off('data', collect);
      chunks.length = 0;
      reject(refusal);
    });
    req.on('end', () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks.splice(0))));
    req.on('error', () => reject(clientLeftProblem()));
    if (request.isBodyPaused) req.resume();
  });
}

async function inflateBody(
  compressed: Buffer,
  encoding: string,
  limits: Limits,
  grow: Grow,
): Promise<Buffer> {
  if (!isCompressed(encoding))
    throw new Problem('unsupported-media-type', 'Content-Encoding must be gzip, deflate or absent.');
  const bytes = await inflate(compressed, limits.requestBytes);
  if (bytes === 'corrupt')
    throw new Problem('malformed-request', 'The compressed body is corrupt or cut off.');
  if (bytes === 'too-large') throw tooLargeProblem(limits);
  const refusal = grow(bytes.length);
  if (refusal) throw refusal;
  return bytes;
}

function tooLargeProblem({ requestBytes, setting }: Limits): Problem {
  return new Problem('request-too-large', `The body is over ${requestBytes} bytes (${setting}).`);
}

function tooManyBodiesProblem(): Problem {
  const detail = 'Too many large requests are in progress (limits.bufferedBytes). Try again shortly.';
  return new Problem('overloaded', detail, { outcome: 'not-sent', headers: retryAfter(1000) });
}

function takenByHostProblem(what: string): Problem {
  const detail = `Middleware of the host ${what}. Mount the gateway before that.`;
  return new Problem('internal-error', detail, { outcome: 'not-sent' });
}
