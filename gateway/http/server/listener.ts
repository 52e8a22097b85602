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

export interface Listener {
  url: string;
  /** Takes the settings that need no new socket. */
  update(config: Config): void;
  /** Stops accepting at once. Resolves when the last connection has closed. */
  drain(): Promise<void>;
  /** Refuses the requests whose bodies are still arriving. */
  cutOff(): void;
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
    if (!isDraining) return void app.listener(req, res);
    unhandled.add(req);
    // Node announces a request before it calls it complete, so this refusal is for `req`.
    refuse(req.socket, shuttingDownProblem());
  };
  server.on('request', accept).on('checkExpectation', accept);
  server.on('clientError', (error: ClientError, socket: Duplex) =>
    refuse(socket, clientProblem(error), originIn(error)),
  );
  // Left to itself, Node would hang up on the answers that are still owed.
  server.on('connect', (_req, socket: Duplex) => {
    socket.on('error', () => undefined).resume();
    refuse(socket, tunnelProblem());
  });

  function update(next: Config): void {
    ({ origins } = next.cors);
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
      // To Node, a connection is idle as soon as its answer is complete, read or not. HTTP's own `close`
      // would drop those, and stop timing slow requests, so it comes last.
      const sweep = (): unknown => connections.isSending() || server.closeIdleConnections();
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
