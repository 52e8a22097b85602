import type { Socket } from 'node:net';
import { hostOf, requestTargetOf } from '../../support/hosts.js';
import { framingProblem } from './problems/connection.js';
import type { Connector, ConnectAttempt } from './connect.js';
import type { UpstreamConnection, Exchange } from './exchange.js';
import { createReplyReader } from './reply/reader.js';
import type { ConnectionSettings } from '../settings.js';

const CLOSED = Object.assign(new Error('The server closed the connection.'), { code: 'EOF' });

/** Creates an SCGI connection to an upstream. It is never reused, because SCGI allows one request per connection. */
export function openScgiConnection(settings: ConnectionSettings, connect: Connector): UpstreamConnection {
  let connectAttempt: ConnectAttempt | undefined;
  let current: Exchange | undefined;
  return {
    send(headers, body, exchange) {
      current = exchange;
      const reader = createReplyReader(exchange, 'SCGI');
      const end = (error = CLOSED as Error): void =>
        reader.endsWithConnection() ? exchange.finish() : exchange.handleDisconnect(error);
      const read = (bytes: Buffer): void => {
        try {
          if (reader.read(bytes)) exchange.finish();
        } catch (error) {
          exchange.fail(framingProblem(settings, error));
        }
      };
      const write = (socket: Socket): void => {
        socket.on('data', read).on('end', end).on('error', end);
        // The request is written in one piece, because simple servers expect the whole head in their first read.
        if (exchange.beginWrite(socket))
          socket.write(Buffer.concat([encodeHead(new URL(settings.url), headers, body.length), body]));
      };
      connectAttempt = connect(write, (problem) => exchange.fail(problem));
    },
    release: () => false,
    abort: () => current?.abort(),
    destroy: () => connectAttempt?.destroy(),
  };
}

/** Encodes the head of an SCGI request, which is a netstring of CGI variables. CONTENT_LENGTH must come first. */
function encodeHead(url: URL, headers: string[], bodyBytes: number): Buffer {
  const target = requestTargetOf(url);
  const variables = new Map([
    ['CONTENT_LENGTH', String(bodyBytes)],
    ['SCGI', '1'],
    ['REQUEST_METHOD', 'POST'],
    ['REQUEST_URI', target],
    ['SCRIPT_NAME', ''],
    ['PATH_INFO', target.split('?', 1)[0]!],
    ['QUERY_STRING', url.search.slice(1)],
    ['SERVER_PROTOCOL', 'HTTP/1.1'],
    ['SERVER_NAME', hostOf(url)],
    ['SERVER_PORT', url.port || '80'],
  ]);
  for (let at = 0; at < headers.length; at += 2) {
    const name = headers[at]!.toUpperCase().replaceAll('-', '_');
    variables.set(name === 'CONTENT_TYPE' ? name : `HTTP_${name}`, headers[at + 1]!);
  }
  const text = [...variables].map(([name, value]) => `${name}\0${value}\0`).join('');
  return Buffer.from(`${text.length}:${text},`, 'latin1');
}
