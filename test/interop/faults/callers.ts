import net from 'node:net';
import { Pool } from 'undici';
import { onTestFinished } from 'vitest';

/** Ways to send a keyed write. Each gives nothing if the connection fails before the answer. */
export function createCallers(port) {
  const pool = new Pool(`http://127.0.0.1:${port}`);
  onTestFinished(() => pool.destroy());
  const headersFor = (key) => ({ 'content-type': 'application/json', 'idempotency-key': key });

  async function send(key, fields, signal?) {
    try {
      const request = {
        method: 'POST',
        path: '/streams',
        headers: headersFor(key),
        body: JSON.stringify(fields),
        signal,
      };
      const { statusCode, headers, body } = await pool.request(request);
      return { status: statusCode, isRecorded: !headers['ledger-recorded'], body: await body.json() };
    } catch {
      return undefined;
    }
  }

  /** Follows the write, on its connection, with another request and then with bytes that are not HTTP. */
  async function sendPipelined(key, fields) {
    const body = JSON.stringify(fields);
    const head = Object.entries({ host: 'localhost', 'content-length': body.length, ...headersFor(key) });
    const write = `POST /streams HTTP/1.1\r\n${head.map((pair) => `${pair.join(': ')}\r\n`).join('')}\r\n${body}`;
    const socket = net.connect(port, '127.0.0.1').on('error', () => undefined);
    let received = '';
    socket.on('data', (chunk) => (received += chunk.toString('latin1')));
    socket.write(`${write}GET /healthz HTTP/1.1\r\nhost: localhost\r\n\r\nstray bytes\r\n\r\n`);
    await new Promise((resolve) => socket.on('close', resolve));

    const [, status, headers, rest] = /^HTTP\/1.1 (\d+)([^]*?)\r\n\r\n([^]*)/.exec(received) ?? [];
    const length = Number(/content-length: (\d+)/i.exec(headers)?.[1]);
    if (!(rest?.length >= length)) return undefined;
    return {
      status: Number(status),
      isRecorded: !/ledger-recorded/i.test(headers),
      body: JSON.parse(rest.slice(0, length)),
    };
  }

  return { send, sendPipelined };
}
