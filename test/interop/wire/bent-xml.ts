import fc from 'fast-check';

// Replies in spellings that the specification does not foresee, and that still have one meaning.

const pick = fc.constantFrom;
const join = (...parts) => fc.tuple(...parts).map((all) => all.join(''));
const some = (part, maxLength = 3) => fc.array(part, { maxLength }).map((all) => all.join(''));
const mostly = (usual, odd) => fc.oneof({ weight: 6, arbitrary: usual }, odd);
const rarely = (...choices) => mostly(pick(''), pick(...choices));

const gap = rarely(' ', '\r\n\t', '<!-- <value> -->', '<?trace "on?>');

function element(name, content) {
  const prefix = mostly(pick(''), rarely('ex:', 'ns1:'));
  const attributes = rarely(' ', ' id="1"', ` a='>' größe = "/"`);
  return fc.tuple(prefix, attributes, content, fc.boolean()).map(([before, after, inner, isShort]) => {
    const tag = before + name;
    return inner === '' && isShort ? `<${tag}${after}/>` : `<${tag}${after}>${inner}</${tag}>`;
  });
}
const parent = (name, content) => element(name, join(gap, content, gap));
const optional = (name, content) => mostly(parent(name, content), content);
const anyOf = (names, content) => fc.oneof(...names.map((name) => element(name, content)));
const padded = (content) => join(rarely(' ', '\n'), content, rarely(' ', '\n'));

const text = some(
  pick('a', ' ', '\n', '007', 'ö', '📺', '&amp;', '&#13;', '&#x20AC;', '<![CDATA[<&]]>', '<!-- c -->'),
);
const integer = padded(fc.oneof(fc.integer(), fc.bigInt(), pick('+5', '007', '-0', '1_000', '١٢', '１０')));
const double = padded(fc.oneof(fc.double(), pick('1.', '.5', '+1E3', '7', 'nan', '-inf', '1_0.5', '-0.0')));
const date = pick('20240203T04:05:06', '2024-02-03T04:05:06.5Z', '20240203', '2024-02-03 04:05 UTC', '');

const scalar = fc.oneof(
  element('string', text),
  anyOf(['int', 'i4', 'i1', 'i2', 'i8', 'ex:i8', 'biginteger'], integer),
  anyOf(['double', 'float'], double),
  element('bigdecimal', padded(pick('1.50', '-0.10000000000000000000001', '12'))),
  element('boolean', pick('0', '1')),
  element('dateTime.iso8601', padded(date)),
  element('base64', padded(pick('', 'YQ==', 'YW\r\nJj', 'YQ===', 'YWJj='))),
  element('nil', pick('')),
);

const { value, typed } = fc.letrec((tie) => {
  const pair = (name) => join(element('name', pick(name)), gap, tie('value'));
  const members = fc
    .subarray(['a', ' b ', '', '__proto__', '&lt;ö'])
    .chain((names) => join(...names.map((name) => optional('member', pair(name)))));
  const items = some(mostly(tie('value'), parent('value', join(scalar, gap, scalar))));
  return {
    typed: fc.oneof(
      { maxDepth: 3 },
      { weight: 3, arbitrary: scalar },
      parent('struct', join(members, rarely('<member/>'))),
      parent('array', mostly(optional('data', items), some(parent('data', items)))),
    ),
    value: fc.oneof(
      element('value', text),
      { weight: 4, arbitrary: optional('value', tie('typed')) },
      parent('value', parent('value', scalar)),
    ),
  };
});

const member = (name, content) =>
  parent('member', join(pick(`<name>${name}</name>`), parent('value', content)));
const faultPart = fc.oneof(element('string', text), element('int', fc.integer()), element('nil', pick('')));
const fault = parent('struct', join(member('faultCode', faultPart), member('faultString', faultPart)));

const result = mostly(value, fc.oneof(pick(''), parent('value', join(typed, gap, typed))));
const answer = mostly(
  parent('params', optional('param', result)),
  join(rarely('<params/>'), parent('fault', optional('value', fault))),
);
const root = parent('methodResponse', join(rarely('<elapsed>3 ms</elapsed>'), answer));

export const bentReply = fc
  .tuple(pick('', 'UTF-8', 'utf-16', 'ISO-8859-1', 'windows-1252'), gap, root, gap)
  .map(([charset, ...parts]) => {
    const xml = (charset && `<?xml version="1.0" encoding="${charset}"?>`) + parts.join('');
    if (charset === 'utf-16') return Buffer.from(`\ufeff${xml}`, 'utf16le');
    if (charset === '' || charset === 'UTF-8') return Buffer.from(xml);
    return Buffer.from(
      xml.replace(/[^\t-\xff]/gu, (each) => `&#${each.codePointAt(0)};`),
      'latin1',
    );
  });
