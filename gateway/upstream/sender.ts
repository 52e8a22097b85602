import { toProblem } from '../problems/problem.js';
import { waitForBatch } from '../support/batching.js';
import type { Emit } from '../telemetry/events.js';
import type { Call, Send, Session } from './call.js';
import { createDeclinedProbes, type DeclinedProbes } from './declined.js';
import { authSchemeOf } from './login/auth-schemes.js';
import { createCookieJar } from './login/cookies.js';
import { createLoginBackoff, type LoginBackoff } from './login/backoff.js';
import { withLogin } from './login/sessions.js';
import { describeStrayCharacters } from './login/stray-characters.js';
import { retryWithSmallerRange } from './smaller-range.js';
import { redactMulticall, type Reply } from './reply.js';
import { createRedact, type Redact } from './secrets.js';
import type { ConnectionSettings } from './settings.js';
import type { Shutdown } from './shutdown.js';
import type { HttpReply } from './wire/exchange.js';
import { createPool } from './wire/pool.js';
import { inflateReply, isInflatable, readReply } from './wire/reply/decode.js';
import { createRequestHeaders } from './wire/request-headers.js';

/**
 * Sends calls to an upstream, below the client's queue and retries. It holds the state that is discarded when the
 * connection settings change: connections, the login session, and what is known of refused logins and declined probes.
 */
export interface Sender {
  send: Send;
  loginBackoff: LoginBackoff;
  declined: DeclinedProbes;
  close: () => void;
}

const NO_BYTES = Buffer.alloc(0);
// Only shorter replies are batched. Longer ones are processed one at a time, so that only one is on the heap.
const SHORT_REPLY_BYTES = 4096;

/** Creates the sender for one set of connection settings. It connects when the first call is sent. */
export function createSender(settings: ConnectionSettings, emit: Emit, shutdown: Shutdown): Sender {
  const pool = createPool(settings, emit, shutdown);
  const headersFor = createRequestHeaders(settings);
  const authenticate = authSchemeOf(settings).createAuthenticator?.(settings);
  // An authentication challenge may be valid only with the cookie that came with it. Without a `login`, no other cookie
  // is stored, because it may belong to a single caller.
  const challengeJar = authenticate && createCookieJar(settings.url);

  function post(call: Call, session: Session | undefined, authorization?: string): Promise<HttpReply> {
    const jar = session?.jar ?? challengeJar;
    const headers = headersFor(call.request.contentType, jar);
    const posted = pool.post(authorization ? [...headers, 'authorization', authorization] : headers, call);
    if (!jar) return posted;
    return posted.then((http) => {
      if (session || http.status === 401) jar.update(http.headers);
      return http;
    });
  }

  /**
   * Creates the redaction that all text from the server passes through before it reaches a caller, a log or the store.
   */
  function redactFor(call: Call, session: Session | undefined): Redact {
    const { hidden = [] } = call.rpc;
    const cookies = (): string[] => (session?.jar ?? challengeJar)?.values() ?? [];
    // The reply may replace a cookie and quote the old one.
    const sent = cookies();
    return createRedact(call.settings, () => [...hidden, session?.value ?? null, ...sent, ...cookies()]);
  }

  async function send(call: Call, session?: Session): Promise<Reply> {
    const { rpc, request, options } = call;
    const startedAt = performance.now();
    const redact = redactFor(call, session);
    let result = 'ok';
    let http: HttpReply | undefined;
    try {
      options.tap?.('sent', redactFor(call, session)(request.xml));
      http = await (authenticate?.(request.body, (header) => post(call, session, header)) ??
        post(call, session));
      if (isInflatable(http)) await inflateReply(http, call);
      if (http.body.length < SHORT_REPLY_BYTES) await waitForBatch();
      options.tap?.('received', redact(http.body.toString()));
      const read = readReply(http, call, redact);
      const reply = read instanceof Promise ? await read : read;
      if (reply.fault) result = 'fault';
      if (rpc.method === 'system.multicall') redactMulticall(reply);
      // The promises that refer to the body are in V8's old generation by now, and would retain it until a full
      // collection.
      http.body = NO_BYTES;
      return reply;
    } catch (thrown) {
      const problem = toProblem(thrown);
      result = problem.code;
      // If the reply's Content-Length was too low, the rest of it is still in flight on a pooled connection.
      if (problem.code === 'unreadable-reply') pool.dropIdle();
      throw problem;
    } finally {
      http?.memory?.close();
      const durationMs = performance.now() - startedAt;
      emit({
        kind: 'call',
        upstream: settings.name,
        method: rpc.method,
        result,
        durationMs,
        span: options.span,
      });
    }
  }

  function warnOfStrayCharacters(): void {
    const message = describeStrayCharacters(settings);
    if (message) emit({ kind: 'notice', level: 'warn', upstream: settings.name, message });
  }

  return {
    send: retryWithSmallerRange(settings.login ? withLogin(send) : send),
    loginBackoff: createLoginBackoff(warnOfStrayCharacters),
    declined: createDeclinedProbes(),
    close: pool.close,
  };
}
