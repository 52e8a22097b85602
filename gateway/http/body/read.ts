import type { IncomingMessage } from 'node:http';
import type { Request } from 'express';
import type { Endpoint } from '../../api/endpoint.js';
import { Problem } from '../../problems/problem.js';
import { inflate, isCompressed } from '../../support/inflate.js';
import { clientLeftProblem } from '../../upstream/wire/problems/connection.js';
import { overloaded, type Tally } from './room.js';
import type { Runtime } from '../runtime.js';

interface Limits {
  requestBytes: number;
  /** Where `requestBytes` was set. */
  setting: string;
  bufferedBytes: number;
}

export function bodyLimitsOf({ requestBytes }: Endpoint, { config, bufferedBytes }: Runtime): Limits {
  return requestBytes
    ? { requestBytes, setting: "the route's requestBytes", bufferedBytes }
    : { requestBytes: config.limits.requestBytes, setting: 'limits.requestBytes', bufferedBytes };
}

export function hasBody({ headers }: IncomingMessage): boolean {
  return headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
}

/** The bytes of the body or, if middleware of the host has read them, whatever that made of them. */
export function takeContent(req: Request, limits: Limits, all: Tally, own: Tally): unknown {
  if (!req.readableEnded) return readBytes(req, limits, all, own);
  if (req.body !== undefined) return req.body;
  const detail =
    'Middleware of the host has read the body and kept none of it. Mount the gateway before that.';
  throw new Problem('internal-error', detail, { outcome: 'not-sent' });
}

async function readBytes(req: IncomingMessage, limits: Limits, all: Tally, own: Tally): Promise<Buffer> {
  const { 'content-encoding': encoding, 'content-length': length } = req.headers;

  /** Raises what this request holds to `bytes`, unless that is over a limit. */
  function hold(bytes: number): Problem | undefined {
    if (bytes > limits.requestBytes) return tooLarge(limits);
    if (bytes <= own.bytes) return undefined;
    if (all.bytes + bytes - own.bytes > limits.bufferedBytes) return overloaded('(limits.bufferedBytes)');
    all.bytes += bytes - own.bytes;
    own.bytes = bytes;
    return undefined;
  }

  if (Number(length) > limits.requestBytes) throw tooLarge(limits);
  const bytes = await receive(req, hold);
  if (bytes.length === 0 || !encoding || encoding === 'identity') return bytes;
  if (isCompressed(encoding)) return inflateBody(bytes, limits, hold);
  throw new Problem('unsupported-media-type', 'Content-Encoding must be gzip, deflate or absent.');
}

type Hold = (bytes: number) => Problem | undefined;

function receive(req: IncomingMessage, hold: Hold): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (req.destroyed) return reject(clientLeftProblem());
    const chunks: Buffer[] = [];
    let size = 0;
    req.on('data', function collect(chunk: Buffer) {
      const refusal = hold((size += chunk.length));
      if (!refusal) return void chunks.push(chunk);
      // The rest flows on unread. Closing on it would reset the connection before the client reads the refusal.
      req.off('data', collect);
      chunks.length = 0;
      reject(refusal);
    });
    req.on('end', () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks.splice(0))));
    req.on('error', () => reject(clientLeftProblem()));
  });
}

async function inflateBody(compressed: Buffer, limits: Limits, hold: Hold): Promise<Buffer> {
  const bytes = await inflate(compressed, limits.requestBytes);
  if (bytes === 'corrupt')
    throw new Problem('malformed-request', 'The compressed body is corrupt or cut off.');
  if (bytes === 'too-large') throw tooLarge(limits);
  const refusal = hold(bytes.length);
  if (refusal) throw refusal;
  return bytes;
}

function tooLarge({ requestBytes, setting }: Limits): Problem {
  return new Problem('request-too-large', `The body is over ${requestBytes} bytes (${setting}).`);
}
