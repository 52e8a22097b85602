import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net, { type AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { type Config, ConfigError } from '../../config/config.js';
import { type Problem, shuttingDownProblem } from '../../problems/problem.js';
import { formatAuthority } from '../../support/hosts.js';
import type { Emit } from '../../telemetry/events.js';
import type { App } from './app.js';
import { corsHeaders } from '../browser-guard.js';
import { createConnections } from './connections.js';
import { type ClientError, clientProblem, originIn, sendRefusal, tunnelProblem } from './refusals.js';

/** An HTTP or HTTPS server that is listening on one address. */
export interface Listener {
  url: string;
  /** Applies the settings that can change without a new socket. */
  update(config: Config): void;
  /** Stops accepting at once. Resolves when the last connection has closed. */
  drain(): Promise<void>;
  /** Refuses the requests whose bodies are still arriving. */
  cutOff(): void;
  /** Closes every connection at once. */
  destroy(): void;
}

const LISTEN_CAUSES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Set GATEWAY_PORT or listen.port to a free one',
  EACCES: 'permission is denied. Set GATEWAY_PORT or listen.port to one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Correct GATEWAY_HOST or listen.host',
};

// Longer than a load balancer's usual 60 s, so that the gateway never closes a connection that is about to be reused.
const KEEP_ALIVE_MS = 65_000;

/** Starts listening on the configured address. Rejects with a `ConfigError` if it cannot be bound. */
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
  const connections = createConnections();
  const unhandled = new WeakSet<http.IncomingMessage>();
  let { origins } = config.cors;
  let isDraining = false;

  function refuse(socket: Duplex, problem: Problem, origin?: string): void {
    connections.refuse(socket, (req) => {
      const requestId = sendRefusal(
        socket,
        problem,
        req,
        corsHeaders(origins, req?.headers.origin ?? origin),
      );
      // A request that has reached its handler is reported from there.
      if (!req || unhandled.has(req)) emit({ kind: 'refusal', problem, requestId });
    });
  }

  const accept: http.RequestListener = (req, res) => {
    if (!connections.admit(res)) return;
    if (!isDraining) {
      app.listener(req, res);
      return;
    }
    unhandled.add(req);
    // Node emits a request before it marks it complete, so this refusal applies to `req`.
    refuse(req.socket, shuttingDownProblem());
  };
  server.on('request', accept).on('checkExpectation', accept);
  server.on('clientError', (error: ClientError, socket: Duplex) =>
    refuse(socket, clientProblem(error), originIn(error)),
  );
  // Without this listener, Node would close the connection at a CONNECT and drop the pending responses.
  server.on('connect', (_req, socket: Duplex) => {
    socket.on('error', () => undefined).resume();
    refuse(socket, tunnelProblem());
  });

  function update(next: Config): void {
    origins = next.cors.origins;
    server.headersTimeout = next.limits.requestTimeoutMs;
    server.requestTimeout = next.limits.requestTimeoutMs;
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
      // Node treats a connection as idle once its response is complete, even if the client has not read it. The HTTP
      // server's `close` would drop such connections and stop timing out slow requests, so it is called last.
      const sweep = (): void => {
        if (!connections.isSending()) server.closeIdleConnections();
      };
      const sweeper = setInterval(sweep, 20);
      sweep();
      await new Promise((resolve) => net.Server.prototype.close.call(server, resolve));
      clearInterval(sweeper);
      server.close();
    },
    cutOff() {
      for (const socket of connections.receiving()) refuse(socket, shuttingDownProblem());
    },
    destroy: () => server.closeAllConnections(),
  };
}
