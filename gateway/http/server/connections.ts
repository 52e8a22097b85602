import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

/** Writes the last answer of a connection. `req` is missing where not even the head of a request has arrived. */
type LastAnswer = (req: IncomingMessage | undefined) => void;

/** A client pairs answers with requests by their order alone, so a refusal must wait for its turn. */
export interface Connections {
  /** Notes that an answer is owed. Says no for a request that comes after a refusal, which must not run. */
  admit(res: ServerResponse): boolean;
  /** Refuses the request that is arriving, once all before it have their answers, and then hangs up. */
  refuse(socket: Duplex, answer: LastAnswer): void;
  /** The connections on which the body of a request is still arriving. */
  receiving(): Duplex[];
  /** Whether a complete answer is waiting for its client to read it. */
  isSending(): boolean;
}

interface Connection {
  /** Oldest first. */
  owed: ServerResponse[];
  /** The last request, if it was answered before its body had arrived. */
  answeredEarly?: IncomingMessage | undefined;
  refusal?: { req: IncomingMessage | undefined; answer: LastAnswer };
}

// Closing on unread bytes resets the connection, and a reset can overtake the answers.
const LINGER_MS = 500;

export function createConnections(): Connections {
  const connections = new Map<Duplex, Connection>();

  function connectionOf(socket: Duplex): Connection {
    let connection = connections.get(socket);
    if (!connection) {
      connections.set(socket, (connection = { owed: [] }));
      socket.once('close', () => connections.delete(socket));
    }
    return connection;
  }

  function arrivingOn({ owed, answeredEarly }: Connection): IncomingMessage | undefined {
    const req = owed.at(-1)?.req ?? answeredEarly;
    return req?.complete ? undefined : req;
  }

  function refuseInTurn(socket: Duplex, { owed: [next], refusal }: Connection): void {
    if (!refusal || !socket.writable) return;
    const { req, answer } = refusal;
    if (next && (next.req !== req || next.headersSent)) return;
    // A request that has had an answer, such as a 401, gets no second one.
    if (next || !req) answer(req);
    const linger = setTimeout(() => socket.destroy(), LINGER_MS);
    socket.once('close', () => clearTimeout(linger)).end();
  }

  return {
    admit(res) {
      const { req } = res;
      const { socket } = req;
      const connection = connectionOf(socket);
      if (connection.refusal) return false;
      connection.owed.push(res);
      res.on('close', () => {
        connection.owed.shift();
        connection.answeredEarly = req.complete ? undefined : req;
        refuseInTurn(socket, connection);
      });
      return true;
    },
    refuse(socket, answer) {
      if (socket.destroyed) return;
      const connection = connectionOf(socket);
      if (connection.refusal) return;
      if (!socket.writable) return void socket.destroy();
      // Paused, the body never ends. So the request cannot run, even if the rest comes during the wait.
      connection.refusal = { req: arrivingOn(connection)?.pause(), answer };
      refuseInTurn(socket, connection);
    },
    receiving: () => [...connections].filter(([, each]) => arrivingOn(each)).map(([socket]) => socket),
    isSending: () => [...connections.values()].some(({ owed }) => owed[0]?.writableEnded),
  };
}
