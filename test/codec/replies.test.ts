import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeReply } from '../../gateway/xmlrpc/read/decode.js';
import { expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { fault, raw, replyXml, startPeer } from '../support/peer.js';

const envelope = (content) => `<methodResponse>${content}</methodResponse>`;
const array = (...items) =>
  replyXml(`<array><data>${items.map((item) => `<value>${item}</value>`).join('')}</data></array>`);
const member = (name, value) => `<member><name>${name}</name><value>${value}</value></member>`;
const declaring = (charset, text) => replyXml(text).replace('?>', ` encoding="${charset}"?>`);
const latin1 = (text) => Buffer.from(text, 'latin1');
const typed = (type) => ({ 'content-type': type });

async function relay(reply, upstream = {}) {
  const { gateway } = await runWithPeer(() => (typeof reply === 'function' ? reply : raw(reply)), upstream);
  return gateway.call('m');
}

test.each([
  ['untyped text', array('0815', ' 1.50 ', 'false', ''), ['0815', ' 1.50 ', 'false', '']],
  [
    'empty elements',
    array('<string/>', '<base64/>', '<struct/>', '<array/>', '<array><data/></array>'),
    ['', '', {}, [], []],
  ],
  ['raw carriage returns', replyXml('<string>a\r\nb\rc</string>'), 'a\r\nb\rc'],
  [
    'CDATA and comments',
    replyXml('<string>a<!-- <b> --><![CDATA[ &amp;\r\n<c> ]]>&amp;\r</string>'),
    'a &amp;\r\n<c> &\r',
  ],
  ['references, once', replyXml('&#x1F4FA;&#55357;&#56570;&#xA;&amp;lt;&quot;&apos;'), '📺📺\n&lt;"\''],
  ['control bytes', replyXml('<string>\x15TV\x00&#27;</string>'), '\x15TV\x00\x1b'],
  ['indentation', replyXml('\r\n <array>\r\n <data>\t<value> <i4> +5 </i4> </value></data></array>\n'), [5]],
  [
    'long integers',
    array('<i8>-9007199254740991</i8>', '<ex:i8>9007199254740992</ex:i8>', '<int>4294967296</int>'),
    [-9007199254740991, '9007199254740992', 4294967296],
  ],
  ['nil', array('<nil/>', '<ex:nil/>', '<nil></nil>'), [null, null, null]],
  ['a void result', envelope('<params></params>'), null],
  [
    'doubles',
    array(...['3.250000', '1E3', '-nan', 'Infinity', '-INF'].map((text) => `<double>${text}</double>`)),
    [3.25, 1000, 'NaN', 'Infinity', '-Infinity'],
  ],
  [
    'dates',
    array(
      ...['19991231T23:59:58', '1999-12-31T23:59:58.5+01:00', '19991231T235958Z'].map(
        (text) => `<dateTime.iso8601>${text}</dateTime.iso8601>`,
      ),
    ),
    ['1999-12-31T23:59:58', '1999-12-31T23:59:58.5+01:00', '1999-12-31T23:59:58Z'],
  ],
  ['wrapped base64', replyXml('<base64>\r\n dHZj\n YXN0\n ZXI=\n</base64>'), 'dHZjYXN0ZXI='],
  [
    'no value wrappers',
    envelope('<params><param><struct><member><i4>3</i4><name>n</name></member></struct></param></params>'),
    { n: 3 },
  ],
  [
    'attributes',
    `<methodResponse\r\n xmlns:ex="urn:x>"><params><param><value><ex:i8>1</ex:i8></value></param></params></methodResponse >`,
    1,
  ],
  [
    'stray output',
    latin1(`<b>Warnung:</b> ung\xfcltig\n<!-- <methodResponse> -->${replyXml('ok')}\n<!-- 0.2 s -->bye`),
    'ok',
  ],
  ['UTF-8 that is labelled as ASCII', declaring('us-ascii', 'Köln €'), 'Köln €'],
  ['an empty date', array('<dateTime.iso8601 />', '<dateTime.iso8601> </dateTime.iso8601>'), [null, null]],
  [
    'dates in other forms',
    array(
      ...['2024-2-3T4:05:6', '20240203', '2024-02-03 04:05 UTC'].map(
        (text) => `<dateTime.iso8601>${text}</dateTime.iso8601>`,
      ),
    ),
    ['2024-02-03T04:05:06', '20240203', '2024-02-03 04:05 UTC'],
  ],
  [
    "Apache's types under any prefix",
    array(
      '<a:i1>-1</a:i1>',
      '<ns0:biginteger>123456789012345678901234567890</ns0:biginteger>',
      '<ex:bigdecimal>0.10000000000000000000010</ex:bigdecimal>',
      '<ex:dateTime>2024-02-03T04:05:06.007+01:00</ex:dateTime>',
      '<ex:serializable>rO0ABXA=</ex:serializable>',
    ),
    [
      -1,
      '123456789012345678901234567890',
      '0.10000000000000000000010',
      '2024-02-03T04:05:06.007+01:00',
      'rO0ABXA=',
    ],
  ],
  ['several values in one', replyXml(`<struct>${member('a', 'x')}</struct>\n<i4>2</i4>`), [{ a: 'x' }, 2]],
  [
    'several values in a member',
    replyXml(`<struct>${member('a', '<i4>1</i4><i4>2</i4>')}</struct>`),
    { a: [1, 2] },
  ],
  ['a declared charset', latin1(declaring('iso-8859-1', 'K\xf6ln \x86')), 'Köln \x86'],
  ['windows-1252', latin1(declaring('windows-1252', '5 \x80')), '5 €'],
  [
    'a header charset over the declaration',
    raw(latin1(declaring('utf-8', '\xa4')), 200, typed('text/xml; charset="ISO-8859-15"')),
    '€',
  ],
  [
    'the declaration over an invalid header',
    raw(latin1(declaring('latin1', '\xf6')), 200, typed('text/xml; charset=none')),
    'ö',
  ],
  ['a BOM over both', raw(`\ufeff${declaring('latin1', 'ö')}`, 200, typed('text/xml; charset=latin1')), 'ö'],
  ['UTF-16', Buffer.from(`\ufeff${declaring('utf-16', 'ö')}`, 'utf16le').swap16(), 'ö'],
  ['a false claim of UTF-16', declaring('utf-16', 'ö'), 'ö'],
  ['any media type', raw(replyXml('ok'), 200, typed('text/html')), 'ok'],
  ['no media type', raw(replyXml('ok'), 200, {}), 'ok'],
  ['gzip', raw(gzipSync(replyXml('ok')), 200, { 'content-encoding': 'gzip' }), 'ok'],
  ['HTTP/1.0 without a length', (res) => res.socket.end(`HTTP/1.0 200 OK\r\n\r\n${replyXml('ok')}`), 'ok'],
])('reads %s', async (_name, reply, result) => {
  expect((await relay(reply)).body).toEqual({ result });
});

test('any member name is data', async () => {
  const { text } = await relay(
    replyXml(
      `<struct>${member('__proto__', '<i4>1</i4>')}${member('toJSON', 'a')}${member(' ', 'b')}</struct>`,
    ),
  );
  expect(text).toBe('{"result":{"__proto__":1,"toJSON":"a"," ":"b"}}');
});

test.each([
  ['an empty body', '', /empty/],
  ['a sentence', 'Service disabled', /methodResponse/],
  ['a cut-off document', array('a', 'b').slice(0, -30), /truncated/],
  [
    'a short Content-Length',
    (res) => res.socket.end(`HTTP/1.1 200 OK\r\nContent-Length: 80\r\n\r\n${array('a', 'b')}`),
    /truncated/,
  ],
  ['mismatched tags', replyXml('<int>1</string>'), /mismatched/],
  ['a DOCTYPE', `<!DOCTYPE r [<!ENTITY e "x">]>${replyXml('&e;')}`, /DOCTYPE/],
  ['two documents', replyXml('a') + replyXml('b'), /follows/],
  [
    'two results',
    envelope('<params><param><value>a</value></param><param><value>b</value></param></params>'),
    /2 results/,
  ],
  ['text beside a type', replyXml('a<i4>1</i4>'), /stray text/],
  ['an unknown type', replyXml('<money>1</money>'), /money/],
  ['a bad integer', replyXml('<int>12px</int>'), /12px/],
  ['an empty integer', replyXml('<int/>'), /valid <int>/],
  ['a bad boolean', replyXml('<boolean>2</boolean>'), /boolean/],
  ['bad base64', replyXml('<base64>a*b=</base64>'), /base64/],
  ['a date that is none', replyXml('<dateTime.iso8601>soon</dateTime.iso8601>'), /soon/],
  ['a name without a value', replyXml('<struct><member><name>a</name></member></struct>'), /<member> must/],
  ['an unknown entity', replyXml('&nbsp;'), /nbsp/],
  ['a repeated member', replyXml(`<struct>${member('a', 'x')}${member('a', 'y')}</struct>`), /two members/],
  ['a fault without members', envelope('<fault><value><struct/></value></fault>'), /fault/],
  ['invalid bytes', latin1(declaring('utf-8', 'K\xf6ln')), /UTF-8.*fallbackCharset/],
  ['an unknown charset', declaring('klingon', 'a'), /klingon.*fallbackCharset/],
  [
    'corrupt gzip',
    raw(gzipSync(replyXml('ok')).subarray(0, 30), 200, { 'content-encoding': 'gzip' }),
    /gzip/,
  ],
  ['another protocol', (res) => res.socket.end('SSH-2.0-server\r\n'), /HTTP/],
])('refuses %s', async (_name, reply, cause) => {
  expectProblem(await relay(reply), 502, 'unreadable-reply', {
    outcome: 'unknown',
    detail: expect.stringMatching(cause),
  });
});

test('fallbackCharset decodes the invalid texts and leaves the valid ones', async () => {
  const { body } = await relay(latin1(array('K\xf6ln \x80', 'K\xc3\xb6ln')), {
    fallbackCharset: 'windows-1252',
  });
  expect(body.result).toEqual(['Köln €', 'Köln']);
});

test.each([200, 403, 404, 500])('a fault under HTTP %d is a fault', async (status) => {
  expectProblem(await relay(fault('Client', 'no', status)), 422, 'upstream-fault', {
    fault: { code: 'Client', string: 'no' },
  });
});

const faultOf = (code, string) =>
  envelope(
    `<fault><value><struct>${member('faultCode', code)}${member('faultString', string)}</struct></value></fault>`,
  );

test.each([
  ['<double>4.0</double>', '<i4>17</i4>', { code: 4, string: '17' }],
  ['<nil/>', '<base64>S8O2bG4=</base64>', { code: null, string: 'Köln' }],
  [
    '<boolean>0</boolean>',
    `<struct>${member('why', 'full')}</struct>`,
    { code: 'false', string: 'why: full' },
  ],
  ['12', '<nil/>', { code: '12', string: '' }],
])('a fault may hold %s and %s', async (code, string, expected) => {
  expectProblem(await relay(faultOf(code, string)), 422, 'upstream-fault', { fault: expected });
});

test('a message in faultCode reaches the detail and the fault rules', async () => {
  const reply = faultOf('warning -- Denied\n\nThe shelf is in use.', '');
  expectProblem(await relay(reply, { faults: [{ match: 'is in use', status: 409 }] }), 409, 'conflict', {
    detail: 'm failed: warning -- Denied The shelf is in use.',
  });
});

test.each([
  [503, '<html>Busy</html>'],
  [500, replyXml('a result')],
])('HTTP %d without a fault is reported by its number', async (status, body) => {
  expectProblem(await relay(raw(body, status)), 502, 'upstream-http-status', {
    detail: expect.stringContaining(`${status}`),
  });
});

test('a redirect is not followed', async () => {
  const elsewhere = await startPeer(() => 1);
  expectProblem(await relay(raw('', 307, { location: elsewhere.url })), 502, 'upstream-http-status');
  expect(elsewhere.calls).toEqual([]);
});

test('long base64 in lines is read exactly, also where the rest of the reply is loose', () => {
  const text = Buffer.from(Array.from({ length: 99_999 }, (_, n) => n * 7)).toString('base64');
  for (const [lineEnd, after] of [
    ['\r\n', ''],
    ['&#13;\n', ''],
    ['\n', '<?loose?>'],
  ]) {
    const value = `<value><base64>\n${text.replace(/.{76}/g, `$&${lineEnd}`)}\n</base64></value>${after}`;
    const xml = `<methodResponse><params><param>${value}</param></params></methodResponse>`;
    expect(decodeReply(Buffer.from(xml)).value.text === text).toBe(true);
  }
});
