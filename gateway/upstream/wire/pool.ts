import { shuttingDownProblem } from '../../problems/problem.js';
import type { Emit } from '../../telemetry/events.js';
import type { Call } from '../call.js';
import { createConnector } from './connect.js';
import { type UpstreamConnection, Exchange, type HttpReply } from './exchange.js';
import { openHttpConnection } from './http-connection.js';
import { keepsAlive } from './proxy.js';
import { openScgiConnection } from './scgi-connection.js';
import type { ConnectionSettings } from '../settings.js';
import type { Shutdown } from '../shutdown.js';

/** The connection pool of one upstream. It has no size limit, because the queue limits the calls in flight. */
export interface Pool {
  /** Posts a call once, and never retries. In `headers`, names and values alternate. */
  post(headers: string[], call: Call): Promise<HttpReply>;
  /** Closes the idle connections. */
  dropIdle(): void;
  /** Closes idle connections now, and the others as their calls finish. */
  close: () => void;
}

/**
 * Creates an empty connection pool. undici's Pool is not used, because a deadline must be able to abort a handshake
 * too.
 */
export function createPool(settings: ConnectionSettings, emit: Emit, shutdown: Shutdown): Pool {
  const connect = createConnector(settings, emit);
  const open = settings.url.startsWith('scgi:') ? openScgiConnection : openHttpConnection;
  const idle: UpstreamConnection[] = [];
  let reusesConnections = keepsAlive(settings);

  function acquire(): UpstreamConnection {
    const connection = idle.pop();
    if (connection) return connection;
    const opened = open(settings, connect);
    shutdown.watch(opened);
    return opened;
  }

  function drop(connection: UpstreamConnection): void {
    shutdown.forget(connection);
    connection.destroy();
  }

  const dropIdle = (): void => idle.splice(0).forEach(drop);

  return {
    async post(headers, call) {
      if (shutdown.hasBegun()) throw shuttingDownProblem();
      const connection = acquire();
      const exchange = new Exchange(call);
      let isReusable = false;
      try {
        connection.send(headers, call.request.body, exchange);
        const reply = await exchange.reply;
        // A server that refuses a login may have left the call unread, and would mistake it for the next request.
        isReusable = reusesConnections && reply.status !== 401 && connection.release();
        return reply;
      } finally {
        if (isReusable) idle.push(connection);
        else drop(connection);
      }
    },
    dropIdle,
    close() {
      reusesConnections = false;
      dropIdle();
    },
  };
}
