import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import Deserializer from 'xmlrpc/lib/deserializer.js';
import {
  decodeCall,
  DecodeError,
  decodeReply,
  encodeCall,
  EncodeError,
  encodeReply,
  RpcDouble,
} from '../../gateway/index.js';
import { rpcValue, SEED } from '../support/arbitraries.js';
import { replyXml } from '../support/peer.js';

const decode = (xml, options?) => decodeReply(Buffer.from(xml), options);
const check = (numRuns, ...property) => fc.assert(fc.property(...property), { seed: SEED, numRuns });

/** Only the general reader takes an instruction, so this is the same document read the other way. */
const viaGeneralReader = (xml) => xml.replace('<methodResponse>', '<methodResponse><?general?>');

function outcomeOf(body) {
  try {
    return decode(body);
  } catch (error) {
    if (error instanceof DecodeError) return 'refused';
    throw error;
  }
}

test('calls, results and faults round-trip', () => {
  check(500, fc.array(rpcValue, { maxLength: 3 }), (params) => {
    expect(decodeCall(Buffer.from(encodeCall({ method: 'a.b', params })))).toStrictEqual({
      method: 'a.b',
      params,
    });
    const xml = encodeReply({ value: params });
    expect(decode(xml)).toStrictEqual({ value: params });
    expect(decode(viaGeneralReader(xml))).toStrictEqual({ value: params });
  });
  const fault = { code: -7, string: ' a\r\n<b> ' };
  expect(decode(encodeReply({ fault }))).toEqual({ fault });
});

test('the xmlrpc package reads what is encoded', async () => {
  const params = ['a\r\n & <b> 😀', -7, true, new RpcDouble(1e21), [new Map([['k', [1]]])]];
  const stream = Readable.from([encodeCall({ method: 'm', params })]);
  const read = await new Promise((resolve) =>
    new Deserializer().deserializeMethodCall(stream, (...all) => resolve(all)),
  );
  expect(read).toEqual([null, 'm', ['a\r\n & <b> 😀', -7, true, 1e21, [{ k: [1] }]]]);
});

test.each([
  [2, '2.0'],
  [-0, '-0.0'],
  [1.5e-7, '0.00000015'],
  [1e21, '1000000000000000000000.0'],
  [-123.456, '-123.456'],
])('the double %d is written without an exponent', (number, text) => {
  expect(encodeCall({ method: 'm', params: [new RpcDouble(number)] })).toContain(`<double>${text}</double>`);
});

test.each([['\0'], ['\x1b'], ['\ud800'], ['\uffff'], [1.5], [2 ** 31], [2n ** 63n]])(
  'value %# cannot be encoded',
  (value) => {
    expect(() => encodeCall({ method: 'm', params: [value] })).toThrow(EncodeError);
  },
);

test('both readers take 64 levels and refuse 65', () => {
  const nested = (levels) =>
    replyXml(
      `${'<struct><member><name>a</name><value>'.repeat(levels)}<i4>1</i4>${'</value></member></struct>'.repeat(levels)}`,
    );
  for (const form of [(xml) => xml, viaGeneralReader]) {
    expect(decode(form(nested(64))).value).toBeInstanceOf(Map);
    for (const levels of [65, 50_000]) expect(() => decode(form(nested(levels)))).toThrow(/deeper than 64/);
  }
});

test('only the general reader is bound by the memory limit', () => {
  expect(decode(replyXml('text'), { maxHeapBytes: 100 })).toEqual({ value: 'text' });
  expect(() => decode(viaGeneralReader(replyXml('text')), { maxHeapBytes: 100 })).toThrow(/memory/);
});

test('a reply cut off at any byte is refused', () => {
  check(40, rpcValue, (value) => {
    const bytes = Buffer.from(encodeReply({ value: [value, 'end'] }));
    for (let length = 0; length < bytes.length; length++) {
      if (outcomeOf(bytes.subarray(0, length)) !== 'refused') throw new Error(`accepted ${length} bytes`);
    }
    expect(outcomeOf(bytes)).toStrictEqual({ value: [value, 'end'] });
  });
});

test('a reply that has lost one tag is refused', () => {
  check(500, rpcValue, fc.nat(), (value, choice) => {
    const xml = encodeReply({ value: [value] });
    const tags = [...xml.matchAll(/<\/?[\w.]+>/g)];
    const { index, 0: tag } = tags[choice % tags.length];
    expect(outcomeOf(xml.slice(0, index) + xml.slice(index + tag.length))).toBe('refused');
  });
});

