import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

/** Writes the last response of a connection. `req` is undefined if not even the request's headers have arrived. */
type WriteLastResponse = (req: IncomingMessage | undefined) => void;

/**
 * Tracks the pending responses of each client connection. A client matches responses to requests only by their order,
 * so a refusal must wait until the earlier responses have been sent.
 */
export interface Connections {
  /** Registers a pending response. Returns false for a request that follows a refusal, and so must not run. */
  admit(res: ServerResponse): boolean;
  /**
   * Refuses the request that is arriving, once all earlier ones have their responses, and then closes the connection.
   */
  refuse(socket: Duplex, writeResponse: WriteLastResponse): void;
  /** The connections on which the body of a request is still arriving. */
  receiving(): Duplex[];
  /** Whether a complete response is waiting for its client to read it. */
  isSending(): boolean;
}

interface ClientConnection {
  /** The responses that have not been sent completely, oldest first. */
  pending: ServerResponse[];
  /** The last request, if it was answered before its body had arrived. */
  answeredEarly?: IncomingMessage | undefined;
  refusal?: { req: IncomingMessage | undefined; writeResponse: WriteLastResponse };
}

// Closing a socket with unread data resets the connection, and the client could then lose responses that were sent.
const LINGER_MS = 500;

/** Creates the tracker of client connections and of the requests that are pending on each. */
export function createConnections(): Connections {
  const connections = new Map<Duplex, ClientConnection>();

  function connectionOf(socket: Duplex): ClientConnection {
    let connection = connections.get(socket);
    if (!connection) {
      connection = { pending: [] };
      connections.set(socket, connection);
      socket.once('close', () => connections.delete(socket));
    }
    return connection;
  }

  function arrivingOn({ pending, answeredEarly }: ClientConnection): IncomingMessage | undefined {
    const req = pending.at(-1)?.req ?? answeredEarly;
    return req?.complete ? undefined : req;
  }

  function refuseWhenNext(socket: Duplex, { pending: [next], refusal }: ClientConnection): void {
    if (!refusal || !socket.writable) return;
    const { req, writeResponse } = refusal;
    if (next && (next.req !== req || next.headersSent)) return;
    // A request that already has a response, such as a 401, does not get a second one.
    if (next || !req) writeResponse(req);
    const linger = setTimeout(() => socket.destroy(), LINGER_MS);
    socket.once('close', () => clearTimeout(linger)).end();
  }

  return {
    admit(res) {
      const { req } = res;
      const { socket } = req;
      const connection = connectionOf(socket);
      if (connection.refusal) return false;
      connection.pending.push(res);
      res.on('close', () => {
        connection.pending.shift();
        connection.answeredEarly = req.complete ? undefined : req;
        refuseWhenNext(socket, connection);
      });
      return true;
    },
    refuse(socket, writeResponse) {
      if (socket.destroyed) return;
      const connection = connectionOf(socket);
      if (connection.refusal) return;
      if (!socket.writable) {
        socket.destroy();
        return;
      }
      // A paused body never ends, so the request cannot run even if the rest arrives while the refusal waits.
      connection.refusal = { req: arrivingOn(connection)?.pause(), writeResponse };
      refuseWhenNext(socket, connection);
    },
    receiving: () => [...connections].filter(([, each]) => arrivingOn(each)).map(([socket]) => socket),
    isSending: () => [...connections.values()].some(({ pending }) => pending[0]?.writableEnded),
  };
}
