import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';

const LONG = 'channel '.repeat(1000);

test('a large answer is compressed for a client that asks, and an event stream is not', async () => {
  const routes = [{ route: 'GET /m', call: 'm' }];
  const { peer, gateway } = await runWithPeer(
    () => LONG,
    { routes },
    { cors: { origins: ['https://a.example'] } },
  );
  const get = (encoding, headers = {}) => gateway.get('/m', { 'accept-encoding': encoding, ...headers });
  const [zipped, plain] = [await get('br, gzip'), await get('gzip;q=0')];
  const vary = 'Origin, Accept, Accept-Encoding';
  expect(zipped).toMatchObject({
    body: LONG,
    headers: { 'content-encoding': 'gzip', vary, etag: `W/${plain.headers.etag}` },
  });
  expect(Number(zipped.headers['content-length'])).toBeLessThan(200);
  expect(plain.headers).toMatchObject({ 'content-length': '8002', vary });
  for (const { headers } of [zipped, plain]) {
    expect(await get('gzip', { 'if-none-match': headers.etag })).toMatchObject({
      status: 304,
      headers: { vary, etag: zipped.headers.etag },
    });
  }
  expect((await gateway.get('/openapi.json')).headers['content-encoding']).toBe('gzip');

  const stream = await gateway.watch('/m', { 'accept-encoding': 'gzip' });
  await eventually(() => expect(stream.values).toEqual([LONG]));
  expect(stream.response.headers.has('content-encoding')).toBe(false);
  peer.handler = () => 'short';
  expect((await get('gzip')).headers).not.toHaveProperty('content-encoding');
});
