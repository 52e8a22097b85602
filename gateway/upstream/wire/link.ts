import type { Span } from '@opentelemetry/api';
import { type Problem, toProblem } from '../../problems/problem.js';
import type { Emit } from '../../telemetry/events.js';
import type { RpcReply } from '../../xmlrpc/values.js';
import type { CookieJar } from '../login/cookies.js';
import { withDigest } from '../login/digest.js';
import type { ExchangeLimits } from './exchange.js';
import { inflateReply, isInflatable, readReply } from './read-reply.js';
import type { RequestBody } from './request-body.js';
import { createRequestHeaders } from './request-headers.js';
import { withoutCredentials } from '../secrets.js';
import type { ConnectionSettings, UpstreamSettings } from '../settings.js';
import type { Shutdown } from '../shutdown.js';
import { createTransport } from './transport.js';

/** Sees the XML both ways, less its secrets. */
export type Tap = (direction: 'sent' | 'received', xml: string) => void;

/** One call on its way out. */
export interface Sending extends ExchangeLimits {
  method: string;
  request: RequestBody;
  settings: UpstreamSettings;
  /** Of the login that it goes out under. */
  session?: { jar: CookieJar; secrets(): string[] };
  span?: Span | undefined;
  tap?: Tap | undefined;
}

/** The way to an upstream under one set of connection settings: a call in, its reply out. */
export interface Link {
  send: (sending: Sending) => Promise<RpcReply>;
  close: () => void;
}

const NO_BYTES = Buffer.alloc(0);

export function createLink(connection: ConnectionSettings, emit: Emit, shutdown: Shutdown): Link {
  const transport = createTransport(connection, emit, shutdown);
  const post = connection.authScheme === 'digest' ? withDigest(transport.post, connection) : transport.post;
  const headersFor = createRequestHeaders(connection);

  async function send(sending: Sending): Promise<RpcReply> {
    const { method, request, settings, session, span, tap } = sending;
    const startedAt = performance.now();
    let reply: RpcReply | undefined;
    let problem: Problem | undefined;
    try {
      // The reply may replace a cookie and quote the old one.
      const earlierSecrets = session?.secrets();
      tap?.('sent', withoutCredentials(request.xml, settings, earlierSecrets));
      let http = await post(headersFor(request.contentType, session?.jar), request.body, sending);
      session?.jar.take(http.headers);
      const secrets = session && [...earlierSecrets!, ...session.secrets()];
      if (isInflatable(http)) http = await inflateReply(http, settings);
      tap?.('received', withoutCredentials(http.body.toString(), settings, secrets));
      reply = readReply(http, settings, secrets);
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
