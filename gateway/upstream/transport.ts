import type { Socket } from 'node:net';
import { Client } from 'undici';
import { requestTargetOf } from '../support/hosts.js';
import { VERSION } from '../support/package.js';
import type { Emit } from '../telemetry/events.js';
import { createConnector } from './connector.js';
import { exchange, type ExchangeLimits, type HttpReply } from './exchange.js';
import type { RequestBody } from './request-body.js';
import type { ConnectionSettings } from './settings.js';

export interface Transport {
  /** Posts once and never retries. Rejects with a Problem that has an `outcome`. */
  post(request: RequestBody, limits: ExchangeLimits): Promise<HttpReply>;
  /** Closes idle connections now, and the others as their calls finish. */
  close(): void;
  /** Ends the calls in flight too. */
  destroy(): void;
}

interface Connection {
  client: Client;
  destroy(): void;
}

// Short, because a write that meets the server closing an idle connection has an unknown outcome.
const IDLE_MS = 1000;

export function basicCredentials({ user, password }: ConnectionSettings): string | undefined {
  if (user === undefined && password === undefined) return undefined;
  return Buffer.from(`${user ?? ''}:${password ?? ''}`).toString('base64');
}

/** Keeps connections of its own, not an undici Pool, so that a deadline can end a handshake too. */
export function createTransport(settings: ConnectionSettings, emit: Emit): Transport {
  const url = new URL(settings.url);
  const path = requestTargetOf(url);
  const connect = createConnector(settings, emit);
  const headers = ['user-agent', `nmm-gateway/${VERSION}`, 'accept-encoding', 'gzip'];
  const credentials = basicCredentials(settings);
  if (credentials) headers.push('authorization', `Basic ${credentials}`);
  const idle: Connection[] = [];
  const busy = new Set<Connection>();
  let isClosed = false;

  function open(): Connection {
    let socket: Socket | undefined;
    const client = new Client(url.protocol === 'unix:' ? 'http://localhost' : url.origin, {
      connect(_options, callback) {
        const opened = connect((problem) => (problem ? callback(problem, null) : callback(null, opened)));
        socket = opened;
      },
      keepAliveTimeout: IDLE_MS,
      // The call's one deadline covers these.
      headersTimeout: 0,
      bodyTimeout: 0,
    });
    function destroy(): void {
      void client.destroy();
      socket?.destroy();
    }
    return { client, destroy };
  }

  return {
    async post({ body, contentType }, limits) {
      const connection = idle.pop() ?? open();
      busy.add(connection);
      try {
        // A Buffer goes out with a Content-Length. The appliance cannot parse chunks.
        const request = { method: 'POST', path, headers: ['content-type', contentType, ...headers], body };
        const reply = await exchange(settings, connection.client, request, limits);
        if (isClosed) connection.destroy();
        else idle.push(connection);
        return reply;
      } catch (problem) {
        connection.destroy();
        throw problem;
      } finally {
        busy.delete(connection);
      }
    },
    close() {
      isClosed = true;
      for (const connection of idle.splice(0)) connection.destroy();
    },
    destroy() {
      for (const connection of [...idle.splice(0), ...busy]) connection.destroy();
    },
  };
}
