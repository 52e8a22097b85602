import type { Socket } from 'node:net';
import { HEAP_BYTES } from '../../../support/heap.js';

// A reply is in memory several times over before it has been answered, and `concurrency` bounds only the calls of one
// upstream. So long replies take turns, and the rest of one that waits stays with its server.

export const LONG_REPLY_BYTES = 2 * 2 ** 20;
const HEAP_FOR_A_TURN = 256 * 2 ** 20;
const TURNS = Math.max(1, Math.floor(HEAP_BYTES / HEAP_FOR_A_TURN));

/** In the order of their arrival. The first `TURNS` are being read. */
const line: Socket[] = [];

export function joinLine(socket: Socket): void {
  if (!line.includes(socket) && line.push(socket) > TURNS) socket.pause();
}

export function leaveLine(socket: Socket): void {
  const place = line.indexOf(socket);
  if (place === -1) return;
  line.splice(place, 1);
  socket.resume();
  line[TURNS - 1]?.resume();
}
