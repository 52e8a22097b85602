import { shuttingDownProblem } from '../../problems/problem.js';
import type { Emit } from '../../telemetry/events.js';
import type { Call } from '../call.js';
import { createConnect } from './connect.js';
import { type Connection, Exchange, type HttpReply } from './exchange.js';
import { openHttpConnection } from './http-connection.js';
import { keepsAlive } from './proxy.js';
import { openScgiConnection } from './scgi-connection.js';
import type { ConnectionSettings } from '../settings.js';
import type { Shutdown } from '../shutdown.js';

export interface Pool {
  /** Posts once and never retries. `headers` holds names and values in turn. */
  post(headers: string[], call: Call): Promise<HttpReply>;
  dropIdle(): void;
  /** Closes idle connections now, and the others as their calls finish. */
  close: () => void;
}

/** Keeps connections of its own, not an undici Pool, so that a deadline can end a handshake too. */
export function createPool(settings: ConnectionSettings, emit: Emit, shutdown: Shutdown): Pool {
  const connect = createConnect(settings, emit);
  const open = settings.url.startsWith('scgi:') ? openScgiConnection : openHttpConnection;
  const idle: Connection[] = [];
  let keepsConnections = keepsAlive(settings);

  function take(): Connection {
    const connection = idle.pop();
    if (connection) return connection;
    const opened = open(settings, connect);
    shutdown.watch(opened);
    return opened;
  }

  function drop(connection: Connection): void {
    shutdown.forget(connection);
    connection.destroy();
  }

  const dropIdle = (): void => idle.splice(0).forEach(drop);

  return {
    async post(headers, call) {
      if (shutdown.hasBegun()) throw shuttingDownProblem();
      const connection = take();
      const exchange = new Exchange(call);
      let isKept = false;
      try {
        connection.send(headers, call.request.body, exchange);
        const reply = await exchange.reply;
        // A server that refuses a login may have left the call unread, and would take it for the next request.
        isKept = keepsConnections && reply.status !== 401 && connection.release();
        return reply;
      } finally {
        if (isKept) idle.push(connection);
        else drop(connection);
      }
    },
    dropIdle,
    close() {
      keepsConnections = false;
      dropIdle();
    },
  };
}
