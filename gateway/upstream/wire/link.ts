import type { Span } from '@opentelemetry/api';
import { type Problem, toProblem } from '../../problems/problem.js';
import type { Emit } from '../../telemetry/events.js';
import type { RpcCall, RpcValue } from '../../xmlrpc/values.js';
import { type CookieJar, createCookieJar } from '../login/cookies.js';
import { createDigest } from '../login/digest.js';
import type { ExchangeLimits, HttpReply } from './exchange.js';
import { inflateReply, isInflatable, readReply } from './read-reply.js';
import type { RequestBody } from './request-body.js';
import { createRequestHeaders } from './request-headers.js';
import { redactMulticall, type Reply } from '../reply.js';
import { createRedact, type Redact } from '../secrets.js';
import type { ConnectionSettings, UpstreamSettings } from '../settings.js';
import type { Shutdown } from '../shutdown.js';
import { createTransport } from './transport.js';

/** Sees the XML both ways, less its secrets. */
export type Tap = (direction: 'sent' | 'received', xml: string) => void;

/** One call on its way out. */
export interface Sending extends ExchangeLimits {
  rpc: RpcCall;
  request: RequestBody;
  settings: UpstreamSettings;
  /** Of the login that it goes out under. */
  session?: { jar: CookieJar; value: RpcValue };
  span?: Span | undefined;
  tap?: Tap | undefined;
}

/** The way to an upstream under one set of connection settings: a call in, its reply out. */
export interface Link {
  send: (sending: Sending) => Promise<Reply>;
  close: () => void;
}

const NO_BYTES = Buffer.alloc(0);

export function createLink(connection: ConnectionSettings, emit: Emit, shutdown: Shutdown): Link {
  const transport = createTransport(connection, emit, shutdown);
  const headersFor = createRequestHeaders(connection);
  const digest = connection.authScheme === 'digest' ? createDigest(connection) : undefined;
  // A challenge may hold only with its cookie. No other is kept without a login, as it may be one caller's.
  const challengeJar = digest && createCookieJar(connection.url);

  async function post(sending: Sending, authorization?: string): Promise<HttpReply> {
    const { request, session } = sending;
    const jar = session?.jar ?? challengeJar;
    const headers = headersFor(request.contentType, jar);
    const signed = authorization ? [...headers, 'authorization', authorization] : headers;
    const http = await transport.post(signed, request.body, sending);
    if (session || http.status === 401) jar?.take(http.headers);
    return http;
  }

  /** Every word of the server's passes this on its way to a caller, a log or the store. */
  function redactFor({ rpc, session }: Sending): Redact {
    const cookies = (): string[] => (session?.jar ?? challengeJar)?.values() ?? [];
    // The reply may replace a cookie and quote the old one.
    const sent = cookies();
    const hidden = rpc.hidden ?? [];
    return createRedact(connection, () => [...hidden, session?.value ?? null, ...sent, ...cookies()]);
  }

  async function send(sending: Sending): Promise<Reply> {
    const { request, settings, span, tap } = sending;
    const { method } = sending.rpc;
    const startedAt = performance.now();
    const redact = redactFor(sending);
    let reply: Reply | undefined;
    let problem: Problem | undefined;
    try {
      tap?.('sent', redactFor(sending)(request.xml));
      let http = await (digest ? digest(request.body, (header) => post(sending, header)) : post(sending));
      if (isInflatable(http)) http = await inflateReply(http, settings);
      tap?.('received', redact(http.body.toString()));
      reply = readReply(http, settings, redact);
      if (method === 'system.multicall') redactMulticall(reply);
      // By now the promises that carried it are old objects, which would keep it until a full collection.
      http.body = NO_BYTES;
      return reply;
    } catch (thrown) {
      problem = toProblem(thrown);
      // If its Content-Length was too low, the rest of it is still on its way.
      if (problem.code === 'unreadable-reply') transport.dropIdle();
      throw problem;
    } finally {
      const result = problem?.code ?? (reply?.fault ? 'fault' : 'ok');
      const durationMs = performance.now() - startedAt;
      emit({ kind: 'call', upstream: settings.name, method, result, durationMs, span });
    }
  }

  return { send, close: () => transport.close() };
}
