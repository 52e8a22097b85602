import { expect, test } from 'vitest';
import { expectProblem } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';

async function send(dialect, method, ...params) {
  const { peer, gateway } = await runWithPeer(() => 1, { dialect });
  const chunks = [];
  peer.server.on('request', (req) => req.on('data', (chunk) => chunks.push(chunk)));
  const answer = await gateway.call(method, ...params);
  return { answer, calls: peer.calls, bytes: Buffer.concat(chunks).toString('latin1') };
}

test.each([
  [
    undefined,
    {
      '2026-03-04T05:06:07.890Z': '20260304T05:06:07Z',
      '2026-03-04T05:06:07': '20260304T05:06:07',
      '2026-03-04T05:06:07.890': '20260304T05:06:07.890',
      '2026-03-04T05:06:07.890123Z': '20260304T05:06:07.890123Z',
      '2026-03-04T05:06:07+05:00': '20260304T05:06:07+05:00',
    },
  ],
  ['exact', { '2026-03-04T05:06:07.890Z': '20260304T05:06:07.890Z' }],
  [
    'UTC',
    {
      '2026-03-04T05:06:07.999Z': '20260304T05:06:07',
      '2026-01-01T00:00:00+0530': '20251231T18:30:00',
      '2026-03-04T05:06:07,5-08': '20260304T13:06:07',
      '0050-03-04T05:06:07Z': '00500304T05:06:07',
    },
  ],
  [
    'Europe/Berlin',
    {
      '2026-03-29T00:59:59Z': '20260329T01:59:59',
      '2026-03-29T01:00:00Z': '20260329T03:00:00',
      '2026-10-25T00:30:00Z': '20261025T02:30:00',
      '2026-10-25T01:30:00Z': '20261025T02:30:00',
      '2026-10-25T02:30:00': '20261025T02:30:00',
      '2026-03-29T03:00:00.5': '20260329T03:00:00',
      '2016-12-31T23:59:60Z': '20170101T00:59:60',
      '1880-01-01T00:00:00Z': '18800101T00:53:28',
      '0000-00-00T00:00:00Z': '00000000T00:00:00',
    },
  ],
  ['America/St_Johns', { '2026-01-01T00:00:00Z': '20251231T20:30:00' }],
])('dates: %s', async (dates, cases) => {
  const { calls } = await send({ dates }, 'm', ...Object.keys(cases).map(($dateTime) => ({ $dateTime })));
  expect(calls[0].xml.match(/(?<=<dateTime.iso8601>)[^<]+/g)).toEqual(Object.values(cases));
});

test("Apache's extensions are sent in their namespace", async () => {
  const { bytes } = await send({ extensions: 'apache' }, 'm', [null, 2 ** 40]);
  expect(bytes).toContain('<methodCall xmlns:ex="http://ws.apache.org/xmlrpc/namespaces/extensions">');
  expect(bytes).toContain('<value><ex:nil/></value><value><ex:i8>1099511627776</ex:i8></value>');
});

test.each([
  ['latin1', 'ISO-8859-1', 'ö', '\xf6'],
  ['windows-1252', 'windows-1252', '€', '\x80'],
  ['Shift_JIS', 'Shift_JIS', '日', '\x93\xfa'],
])('a request in %s says so, and has its bytes', async (charset, name, text, encoded) => {
  const { bytes, calls } = await send({ charset }, 'm', { [text]: text });
  expect(calls[0].headers['content-type']).toBe(`text/xml; charset=${name}`);
  expect(bytes).toContain(`encoding="${name}"`);
  expect(bytes).toContain(`<name>${encoded}</name><value><string>${encoded}</string>`);
});

test('a carriage return is a reference, unless it is to be raw', async () => {
  expect((await send({}, 'm', 'a\r&#13;')).bytes).toContain('a&#13;&amp;#13;');
  expect((await send({ rawCarriageReturn: true }, 'm', 'a\r&#13;')).bytes).toContain('a\r&amp;#13;');
});

test.each([
  [{ extensions: 'none' }, 'm', [1, { a: [null] }], /params\/1\/a\/0 of m.*null.*dialect.extensions/],
  [{ extensions: 'none' }, 'm', [2 ** 40], /params\/0 .*64-bit/],
  [{ charset: 'latin1' }, 'm', ['5 €'], /params\/0 .*dialect.charset.*U\+20AC/],
  [{ charset: 'us-ascii' }, 'm', [{ ö: 1 }], /params\/0\/ö .*U\+00F6/],
  [{ charset: 'latin1' }, 'привет', [], /the name of привет.*U\+043F/],
  [{ charset: 'windows-1252' }, 'm', ['\ufffd'], /U\+FFFD/],
  [{ charset: 'iso-8859-9' }, 'm', ['€'], /U\+20AC/],
  [{ charset: 'Shift_JIS' }, 'm', ['📺'], /U\+1F4FA/],
  [{ dates: 'Europe/Berlin' }, 'm', [{ $dateTime: '2026-03-29T02:30:00' }], /dialect.dates\) skip/],
  [{ dates: 'UTC' }, 'm', [{ $dateTime: '2026-03-04T05:06:07+25:00' }], /offset \+25:00/],
  [{ dates: 'UTC' }, 'm', [{ $dateTime: '9999-12-31T23:00:00-05:00' }], /year/],
])('%j refuses %s%j before the call', async (dialect, method, params, detail) => {
  const { answer, calls } = await send(dialect, method, ...params);
  expectProblem(answer, 422, 'unsupported-value', {
    outcome: 'not-sent',
    detail: expect.stringMatching(detail),
  });
  expect(calls).toEqual([]);
});

test('in a batch, only the call that holds an extension is refused', async () => {
  const { gateway } = await runWithPeer(() => 1, { dialect: { extensions: 'none' } });
  const calls = [[1], [null]].map((params) => ({ method: 'm', params }));
  const { body } = await gateway.post('/batch', { calls });
  expect(body.results).toMatchObject([{ result: 1 }, { problem: { code: 'unsupported-value' } }]);
});

test.each([
  [{ dates: 'Berlin' }, /dialect.dates.*time zone/],
  [{ extensions: 'off' }, /dialect.extensions.*plain, apache or none/],
  [{ charset: 'base64' }, /dialect.charset.*not a charset/],
])('%j is an error in the config', async (dialect, message) => {
  await expect(send(dialect, 'm')).rejects.toThrow(message);
});
