import { expect, test } from 'vitest';
import { eventually } from '../support/client.js';
import { replyXml } from '../support/peer.js';
import { startRawPeer } from '../support/raw-peer.js';
import { openUpstream } from '../support/upstream.js';

const XML = replyXml('ready');
const OK = 'HTTP/1.1 200 OK\r\n';
const LENGTH = `Content-Length: ${XML.length}\r\n`;
const PLAIN = `${OK}${LENGTH}\r\n${XML}`;
const CHUNKED = `${OK}Transfer-Encoding: chunked\r\n`;
const SIZE = XML.length.toString(16);
const CHUNKS = `${SIZE}\r\n${XML}\r\n0\r\n\r\n`;

test.each([
  ['a plain reply', PLAIN, 1],
  ['chunks', `${CHUNKED}\r\n${SIZE};a=b\r\n${XML}\r\n0\r\nDone: yes\r\n\r\n`, 1],
  ['an unasked 100 Continue', `HTTP/1.1 100 Continue\r\n\r\n${PLAIN}`, 1],
  ['no reason phrase', `HTTP/1.1 200\r\n${LENGTH}\r\n${XML}`, 1],
  ['bare LF', PLAIN.replaceAll('\r', ''), 3],
  ['an odd status line', `HTTP/1.2  200\tfine\r\n${LENGTH}\r\n${XML}`, 3],
  ['a line that is no header', `${OK}PHP Warning\r\n${LENGTH}\r\n${XML}`, 3],
  ['a folded header', `${OK}Content-Length:\r\n ${XML.length}\r\n\r\n${XML}`, 3],
  ['the same length twice', `${OK}${LENGTH}${LENGTH}\r\n${XML}`, 3],
  ['chunks and a length', `${CHUNKED}Content-Length: 5\r\n\r\n${CHUNKS}`, 3],
  ['a padded chunk size', `${CHUNKED}\r\n${CHUNKS.replace('\r', '  \r')}`, 3],
  ['a line end after the body', `${PLAIN}\r\n`, 3],
  ['a second reply', PLAIN + PLAIN.replace('ready', 'stale'), 3],
  ['bytes after the chunks', `${CHUNKED}\r\n${CHUNKS}\0`, 3],
])('%s is read, and the connection is used again only if it is sound', async (_name, reply, connections) => {
  const peer = await startRawPeer((socket) => socket.write(reply));
  const { ask } = openUpstream({ url: peer.url });
  expect([await ask(), await ask(), await ask()]).toEqual(Array(3).fill({ value: 'ready' }));
  expect([peer.requests.length, peer.connections]).toEqual([3, connections]);
});

test.each([
  ['no length', `${OK}\r\n${XML}`],
  ['a length that is no number', `${OK}Content-Length: many\r\n\r\n${XML}`],
  ['a length that is too high', `${OK}Content-Length: 999\r\n\r\n${XML}`],
  ['no line after the last chunk', `${CHUNKED}\r\n${CHUNKS.slice(0, -2)}`],
])('a reply with %s ends with its connection', async (_name, reply) => {
  const peer = await startRawPeer((socket) => socket.end(reply));
  expect(await openUpstream({ url: peer.url }).ask()).toEqual({ value: 'ready' });
});

test.each([
  [`${OK}${LENGTH}Content-Length: 7\r\n\r\n${XML}`, /Content-Length headers disagree/],
  [`${CHUNKED}\r\n5\r\n${XML}\r\n0\r\n\r\n`, /chunk does not end/],
  [`${CHUNKED}\r\n${XML}\r\n`, /size of a chunk/],
  [XML, /status line/],
  ['\x15\x03\x01\0\x02\x02F', /https:/],
  ['HTTP/1.1 101 Switching\r\n\r\n', /another protocol/],
  ['HTTP/1.1 100 Continue\r\n\r\n'.repeat(11_000), /256 KiB/],
])(
  'a reply with no one meaning is refused with its cause, and not asked for again (%#)',
  async (reply, cause) => {
    const peer = await startRawPeer((socket) => socket.write(reply));
    expect(await openUpstream({ url: peer.url }).ask('m', { isSafe: true })).toEqual({
      code: 'unreadable-reply',
      detail: expect.stringMatching(cause),
      outcome: 'unknown',
    });
    expect(peer.requests).toHaveLength(1);
    await eventually(() => expect(peer.open.size).toBe(0));
  },
);

test('the rest of a reply whose length was too low does not reach the next call', async () => {
  const replies = [`${OK}Content-Length: 20\r\n\r\n${XML.slice(0, 20)}`, PLAIN];
  const peer = await startRawPeer((socket) => socket.write(replies.shift()));
  const { ask } = openUpstream({ url: peer.url });
  expect([(await ask()).code, await ask(), peer.connections]).toEqual([
    'unreadable-reply',
    { value: 'ready' },
    2,
  ]);
});

test('a server cannot make an idle connection last', async () => {
  const peer = await startRawPeer((socket) =>
    socket.write(`${OK}Keep-Alive: timeout=600\r\n${LENGTH}\r\n${XML}`),
  );
  await openUpstream({ url: peer.url }).ask();
  await eventually(() => expect(peer.open.size).toBe(0));
});
