import { once } from 'node:events';
import net from 'node:net';
import { onTestFinished } from 'vitest';

/** Gives a whole request as `{ head, body }`, or nothing while it is still arriving. */
function parseRequest(text) {
  const netstring = /^(\d+):/.exec(text);
  const end = netstring ? netstring[0].length + Number(netstring[1]) + 1 : text.indexOf('\r\n\r\n') + 4;
  const head = text.slice(0, end);
  const length = Number(/content.length[:\0] *(\d+)/i.exec(head)?.[1]);
  return text.length >= end + length ? { head, body: text.slice(end) } : undefined;
}

/** A server of bare bytes, for HTTP and SCGI. `answer` gets the socket and the request. `path` is of a unix socket. */
export async function startRawPeer(answer, path?) {
  const peer = { port: 0, url: '', requests: [], connections: 0, open: new Set() };
  const server = net.createServer({ noDelay: true }, (socket) => {
    let text = '';
    peer.connections++;
    peer.open.add(socket);
    socket.on('error', () => undefined).on('close', () => peer.open.delete(socket));
    socket.on('data', (bytes) => {
      const request = parseRequest((text += bytes.toString('latin1')));
      if (!request) return;
      text = '';
      peer.requests.push(request);
      answer(socket, request);
    });
  });
  await once(path ? server.listen(path) : server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of peer.open) socket.destroy();
  });
  peer.port = server.address().port;
  peer.url = path ? `unix://${path}` : `http://127.0.0.1:${peer.port}/RPC2`;
  return peer;
}
