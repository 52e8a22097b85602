import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeCall, encodeReply } from '../../gateway/index.js';
import { rpcValue, SEED } from '../support/arbitraries.js';
import { expectProblem, pointersOf } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { raw } from '../support/peer.js';

const send = async (json) => {
  const { peer, gateway } = await runWithPeer(() => 1);
  return { peer, response: await gateway.post('/rpc/m', `{"params":[${json}]}`) };
};

test.each([
  ['2', '<int>2</int>'],
  ['2.5', '<double>2.5</double>'],
  ['0.10000000000000001', '<double>0.1</double>'],
  ['2147483648', '<i8>2147483648</i8>'],
  ['"007"', '<string>007</string>'],
  ['"2010-05-07T17:05:55"', '<string>2010-05-07T17:05:55</string>'],
  ['null', '<nil/>'],
  ['{"$int":"2"}', '<int>2</int>'],
  ['{"$i8":"9007199254740993"}', '<i8>9007199254740993</i8>'],
  ['{"$double":2}', '<double>2.0</double>'],
  ['{"$double":"-Infinity"}', '<double>-Infinity</double>'],
  [
    '{"$dateTime":"2010-05-07T17:05:55+02:00"}',
    '<dateTime.iso8601>20100507T17:05:55+02:00</dateTime.iso8601>',
  ],
  ['{"$base64":"aGk="}', '<base64>aGk=</base64>'],
  [
    '{"$struct":{"$int":"a"}}',
    '<struct><member><name>$int</name><value><string>a</string></value></member></struct>',
  ],
  [
    '{"__proto__":true}',
    '<struct><member><name>__proto__</name><value><boolean>1</boolean></value></member></struct>',
  ],
])('%s is sent as %s', async (json, xml) => {
  expect((await send(json)).peer.calls[0].xml).toContain(`<param><value>${xml}</value></param>`);
});

test.each([
  ['9007199254740993', ''],
  ['9007199254740994', ''],
  ['1e999', ''],
  ['1e-999', ''],
  ['[0,{"a":0.12345678901234567890123}]', '/1/a'],
  ['{"a":1,"\\u0061":2}', '/a'],
  ['{"$int":2147483648}', ''],
  ['{"$int":1.5}', ''],
  ['{"$i8":"9223372036854775808"}', ''],
  ['{"$double":"9007199254740993"}', ''],
  ['{"$dateTime":"2010-02-30T00:00:00"}', ''],
  ['{"$base64":"not base64!"}', ''],
  ['{"$datetime":"2010-05-07T17:05:55"}', ''],
  ['{"$int":1,"unit":"s"}', ''],
  ['{"\\u0001":1}', ''],
  [`${'['.repeat(65)}${']'.repeat(65)}`, '/0'.repeat(64)],
])('%s cannot be sent exactly', async (json, pointer) => {
  const { peer, response } = await send(json);
  expectProblem(response, 422, 'validation-failed');
  expect([pointersOf(response), peer.calls]).toEqual([[`/params/0${pointer}`], []]);
});

test('a typed reply can be sent back without loss', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  const roundTrip = async (value) => {
    peer.handler = () => raw(encodeReply({ value }));
    const { body } = await gateway.post('/rpc/get?typed=true');
    await gateway.call('put', body.result);
    expect(decodeCall(Buffer.from(peer.calls.at(-1).xml))).toStrictEqual({ method: 'put', params: [value] });
  };
  await fc.assert(fc.asyncProperty(rpcValue, roundTrip), { seed: SEED, numRuns: 200 });
});
