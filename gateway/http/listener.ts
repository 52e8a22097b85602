import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { type Config, ConfigError } from '../config/config.js';
import { Problem, shuttingDownProblem } from '../problems/problem.js';
import { formatAuthority } from '../support/hosts.js';
import type { Emit } from '../telemetry/events.js';
import type { App } from './app.js';
import { sendRawProblem } from './send-answer.js';

export interface Listener {
  url: string;
  /** Takes the settings that need no new socket. */
  update(config: Config): void;
  /** Stops accepting at once. Resolves when the last connection has closed. */
  drain(): Promise<void>;
  destroy(): void;
}

const LISTEN_CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Set GATEWAY_PORT or listen.port to a free one',
  EACCES: 'permission is denied. Set GATEWAY_PORT or listen.port to one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Correct GATEWAY_HOST or listen.host',
};

// Longer than a load balancer's usual 60 s, so that it is never the gateway that hangs up on a new request.
const KEEP_ALIVE_MS = 65_000;

export async function listen(app: App, config: Config, emit: Emit): Promise<Listener> {
  const {
    certificate,
    listen: { host, port },
    limits,
  } = config;
  const options = { ...app.classes, requireHostHeader: false, connectionsCheckingInterval: 250 };
  const server = certificate
    ? https.createServer({ ...options, ...certificate, handshakeTimeout: limits.requestTimeoutMs })
    : http.createServer(options);
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  let isDraining = false;

  function refuse(socket: Duplex, problem: Problem): void {
    // A second response would corrupt one that has begun.
    const response = (socket as { _httpMessage?: http.ServerResponse })._httpMessage;
    if (!socket.writable || response?.headersSent) return void socket.destroy();
    emit({ kind: 'refusal', problem, requestId: sendRawProblem(socket, problem) });
  }

  const accept: http.RequestListener = (req, res) => {
    if (!isDraining) return app.listener(req, res);
    refuse(req.socket, shuttingDownProblem());
  };
  server.on('request', accept).on('checkExpectation', accept);
  server.on('clientError', (error: NodeJS.ErrnoException, socket: Socket) =>
    refuse(socket, clientProblem(error)),
  );

  function update(next: Config): void {
    server.requestTimeout = server.headersTimeout = next.limits.requestTimeoutMs;
    if (server instanceof https.Server && next.certificate) server.setSecureContext(next.certificate);
  }
  update(config);

  await once(server.listen({ host, port, backlog: 4096 }), 'listening').catch(
    ({ code = '' }: NodeJS.ErrnoException) => {
      throw new ConfigError([
        `Cannot listen on ${formatAuthority(host, port)}: ${LISTEN_CAUSES[code] ?? code}.`,
      ]);
    },
  );
  server.on('error', (error: Error) => emit({ kind: 'notice', level: 'warn', message: error.message }));

  return {
    url: `${certificate ? 'https' : 'http'}://${formatAuthority(host, (server.address() as AddressInfo).port)}`,
    update,
    async drain() {
      isDraining = true;
      // `close` drops only the connections that are idle at that moment.
      const sweeper = setInterval(() => server.closeIdleConnections(), 20);
      await new Promise((resolve) => server.close(resolve));
      clearInterval(sweeper);
    },
    destroy: () => server.closeAllConnections(),
  };
}

function clientProblem({ code }: NodeJS.ErrnoException): Problem {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') {
    return new Problem('request-timeout', 'The request did not arrive whole within limits.requestTimeoutMs.');
  }
  if (code === 'HPE_HEADER_OVERFLOW')
    return new Problem('headers-too-large', 'The URL and headers are over 16 KiB.');
  return new Problem('malformed-request', `The request is not valid HTTP (${code}).`);
}
