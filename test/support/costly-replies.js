// Replies that cost a reader the most for their size. Each gives the bytes of a whole HTTP reply of about `size`.

const fill = (unit, size) => Buffer.alloc(size - (size % Buffer.byteLength(unit)), unit);
const join = (...parts) =>
  Buffer.concat(parts.map((part) => (Buffer.isBuffer(part) ? part : Buffer.from(part, 'latin1'))));
const OPEN = '<methodResponse><params><param><value>';
const CLOSE = '</value></param></params></methodResponse>';
const CHUNKED = 'HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n';

export const withHead = (body, more = '') =>
  join(`HTTP/1.1 200 OK\r\n${more}Content-Length: ${body.length}\r\n\r\n`, body);
const around = (before, unit, after) => (size) =>
  withHead(join(OPEN, before, fill(unit, size - 500), after, CLOSE));
const scalar = (tag, unit) => around(`<${tag}>`, unit, `</${tag}>`);
const list = (item, last = '') => around('<array><data>', `<value>${item}</value>`, `${last}</data></array>`);
const member = (name, value) => `<member><name>${name}</name><value>${value}</value></member>`;
const EURO = Buffer.from('€').toString('latin1');

export const COSTLY_REPLIES = {
  'one text': scalar('string', 'a'),
  'one text that is not Latin-1': around(EURO, 'a', ''),
  'one text of quotes': scalar('string', '"'),
  'one text of control bytes': scalar('string', '\x01'),
  'one text of references': scalar('string', '&lt;'),
  'one text with a reference': around('&#8364;', 'a', ''),
  'one text in pieces': scalar('string', 'a<!---->'),
  'one text in CDATA': around('<![CDATA[', '"', ']]>'),
  'text in another charset': (size) => withHead(join(OPEN, Buffer.alloc(size - 500, 0x80), CLOSE)),
  'texts in mixed charsets': (size) =>
    withHead(
      join(
        OPEN,
        '<array><data>',
        Buffer.alloc(size - (size % 16) - 512, '<value>\xe4</value>', 'latin1'),
        '</data></array>',
        CLOSE,
      ),
    ),
  'UTF-16': (size) => withHead(Buffer.from(`\ufeff${OPEN}${'語'.repeat(size / 2 - 500)}${CLOSE}`, 'utf16le')),
  'base64 in lines': scalar('base64', `${'QUJD'.repeat(19)}\n`),
  'base64 with spaces': scalar('base64', 'Q U J D '),
  'a long date': scalar('dateTime.iso8601', '2026-1 '),
  'a long number': scalar('double', '1'),
  'a long name': around('<struct><member><name>', '"', '</name><value/></member></struct>'),
  'a long tag': around('<', 'a', '/>'),
  'a long attribute': around('<string a="€', 'a', '"/>'),
  'texts of 1 kB': list('a'.repeat(1000)),
  'texts of 1 kB, and one that is not Latin-1': list('a'.repeat(1000), `<value>${EURO}</value>`),
  'empty texts': list(''),
  'empty structs': list('<struct/>'),
  doubles: list('<double>.1</double>'),
  'huge integers': list(`<int>${'9'.repeat(4300)}</int>`),
  rows: list(`<struct>${member('name', 'Das Erste HD')}${member('port', '<int>1234</int>')}</struct>`),
  'members with long names': list(`<struct>${member('"'.repeat(500), '')}</struct>`),
  'loose XML': around(`<?x?>${EURO}`, 'a', ''),
  'loose XML, nested': around('<?x?>', '<a>', ''),
  'a long fault': (size) =>
    withHead(
      join('<methodResponse><fault><value>', fill('a:\n b', size - 500), '</value></fault></methodResponse>'),
    ),
  'comments before the root': (size) =>
    withHead(join(fill('<!--<methodResponse-->', size - 500), OPEN, CLOSE)),
  'chunks of one byte': (size) => join(CHUNKED, fill('1\r\na\r\n', size / 2), '0\r\n\r\n'),
  'chunks with long extensions': (size) =>
    join(CHUNKED, fill(`1;${'x'.repeat(60_000)}\r\na\r\n`, 4 * size), '0\r\n\r\n'),
  'a head of carriage returns': () => withHead(join(OPEN, CLOSE), `A: b${'\r'.repeat(250_000)}c\r\n`),
  'a head of spaces': () => withHead(join(OPEN, CLOSE), `Content-Type: a;${' '.repeat(250_000)}c\r\n`),
  'a head of challenges': () =>
    join(`HTTP/1.1 401 No\r\nWWW-Authenticate: ${'a '.repeat(60_000)}a="${'\\"'.repeat(60_000)}\r\n\r\n`),
  'a redirect with a long address': () =>
    join(`HTTP/1.1 302 Go\r\nLocation: //${'@a//'.repeat(60_000)}\r\n\r\n`),
};
