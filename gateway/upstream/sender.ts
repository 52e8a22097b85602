import { toProblem } from '../problems/problem.js';
import { fallInStep } from '../support/lockstep.js';
import type { Emit } from '../telemetry/events.js';
import type { Call, Send, Session } from './call.js';
import { createDeclinedQuestions, type DeclinedQuestions } from './declined.js';
import { authSchemeOf } from './login/auth-schemes.js';
import { createCookieJar } from './login/cookies.js';
import { createRefusals, type Refusals } from './login/refusals.js';
import { withLogin } from './login/sessions.js';
import { describeStrayCharacters } from './login/stray-characters.js';
import { withLowering } from './lower.js';
import { redactMulticall, type Reply } from './reply.js';
import { createRedact, type Redact } from './secrets.js';
import type { ConnectionSettings } from './settings.js';
import type { Shutdown } from './shutdown.js';
import type { HttpReply } from './wire/exchange.js';
import { createPool } from './wire/pool.js';
import { inflateReply, isInflatable, readReply } from './wire/reply/decode.js';
import { createRequestHeaders } from './wire/request-headers.js';

/** Makes one attempt at a call. It holds all that starts afresh with new connection settings. */
export interface Sender {
  send: Send;
  refusals: Refusals;
  declined: DeclinedQuestions;
  close: () => void;
}

const NO_BYTES = Buffer.alloc(0);
// Longer replies go on one at a time, so that only one is on the heap.
const SHORT_REPLY_BYTES = 4096;

export function createSender(settings: ConnectionSettings, emit: Emit, shutdown: Shutdown): Sender {
  const pool = createPool(settings, emit, shutdown);
  const headersFor = createRequestHeaders(settings);
  const authenticate = authSchemeOf(settings).createAuthenticator?.(settings);
  // A challenge may hold only with its cookie. No other is kept without a login, as it may be one caller's.
  const challengeJar = authenticate && createCookieJar(settings.url);

  function post(call: Call, session: Session | undefined, authorization?: string): Promise<HttpReply> {
    const jar = session?.jar ?? challengeJar;
    const headers = headersFor(call.request.contentType, jar);
    const posted = pool.post(authorization ? [...headers, 'authorization', authorization] : headers, call);
    if (!jar) return posted;
    return posted.then((http) => {
      if (session || http.status === 401) jar.take(http.headers);
      return http;
    });
  }

  /** Every word of the server's passes this on its way to a caller, a log or the store. */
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
      if (http.body.length < SHORT_REPLY_BYTES) await fallInStep();
      options.tap?.('received', redact(http.body.toString()));
      const read = readReply(http, call, redact);
      const reply = read instanceof Promise ? await read : read;
      if (reply.fault) result = 'fault';
      if (rpc.method === 'system.multicall') redactMulticall(reply);
      // By now the promises that carried it are old objects, which would keep it until a full collection.
      http.body = NO_BYTES;
      return reply;
    } catch (thrown) {
      const problem = toProblem(thrown);
      result = problem.code;
      // If its Content-Length was too low, the rest of it is still on its way.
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
    send: withLowering(settings.login ? withLogin(send) : send),
    refusals: createRefusals(warnOfStrayCharacters),
    declined: createDeclinedQuestions(),
    close: pool.close,
  };
}
