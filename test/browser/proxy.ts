import { once } from 'node:events';
import http from 'node:http';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';

/** Publishes the gateway under /tv, and nothing elsewhere. Gives its port. */
export async function startProxy(target) {
  const proxy = http.createServer((req, res) => {
    if (!req.url.startsWith('/tv/')) return res.writeHead(404).end();
    const onward = http.request(
      target + req.url.slice(3),
      { method: req.method, headers: req.headers },
      (reply) => pipeline(reply, res.writeHead(reply.statusCode, reply.headers), () => undefined),
    );
    req.pipe(onward).on('error', () => res.writeHead(502).end());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => proxy.close().closeAllConnections());
  return proxy.address().port;
}
