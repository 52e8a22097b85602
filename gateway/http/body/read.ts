import type { IncomingMessage } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import type { Request } from 'express';
import type { Endpoint } from '../../api/endpoint.js';
import { memoryBudget, neverFitsProblem, overloadedProblem } from '../../memory/budget.js';
import { Problem, retryAfter } from '../../problems/problem.js';
import { inflate, isCompressed } from '../../support/inflate.js';
import { clientLeftProblem } from '../../upstream/wire/problems/connection.js';
import type { HttpRequest } from '../request.js';
import type { Runtime } from '../runtime.js';

interface BodyLimits {
  requestBytes: number;
  /** The name of the setting that `requestBytes` came from, for error messages. */
  setting: string;
  bufferedBytes: number;
}

/** The total size of the request bodies that a gateway holds in memory, which `limits.bufferedBytes` caps. */
export interface BufferedBodies {
  bytes: number;
}

/** Raises the number of bytes that a request has buffered to `bytes`. Returns a problem if a limit forbids that. */
type Grow = (bytes: number) => Problem | undefined;

// A body is also in memory as text or base64, as XML, and as the bytes of its call.
const COPIES = 4;
// This allows for some white space, and is too short for an object with a named member.
const MAX_EMPTY_OBJECT_BYTES = 6;

/** Returns the size limits for the body of a request to this endpoint. */
export function bodyLimitsOf({ requestBytes }: Endpoint, { config, bufferedBytes }: Runtime): BodyLimits {
  return requestBytes
    ? { requestBytes, setting: "the route's requestBytes", bufferedBytes }
    : { requestBytes: config.limits.requestBytes, setting: 'limits.requestBytes', bufferedBytes };
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/**
 * Reads a request's body within its limits, and returns a promise of the bytes. If the host application's middleware
 * has already read the body, it returns that middleware's `req.body` instead.
 */
export function readContent(
  req: Request,
  request: HttpRequest,
  limits: BodyLimits,
  all: BufferedBodies,
): unknown {
  if (!req.readableEnded) return readBytes(req, request, limits, all);
  if (req.body !== undefined && !hasPlaceholderBody(req)) return req.body;
  throw takenByHostProblem('has read the body and kept none of it');
}

/**
 * Whether `req.body` is an empty object although the request had more in it. The parsers of Express 4 set that on every
 * request, even on one whose type they skip.
 */
function hasPlaceholderBody({ body, headers }: Request): boolean {
  const isLonger = !headers['content-encoding'] && Number(headers['content-length']) > MAX_EMPTY_OBJECT_BYTES;
  return isLonger && isDeepStrictEqual(body, {});
}

async function readBytes(
  req: IncomingMessage,
  request: HttpRequest,
  limits: BodyLimits,
  all: BufferedBodies,
): Promise<Buffer> {
  const { 'content-encoding': encoding, 'content-length': length } = req.headers;

  const grow: Grow = (bytes) => {
    if (bytes > limits.requestBytes) return tooLargeProblem(limits);
    const growth = bytes - request.bufferedBytes;
    if (growth <= 0) return undefined;
    if (COPIES * bytes > memoryBudget.maxBytes()) return neverFitsProblem(COPIES * bytes);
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
      size += chunk.length;
      const refusal = isDamaged ? takenByHostProblem('has turned the body into text') : grow(size);
      if (!refusal) {
        chunks.push(chunk);
        return;
      }
      // The rest of the body is discarded. Closing now would reset the connection before the client reads the error.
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
  limits: BodyLimits,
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

function tooLargeProblem({ requestBytes, setting }: BodyLimits): Problem {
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
