// Feeds mutated replies to the readers of HTTP and XML. Each must end in a reply or a stated problem, in time.
// Usage: node --max-old-space-size=128 test/interop/limits/fuzz-replies.js FIRST_SEED COUNT
import { Duplex } from 'node:stream';
import { createCookieJar } from '../../../dist/upstream/login/cookies.js';
import { createRedact } from '../../../dist/upstream/secrets.js';
import { Exchange } from '../../../dist/upstream/wire/exchange.js';
import { openHttpConnection } from '../../../dist/upstream/wire/http-connection.js';
import { readReply } from '../../../dist/upstream/wire/reply/decode.js';

const limits = { replyBytes: 2 ** 25, nesting: 64 };
const settings = {
  name: 'tv',
  url: 'http://localhost/RPC2',
  password: 'a "secret"',
  fallbackCharset: 'windows-1252',
  variables: {},
  tls: {},
  limits,
};

const member = (name, value) => `<member><name>${name}</name><value>${value}</value></member>`;
const result = (value) => `<params><param><value>${value}</value></param></params>`;
const CONTENTS = [
  result(`<struct>${member('a&amp;', '<i4>+1_0</i4>')}${member('b', '<base64>QU\nJD</base64>')}</struct>`),
  result(
    '<array><data><value><double>1e3</double></value><value>\xe4&#x1F600;<![CDATA[\r]]></value></data></array>',
  ),
  result(`<?pi "?><dateTime.iso8601 a='1'>2026-1-2T03:04:05</dateTime.iso8601><!-- c --><ex:nil/>`),
  `<fault><value><struct>${member('faultCode', '<int>1</int>')}${member('faultString', 'a "secret"...')}</struct></value></fault>`,
];
const FRAMINGS = [
  (body) =>
    `HTTP/1.1 200 OK\r\nContent-Type: text/xml; charset=utf-8\r\nContent-Length: ${body.length}\r\n\r\n${body}`,
  (body) =>
    `HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n${body.length.toString(16)};a\r\n${body}\r\n0\r\nA: b\r\n\r\n`,
  (body) => `HTTP/1.1 100 Go\n\nHTTP/1.0 200\nSet-Cookie: a=b; Path=/;\n Expires=Thu, 01-Jan-1970\n\n${body}`,
  (body) => `HTTP/1.1 401 No\r\nWWW-Authenticate: Digest realm="a\\"", qop=auth, Basic\r\n\r\n${body}`,
  (body) => `HTTP/1.1 302 Go\r\nLocation: http://a:b@c/d?e\r\n\r\n${body}`,
];
const WORDS = [
  ...'<>/&;#"\'=:,. \t\r\n\0\xff-09',
  '<!--',
  '-->',
  '<![CDATA[',
  ']]>',
  '<?',
  '?>',
  '<value>',
  '</value>',
  '<a/>',
  '&#55357;',
  '\xe2\x82\xac',
];

/** Gives whole numbers below a bound, the same for the same seed. */
function createRandom(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Long repeats are what shows a cost that grows faster than the input. */
function mutate(text, below) {
  const at = below(text.length);
  const piece = below(2) ? WORDS[below(WORDS.length)] : text.slice(at, at + 1 + below(40));
  const times = below(30) ? below(3) : Math.ceil([60_000, 200_000, 500_000][below(3)] / (piece.length || 1));
  return text.slice(0, at) + piece.repeat(times) + text.slice(at + (below(3) ? 0 : below(10)));
}

function createReply(below) {
  let body = `<?xml version="1.0" encoding="utf-8"?><methodResponse>${CONTENTS[below(CONTENTS.length)]}</methodResponse>`;
  for (let count = below(3); count > 0; count--) body = mutate(body, below);
  const reply = FRAMINGS[below(FRAMINGS.length)](body);
  const cut = reply.indexOf(body);
  return Buffer.from(below(2) ? reply : mutate(reply.slice(0, cut), below) + reply.slice(cut), 'latin1');
}

/** A socket that answers with the bytes, so many at a time, and closes. */
function connectTo(bytes, step) {
  return (onReady) => {
    const socket = new Duplex({ read() {}, write: (_request, _encoding, done) => done() });
    socket.ref = socket.unref = () => undefined;
    queueMicrotask(() => onReady(socket));
    setImmediate(() => {
      for (let at = 0; at < bytes.length; at += step) socket.push(bytes.subarray(at, at + step));
      socket.push(null);
    });
    return socket;
  };
}

async function read(bytes, step) {
  const call = { settings, options: {}, deadline: performance.now() + 60_000 };
  const exchange = new Exchange(call);
  const connection = openHttpConnection(settings, connectTo(bytes, step));
  connection.send([], Buffer.from('call'), exchange);
  const http = await exchange.reply.finally(() => connection.destroy());
  http.memory?.close();
  createCookieJar(settings.url).update(http.headers);
  return readReply(
    http,
    call,
    createRedact(settings, () => []),
  );
}

const [firstSeed, count] = process.argv.slice(2).map(Number);
const tally = { read: 0, refused: 0, slowestMs: 0, slowestSeed: 0 };
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  const below = createRandom(seed);
  const bytes = createReply(below);
  const before = process.cpuUsage();
  const failure = await read(bytes, 1 + below(bytes.length)).then(
    () => undefined,
    (thrown) => thrown,
  );
  if (
    failure &&
    (failure.name !== 'Problem' || ['internal-error', 'upstream-timeout'].includes(failure.code))
  )
    throw new Error(`Seed ${seed} gave no stated problem.`, { cause: failure });
  tally[failure ? 'refused' : 'read']++;
  const ms = Math.round(process.cpuUsage(before).user / 1000);
  if (ms > 3000) throw new Error(`Seed ${seed} took ${ms} ms for ${bytes.length} bytes.`);
  if (ms > tally.slowestMs) Object.assign(tally, { slowestMs: ms, slowestSeed: seed });
}
console.log(JSON.stringify({ ...tally, peakMib: process.resourceUsage().maxRSS >> 10 }));
