import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { Reservation } from '../memory/budget.js';
import { clientLeftProblem } from '../upstream/wire/problems/connection.js';

/** The requests that wait behind an earlier one on their connection. */
interface Backlog {
  memory: Reservation;
  onClose: Set<() => void>;
}

// The memory used by the objects of a waiting request, apart from its URL, its headers and the start of its body.
const REQUEST_BYTES = 6 * 1024;

const backlogs = new WeakMap<Socket, Backlog>();

/**
 * Whether a response is queued behind earlier ones on its connection. Node assigns its socket only after those are
 * sent.
 */
export function isPipelined(res: ServerResponse): boolean {
  return res.socket === null;
}

/**
 * Resolves when the client has received the responses to its earlier requests, so a client that does not read is not
 * served further. Rejects if the connection closes first. Node keeps parsing requests while a response is being
 * prepared, so a connection whose backlog does not fit the memory budget is closed.
 */
export function waitForEarlierResponses(
  req: IncomingMessage,
  res: ServerResponse,
  client: string | undefined,
): Promise<void> {
  return new Promise((resolve, reject) => {
    const { socket } = req;
    const abandon = (): void => reject(clientLeftProblem());
    if (socket.destroyed) return abandon();
    const { memory, onClose } = backlogs.get(socket) ?? openBacklog(socket, client);
    const bytes = sizeOf(req);
    onClose.add(abandon);
    if (!memory.tryReserve(bytes)) {
      socket.destroy();
      return;
    }
    res.once('socket', () => {
      onClose.delete(abandon);
      memory.release(bytes);
      resolve();
    });
  });
}

function openBacklog(socket: Socket, client: string | undefined): Backlog {
  const backlog: Backlog = { memory: new Reservation('client', client), onClose: new Set() };
  backlogs.set(socket, backlog);
  socket.once('close', () => {
    backlog.memory.close();
    for (const abandon of backlog.onClose) abandon();
  });
  return backlog;
}

function sizeOf({ url = '', rawHeaders, headers, readableHighWaterMark }: IncomingMessage): number {
  const head = rawHeaders.reduce((sum, text) => sum + 64 + 2 * text.length, 2 * url.length);
  const body = headers['transfer-encoding'] ? Infinity : Number(headers['content-length'] ?? 0);
  // Node stops reading the connection once this much of a body is buffered.
  return REQUEST_BYTES + head + Math.min(body, 2 * readableHighWaterMark);
}
