import { once } from 'node:events';
import net from 'node:net';
import { expect, onTestFinished, vi } from 'vitest';

export { STREAM } from './manual.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 20 });

/** Text and bytes are sent as they are, and anything else as JSON. */
export function createClient(currentUrl) {
  async function send(method, path, body?, headers = {}, init = {}) {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(currentUrl() + path, {
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
      body: isRaw ? body : JSON.stringify(body),
      redirect: 'manual',
      ...init,
    });
    const text = await response.text();
    const isJson = text && /json/.test(response.headers.get('content-type') ?? '');
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  }
  return {
    send,
    get: (path, headers?) => send('GET', path, undefined, headers),
    post: (path, body?, headers?, init?) => send('POST', path, body, headers, init),
    call: (method, ...params) => send('POST', `/rpc/${method}`, { params }),
    watch: (path, headers?) => watch(currentUrl() + path, headers),
    discovered: (base = '') =>
      eventually(async () => expect((await send('GET', `${base}/rpc`)).body.discovery).toBe('ready')),
  };
}

/** Checks the whole RFC 9457 shape, and gives the problem. */
export function expectProblem(response, status, code, more = {}) {
  expect(response.body).toMatchObject({ status, code, ...more });
  expect(response.status).toBe(status);
  expect(response.headers['content-type']).toBe('application/problem+json');
  const text = expect.stringMatching(/\S/);
  expect(response.body).toMatchObject({
    type: `/problems/${code}`,
    title: text,
    detail: text,
    instance: text,
    requestId: text,
  });
  return response.body;
}

export const pointersOf = (response) => response.body.errors.map(({ pointer }) => pointer);

async function watch(url, headers) {
  const abort = new AbortController();
  onTestFinished(() => abort.abort());
  const response = await fetch(url, {
    headers: { accept: 'text/event-stream', ...headers },
    signal: abort.signal,
  });
  const stream = {
    response,
    values: [],
    problems: [],
    heartbeats: 0,
    close: () => abort.abort(),
    ended: undefined,
  };
  async function read() {
    let pending = '';
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const events = (pending + text).split('\n\n');
      pending = events.pop();
      for (const event of events) {
        if (event.startsWith(':')) stream.heartbeats++;
        else
          (event.startsWith('event: problem') ? stream.problems : stream.values).push(
            JSON.parse(event.slice(event.indexOf('data: ') + 6)),
          );
      }
    }
  }
  stream.ended = read().then(
    () => 'cleanly',
    () => 'broken',
  );
  return stream;
}

export async function connectTo(url) {
  const socket = net.connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket;
}

/** For what `fetch` refuses to send. Reads until the gateway closes the connection. */
export async function sendRaw(url, request) {
  const socket = await connectTo(url);
  let received = '';
  socket.on('data', (chunk) => (received += chunk)).write(request);
  await new Promise((resolve) => socket.on('close', resolve));
  const [head, text] = received.split('\r\n\r\n');
  const [statusLine, ...lines] = head.split('\r\n');
  const headers = Object.fromEntries(
    lines.map((line) => [line.split(':')[0].toLowerCase(), line.slice(line.indexOf(':') + 2)]),
  );
  return { status: Number(statusLine.split(' ')[1]), headers, body: text ? JSON.parse(text) : undefined };
}
