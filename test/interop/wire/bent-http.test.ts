import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { projectPath } from '../../support/files.js';
import { replyXml } from '../../support/peer.js';
import { runProcess } from '../../support/processes.js';
import { startRawPeer } from '../../support/raw-peer.js';
import { openUpstream } from '../../support/upstream.js';

const mostly = (usual, ...odd) =>
  fc.oneof({ arbitrary: fc.constant(usual), weight: 2 }, { arbitrary: fc.constantFrom(...odd), weight: 1 });

const inChunks =
  (sizeLine, last = '0\r\n\r\n', after = '\r\n') =>
  (body) =>
    body.replace(/[^]{1,43}/g, (part) => sizeLine(part.length.toString(16)) + part + after) + last;
const CHUNKED = 'Transfer-Encoding: chunked';
const usualChunks = inChunks((size) => `${size}\r\n`);

// Each gives the headers for a body of some length, and a way to write that body.
const FRAMINGS = {
  length: (n) => [[`Content-Length: ${n}`]],
  tight: (n) => [[`content-LENGTH:${n}`]],
  padded: (n) => [[`Content-Length: \t 00${n} `]],
  signed: (n) => [[`Content-Length: +${n}`]],
  spaced: (n) => [[`Content-Length : ${n}`]],
  folded: (n) => [['Content-Length:', ` ${n}`]],
  twice: (n) => [[`Content-Length: ${n}`, `Content-Length: ${n}`]],
  listed: (n) => [[`Content-Length: ${n}, ${n}`]],
  high: (n) => [[`Content-Length: ${n + 9}`]],
  low: (n) => [[`Content-Length: ${n - 9}`]],
  negative: () => [['Content-Length: -1']],
  empty: () => [['Content-Length:']],
  cut: (n) => [[`Content-Length: ${n}`], (body) => body.slice(0, -9)],
  none: () => [[]],
  identity: (n) => [['Transfer-Encoding: identity', `Content-Length: ${n}`]],
  chunks: () => [[CHUNKED], usualChunks],
  capitals: () => [[CHUNKED.toUpperCase()], inChunks((size) => `000${size.toUpperCase()}\r\n`)],
  chunksAndLength: () => [['Content-Length: 3', CHUNKED], usualChunks],
  paddedChunks: () => [[CHUNKED], inChunks((size) => ` 0x${size}  ;x="y"\n`)],
  trailer: () => [[CHUNKED], inChunks((size) => `${size}\r\n`, '0\r\nodd trailer\n\n')],
  unclosed: () => [[CHUNKED], inChunks((size) => `${size}\r\n`, '0\r\n')],
  bareZero: () => [[CHUNKED], inChunks((size) => `${size}\r\n`, '0')],
  noLastChunk: () => [[CHUNKED], inChunks((size) => `${size}\r\n`, '')],
  disagreeing: (n) => [[`Content-Length: ${n}`, 'Content-Length: 3']],
  overrun: () => [[CHUNKED], inChunks((size) => `${size}\r\n`, '0\r\n\r\n', 'xx')],
};
// CPython reads one whose length is too low only where an odd line hides that header from it.
const REFUSED_ON_PURPOSE = { disagreeing: /disagree/, overrun: /chunk/, low: /truncated/ };

const bends = fc.record({
  interim: mostly(
    '',
    'HTTP/1.1 100 Continue\r\n\r\n',
    'HTTP/1.0 100\nA: b\n\n'.repeat(2),
    'HTTP/1.1 102 Wait\r\n\r\n',
    '\r\n',
  ),
  status: mostly(
    'HTTP/1.1 200 OK',
    'HTTP/1.0 200 OK',
    'HTTP/1.1 200',
    'HTTP/1.1 200 ',
    ' HTTP/1.1\t200  OK',
    'HTTP/0.9 200 OK',
    'HTTP/1.10 0200 D\xe9j\xe0',
    'HTTP/1. 200 OK',
    'http/1.1 200 OK',
    'HTTP/1.1 500 Oops',
    'ICY 200 OK',
  ),
  lineEnd: mostly('\r\n', '\n'),
  headers: fc.array(
    mostly(
      'Content-Type: text/xml',
      'Server: caf\xe9',
      'X:',
      'X Y: z',
      'no colon',
      ': no name',
      'X: a\r\n\tb',
      'X: \0\x7f',
      'X: a\rY: b',
      'Connection: close',
      'Connection: Upgrade',
      'Upgrade: h2',
      'Proxy-Connection: ,',
      'Keep-Alive: timeout=x',
      '__proto__: 1',
      'constructor: 1',
      `X: ${'a'.repeat(20_000)}`,
    ),
    { maxLength: 3 },
  ),
  framing: fc.oneof(
    fc.constant('length'),
    fc.constantFrom(...Object.keys(FRAMINGS)),
    fc.constantFrom(...Object.keys(FRAMINGS)),
  ),
  isGzip: mostly(false, true),
  stray: mostly('', '\r\n', '\0', 'HTTP/1.1 400 Bad Request\r\n\r\n'),
  pieceBytes: mostly(Infinity, 7, 50, 150),
});

function write({ interim, status, lineEnd, headers, framing, isGzip, stray }, value) {
  const xml = Buffer.from(replyXml(value));
  const body = (isGzip ? gzipSync(xml) : xml).toString('latin1');
  const [framingHeaders, frame = (text) => text] = FRAMINGS[framing](body.length);
  const lines = [
    status,
    ...(isGzip ? ['Content-Encoding: gzip'] : []),
    ...headers,
    ...framingHeaders,
    '',
    '',
  ];
  return Buffer.from(interim + lines.join(lineEnd) + frame(body) + stray, 'latin1');
}

test('what CPython reads of 1500 bent HTTP replies, the gateway reads alike', async () => {
  const cases = fc.sample(bends, { seed: 20_260_304, numRuns: 1500 });
  const valueOf = (index) => `Köln ${index}`;
  const peer = await startRawPeer(async (socket, { body }) => {
    const index = Number(/>m(\d+)</.exec(body)[1]);
    const reply = write(cases[index], valueOf(index));
    const step = Math.max(Math.min(cases[index].pieceBytes, reply.length), Math.ceil(reply.length / 60));
    for (let at = 0; at < reply.length; at += step, await nextTurn())
      socket.write(reply.subarray(at, at + step));
    socket.end();
  });
  const client = projectPath('test/interop/servers/python-client.py');
  const theirs = JSON.parse((await runProcess('python3', [client, peer.url, String(cases.length)])).stdout);

  const { ask } = openUpstream({ url: peer.url, keepAlive: false, breaker: { failures: 10_000 } });
  const counts = { both: 0, neither: 0, onlyTheGateway: 0, onlyCPython: 0 };
  const surprises = [];
  for (const [index, bend] of cases.entries()) {
    const ours = await ask(`m${index}`);
    const isRead = theirs[index] !== null;
    counts[ours.code ? (isRead ? 'onlyCPython' : 'neither') : isRead ? 'both' : 'onlyTheGateway']++;
    const isRight = ours.code
      ? ours.outcome === 'unknown' && (!isRead || REFUSED_ON_PURPOSE[bend.framing]?.test(ours.detail))
      : ours.value === (theirs[index] ?? valueOf(index));
    if (!isRight) surprises.push(JSON.stringify({ ...bend, ...ours }).replace(/a{99,}/g, 'a…'));
  }
  console.log('Bent HTTP replies that are read:', counts);
  expect(surprises).toEqual([]);
  expect(counts.both).toBeGreaterThan(500);
  expect(peer.requests).toHaveLength(2 * cases.length);
});
