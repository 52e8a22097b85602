import type { Socket } from 'node:net';
import { Client, type Dispatcher } from 'undici';
import { Problem } from '../../problems/problem.js';
import { requestTargetOf } from '../../support/hosts.js';
import { framingProblem } from './problems/connection.js';
import type { Connector, ConnectAttempt } from './connect.js';
import type { UpstreamConnection, Exchange } from './exchange.js';
import { isForwarded, keepsAlive } from './proxy.js';
import { FramingError } from './reply/head.js';
import { MAX_TEXT_BYTES } from './reply/reader.js';
import type { ConnectionSettings } from '../settings.js';
import { StrictSocket } from './strict-socket.js';

// The idle timeout is short, because a call that is sent just as the server closes the connection has an unknown
// outcome.
const IDLE_MS = 1000;

/**
 * Creates an HTTP connection to an upstream, which connects on first use. undici rejects many malformed replies whose
 * meaning is clear, and a write cannot be resent to get its reply again. So undici reads from a `StrictSocket`, which
 * repairs each reply first.
 */
export function openHttpConnection(settings: ConnectionSettings, connect: Connector): UpstreamConnection {
  const url = new URL(settings.url);
  const path = (isForwarded(settings) ? url.origin : '') + requestTargetOf(url);
  // Left unset, undici decides from the reply.
  const reset = keepsAlive(settings) ? undefined : true;
  let connectAttempt: ConnectAttempt | undefined;
  let socket: StrictSocket | undefined;
  let exchange: Exchange | undefined;

  const client = new Client(url.protocol === 'unix:' ? 'http://localhost' : url.origin, {
    connect(_options, callback) {
      connectAttempt = connect(
        (opened) => {
          socket = new StrictSocket(opened);
          callback(null, socket as unknown as Socket);
        },
        (problem) => callback(problem, null),
      );
    },
    keepAliveTimeout: IDLE_MS,
    keepAliveMaxTimeout: IDLE_MS,
    maxHeaderSize: 2 * MAX_TEXT_BYTES,
    // undici's timeouts are off, because the call's deadline covers both stages.
    headersTimeout: 0,
    bodyTimeout: 0,
  });

  const handler: Dispatcher.DispatchHandler = {
    onRequestStart(controller) {
      if (exchange!.beginWrite(socket!.socket)) socket!.expectReply();
      else controller.abort(new Error('The call has ended.'));
    },
    onResponseStart: (_controller, status, headers) =>
      exchange?.receiveHead(status, headers, Number(headers['content-length'] ?? 0)),
    onResponseData: (_controller, chunk) => exchange?.receiveBody(chunk),
    onResponseEnd: () => exchange?.finish(),
    onResponseError(_controller, error) {
      const cause = socket?.failure ?? error;
      if (error instanceof Problem) exchange?.fail(error);
      else if (cause instanceof FramingError) exchange?.fail(framingProblem(settings, cause));
      else exchange?.handleDisconnect(cause as Error);
    },
  };

  return {
    send(headers, body, next) {
      exchange = next;
      // A Buffer goes out with a Content-Length. The appliance cannot parse chunks.
      client.dispatch({ method: 'POST', path, headers, body, reset }, handler);
    },
    release() {
      // An idle connection must not hold on to a large reply.
      exchange = undefined;
      return socket!.isReusable();
    },
    abort: () => exchange?.abort(),
    destroy() {
      void client.destroy();
      connectAttempt?.destroy();
    },
  };
}
