import fc from 'fast-check';
import { RpcBase64, RpcDateTime, RpcDouble } from '../../gateway/index.js';

export const SEED = 8111;

const awkward = fc.constantFrom(
  '\r',
  '\r\n',
  '\n',
  '\t',
  ' ',
  '&',
  '<',
  '>',
  ']]>',
  '&amp;',
  '&#13;',
  '007',
  'true',
  '"',
  "'",
  'ä',
  '😀',
  '\u0085',
  '\u2028',
  '\ufeff',
);
const anyXmlText = fc
  .string({ unit: 'binary', maxLength: 4 })
  .map((text) => text.replace(/[^\x20-\ufffd]/g, ''));
const xmlText = fc.array(fc.oneof(awkward, anyXmlText), { maxLength: 5 }).map((parts) => parts.join(''));

const memberName = fc.oneof(
  xmlText,
  fc.constantFrom('__proto__', 'constructor', 'toJSON', '$int', '$struct', '$x', 'faultCode'),
);
const date = fc.date({ min: new Date('1000-01-01'), max: new Date('9999-01-01'), noInvalidDate: true });

export const rpcValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    xmlText,
    fc.integer(),
    fc.boolean(),
    fc.constant(null),
    fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
    fc.double().map((number) => new RpcDouble(number)),
    fc
      .tuple(date, fc.constantFrom('', 'Z', '+0100', '.250-05:00'))
      .map(([at, rest]) => new RpcDateTime(at.toISOString().slice(0, 19) + rest)),
    fc.uint8Array({ maxLength: 80 }).map((bytes) => new RpcBase64(Buffer.from(bytes).toString('base64'))),
    { weight: 3, arbitrary: fc.array(tie('value'), { maxLength: 4 }) },
    {
      weight: 3,
      arbitrary: fc
        .array(fc.tuple(memberName, tie('value')), { maxLength: 4 })
        .map((members) => new Map(members)),
    },
  ),
})).value;

/** A small seeded generator of numbers in [0, 1), for tests that need a sequence and no shrinking. */
export function createRandom(seed = SEED) {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}
