import type { Socket } from 'node:net';
import { Client, type Dispatcher } from 'undici';
import { Problem } from '../../problems/problem.js';
import { requestTargetOf } from '../../support/hosts.js';
import { framingProblem } from './connection-problems.js';
import type { Connector, Opening } from './connector.js';
import type { Connection, Exchange } from './exchange.js';
import { isForwarded, keepsAlive } from './proxy.js';
import { createReplyReader, type ReplyReader } from './reply-reader.js';
import type { ConnectionSettings } from '../settings.js';

// Short, because a write that meets the server closing an idle connection has an unknown outcome.
const IDLE_MS = 1000;

const OTHER_HEADERS = String.raw`(?:(?!content-length:|transfer-encoding:|upgrade:)[\w-]+:[ -~]*\r\n)*`;
const PLAIN_HEAD = new RegExp(
  String.raw`^HTTP/1\.[01] 200 [ -~]*\r\n${OTHER_HEADERS}content-length: \d{1,15}\r\n${OTHER_HEADERS}\r\n$`,
  'i',
);
const MAX_PLAIN_HEAD_BYTES = 4096;
const END_OF_HEAD = Buffer.from('\r\n\r\n');
const EMPTY_REPLY = Buffer.from('HTTP/1.1 204 No Content\r\n\r\n');

/**
 * undici writes each request, keeps the connection, and reads the plain replies: a 200 with a Content-Length.
 * It hangs up on much that has one clear meaning, and a write cannot be sent again for a second look.
 * So the first bytes of each reply are seen here before undici, and any other reply goes to the lenient reader.
 */
export function openHttpConnection(settings: ConnectionSettings, connect: Connector): Connection {
  const url = new URL(settings.url);
  const path = (isForwarded(settings) ? url.origin : '') + requestTargetOf(url);
  // Left unset, undici decides from the reply.
  const reset = keepsAlive(settings) ? undefined : true;
  let opening: Opening | undefined;
  let socketError: Error | undefined;
  let exchange: Exchange | undefined;
  let reader: ReplyReader | undefined;
  let headBytes = 0;
  let bytesSeen = 0;
  let isAwaitingReply = false;

  const client = new Client(url.protocol === 'unix:' ? 'http://localhost' : url.origin, {
    connect(_options, callback) {
      opening = connect(
        (socket) => {
          socket.on('readable', () => inspect(socket));
          // A TLS alert is followed by the end of the stream, which is all that undici reports.
          socket.once('error', (error: Error) => (socketError = error));
          callback(null, socket);
        },
        (problem) => callback(problem, null),
      );
    },
    keepAliveTimeout: IDLE_MS,
    keepAliveMaxTimeout: IDLE_MS,
    // The call's one deadline covers these.
    headersTimeout: 0,
    bodyTimeout: 0,
  });

  function inspect(from: Socket): void {
    const bytes = from.read() as Buffer | null;
    if (!bytes) return;
    // Bytes that nobody asked for would be taken for the next reply.
    if (!isAwaitingReply) return void from.destroy();
    if (bytesSeen === 0) {
      headBytes = measurePlainHead(bytes);
      if (headBytes === 0) reader = createReplyReader(exchange!, 'HTTP');
    }
    bytesSeen += bytes.length;
    if (!reader) return from.unshift(bytes);
    try {
      if (!reader.read(bytes)) return;
      // undici takes the next request only when it has seen a reply to this one.
      if (reader.isReusable()) from.unshift(EMPTY_REPLY);
      else finish();
    } catch (error) {
      isAwaitingReply = false;
      exchange!.fail(framingProblem(settings, error));
    }
  }

  function finish(): void {
    isAwaitingReply = false;
    exchange?.finish();
  }

  const handler: Dispatcher.DispatchHandler = {
    onRequestStart(controller) {
      isAwaitingReply = exchange!.mayWrite();
      if (!isAwaitingReply) controller.abort(new Error('The call has ended.'));
    },
    onResponseStart(_controller, status, headers) {
      if (!reader) exchange?.takeHead(status, headers, Number(headers['content-length']));
    },
    onResponseData: (_controller, chunk) => exchange?.takeBody(chunk),
    onResponseEnd: finish,
    onResponseError(_controller, error) {
      if (error instanceof Problem) exchange?.fail(error);
      else if (reader?.endsWithConnection()) exchange?.finish();
      else exchange?.breakOff(socketError ?? error);
    },
  };

  return {
    send(headers, body, next) {
      exchange = next;
      reader = undefined;
      socketError = undefined;
      bytesSeen = 0;
      // A Buffer goes out with a Content-Length. The appliance cannot parse chunks.
      client.dispatch({ method: 'POST', path, headers, body, reset }, handler);
    },
    release() {
      const isSound =
        !isAwaitingReply && (reader?.isReusable() ?? bytesSeen === headBytes + exchange!.body.size);
      // An idle connection must not hold on to a large reply.
      exchange = reader = undefined;
      return isSound;
    },
    cutOff: () => exchange?.cutOff(),
    destroy() {
      void client.destroy();
      opening?.destroy();
    },
  };
}

/** Gives 0 unless the bytes begin with the whole head of a plain reply. */
function measurePlainHead(bytes: Buffer): number {
  const length = bytes.indexOf(END_OF_HEAD) + END_OF_HEAD.length;
  if (length > MAX_PLAIN_HEAD_BYTES) return 0;
  const head = bytes.toString('latin1', 0, length);
  return head.startsWith('HTTP') && PLAIN_HEAD.test(head) ? length : 0;
}