const SPLINTERS = [
  ...[
    '',
    ' ',
    '\r\n',
    'x',
    '7',
    '<',
    '>',
    '/',
    '&',
    '"',
    '&#32;',
    '&#x1b;',
    '&bad;',
    ']]>',
    '<!--',
    '<!-- a -->',
    '<?a "?>',
    '<![CDATA[<\r]]>',
    '<![CDATA[]]>',
    '<![CDATA[ ]]]>',
    '<!---->',
    '<!-->',
    '<!-- "<a> -->',
    ' a="1"',
    " a='>' b = \"'\"",
    ' a="/"/',
    ' a=1',
    'ex:',
    '<ex:nil/>',
  ],
  ...[
    'value',
    'struct',
    'member',
    'name',
    'array',
    'data',
    'param',
    'i4',
    'string',
    'nil',
    '__proto__',
  ].flatMap((tag) => [`<${tag}>`, `</${tag}>`, `<${tag}/>`]),
];

test('the two readers agree on mutated replies, and never crash', () => {
  const edit = fc.record({
    at: fc.nat(),
    // Anywhere, at the end of a tag, or just after one.
    shift: fc.constantFrom(undefined, 0, 1, 1),
    drop: fc.constantFrom(0, 0, 0, 1, 8),
    insert: fc.constantFrom(...SPLINTERS),
  });
  const seen = { accepted: 0, refused: 0 };
  check(8000, rpcValue, fc.array(edit, { minLength: 1, maxLength: 2 }), (value, edits) => {
    let inner = encodeReply({ value }).split('<methodResponse>')[1];
    for (const { at, shift, drop, insert } of edits) {
      const position =
        shift === undefined ? at % inner.length : inner.indexOf('>', at % inner.length) + shift;
      inner = inner.slice(0, position) + insert + inner.slice(position + drop);
    }
    const xml = `<methodResponse>${inner}`;
    const outcome = outcomeOf(xml);
    expect(outcome).toStrictEqual(outcomeOf(viaGeneralReader(xml)));
    seen[outcome === 'refused' ? 'refused' : 'accepted']++;
  });
  expect(Math.min(seen.accepted, seen.refused)).toBeGreaterThan(200);
});

test('the plain reader takes CDATA, comments and attributes, and agrees with the general one', () => {
  const asCdata = (text) => (text.includes('&') ? text : `<![CDATA[${text}]]>`);
  const decorations = [
    (xml) => xml.replace(/(?<=<(?:string|name|int)>)[^<]*/g, asCdata),
    (xml) => xml.replace(/<(?:member|value|\/data|\/string)>/g, '<!-- <a b="> & -->$&'),
    (xml) => xml.replace(/<(value|struct|name|nil)\b/g, `$& a = "/>" xml:lang='"'\r\n`),
    (xml) => xml.replace(/<\/(?:value|int)/g, '$& '),
    (xml) => xml.replace(/(?<=<\/?)(?=i8|nil)/g, 'ns1:'),
  ];
  check(400, rpcValue, fc.subarray(decorations), (value, chosen) => {
    const xml = chosen.reduce((text, decorate) => decorate(text), encodeReply({ value }));
    // Too little for the general reader, which is therefore not the one that answers.
    expect(decode(xml, { maxHeapBytes: 30 * xml.length })).toStrictEqual({ value });
    expect(decode(viaGeneralReader(xml))).toStrictEqual({ value });
  });
});

test('references are resolved all through a long text', () => {
  expect(decode(replyXml('ä&lt;&#55357;&#56570;'.repeat(20_000))).value).toBe('ä<📺'.repeat(20_000));
});

test('corrupt bytes give a value or a named error', () => {
  check(
    2000,
    rpcValue,
    fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }),
    (value, flips) => {
      const bytes = Buffer.from(encodeReply({ value }));
      for (const [at, byte] of flips) bytes[at % bytes.length] = byte;
      expect(() => outcomeOf(bytes)).not.toThrow();
    },
  );
});

test.each(['<!--', '<![CDATA[', '<?', '<a b="', '&', '<value>', '<a ', '<?xml '])(
  'a flood of %s is refused',
  (piece) => {
    const flood = piece.repeat(300_000);
    expect(outcomeOf(replyXml(flood))).toBe('refused');
    expect(outcomeOf(flood + replyXml('<i4>x</i4>'))).toBe('refused');
  },
);
