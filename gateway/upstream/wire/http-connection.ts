import type { Socket } from 'node:net';
import { Client, type Dispatcher } from 'undici';
import { Problem } from '../../problems/problem.js';
import { requestTargetOf } from '../../support/hosts.js';
import { framingProblem } from './problems/connection.js';
import type { Connect, Opening } from './connect.js';
import type { Connection, Exchange } from './exchange.js';
import { isForwarded, keepsAlive } from './proxy.js';
import { FramingError } from './reply/head.js';
import { MAX_TEXT_BYTES } from './reply/reader.js';
import type { ConnectionSettings } from '../settings.js';
import { StrictSocket } from './strict-socket.js';

// Short, because a write that meets the server closing an idle connection has an unknown outcome.
const IDLE_MS = 1000;

/**
 * undici hangs up on much that has one clear meaning, and a write cannot be sent again for a second look.
 * So it is given a socket that mends each reply first.
 */
export function openHttpConnection(settings: ConnectionSettings, connect: Connect): Connection {
  const url = new URL(settings.url);
  const path = (isForwarded(settings) ? url.origin : '') + requestTargetOf(url);
  // Left unset, undici decides from the reply.
  const reset = keepsAlive(settings) ? undefined : true;
  let opening: Opening | undefined;
  let socket: StrictSocket | undefined;
  let exchange: Exchange | undefined;

  const client = new Client(url.protocol === 'unix:' ? 'http://localhost' : url.origin, {
    connect(_options, callback) {
      opening = connect(
        (opened) => callback(null, (socket = new StrictSocket(opened)) as unknown as Socket),
        (problem) => callback(problem, null),
      );
    },
    keepAliveTimeout: IDLE_MS,
    keepAliveMaxTimeout: IDLE_MS,
    maxHeaderSize: 2 * MAX_TEXT_BYTES,
    // The call's one deadline covers these.
    headersTimeout: 0,
    bodyTimeout: 0,
  });

  const handler: Dispatcher.DispatchHandler = {
    onRequestStart(controller) {
      if (exchange!.mayWrite(socket!.socket)) socket!.expectReply();
      else controller.abort(new Error('The call has ended.'));
    },
    onResponseStart: (_controller, status, headers) =>
      exchange?.takeHead(status, headers, Number(headers['content-length'] ?? 0)),
    onResponseData: (_controller, chunk) => exchange?.takeBody(chunk),
    onResponseEnd: () => exchange?.finish(),
    onResponseError(_controller, error) {
      const cause = socket?.failure ?? error;
      if (error instanceof Problem) exchange?.fail(error);
      else if (cause instanceof FramingError) exchange?.fail(framingProblem(settings, cause));
      else exchange?.breakOff(cause as Error);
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
    cutOff: () => exchange?.cutOff(),
    destroy() {
      void client.destroy();
      opening?.destroy();
    },
  };
}
