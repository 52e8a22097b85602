import tls from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { startSimulator } from '../../gateway/index.js';
import { expectProblem, STREAM } from '../support/client.js';
import { runDemo } from '../support/gateway.js';

const call = (method, ...values) =>
  `<methodCall><methodName>${method}</methodName><params>${values.map((value) => `<param><value>${value}</value></param>`).join('')}</params></methodCall>`;

/** Speaks to the simulator with no help from our codec. */
async function openWire() {
  const simulator = await startSimulator({ password: 'pw' });
  onTestFinished(() => simulator.close());
  return async (xml, { password = 'pw', isChunked = false } = {}) => {
    const framing = isChunked
      ? `Transfer-Encoding: chunked\r\n\r\n${xml.length.toString(16)}\r\n${xml}\r\n0\r\n\r\n`
      : `Content-Length: ${xml.length}\r\n\r\n${xml}`;
    const socket = tls.connect({
      host: '127.0.0.1',
      port: Number(new URL(simulator.url).port),
      rejectUnauthorized: false,
    });
    socket.write(
      `POST /RPC2 HTTP/1.1\r\nHost: a\r\nAuthorization: Basic ${btoa(`rpcuser:${password}`)}\r\n${framing}`,
    );
    return Buffer.concat(await socket.toArray()).toString('latin1');
  };
}

test("answers the manual's example with the manual's 129 bytes, and hangs up", async () => {
  const post = await openWire();
  const no = '<boolean>0</boolean>';
  const reply = await post(
    call(
      'rpc_createCorporateStream',
      '192.168.1.73',
      '<int>0</int>',
      '<int>1</int>',
      '192.168.1.31',
      '<int>12345</int>',
      no,
      '',
      no,
      no,
      no,
      no,
    ),
  );
  expect(reply).toMatch(/^HTTP\/1.1 200 OK\r\nConnection: Close\r\n/);
  expect(reply).toContain('\r\nContent-Length: 129\r\nX-Powered-By: ulxmlrpcpp/1.7.4\r\n');
  expect(reply).toMatch(/\r\nDate: \w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}\r\n/);
  expect(reply).toContain('<value><i4>1</i4></value>');
});

test("has the library's quirks", async () => {
  const post = await openWire();
  const quirks = [
    [
      call('sim_setSignalLevel', '<int>0</int>', '<int>2</int>'),
      /-32601.*&quot;sim_setSignalLevel\(int,int\)&quot;/,
    ],
    [call('sim_setSignalLevel', '<int>0</int>', '<double>2</double>'), '<double>2.000000</double>'],
    [call('system.multicall', '<array><data/></array>'), '-32601'],
    [call('sim_echo', '<nil/>'), /-32700.*nil/],
    [call('sim_echo', '<i8>1</i8>'), /-32700.*i8/],
    [call('sim_echo', 'a\n\tb'), 'a&#xA;&#x9;b'],
    [call('sim_getStream', '<int>9</int>'), '-32500'],
    [call('sim_latin1Name'), /utf-8.*S\xfcdwest/],
    [call('sim_listCards'), '\x05Music'],
    [call('system.methodSignature', 'sim_setSignalLevel'), /double sim_setSignalLevel\(int<.*>double\)</],
    [call('system.methodSignature', 'unknown'), '<i4>1</i4>'],
    [call('system.getCapabilities'), '<struct>'],
    [call('ulxmlrpcpp.pretty_print', '<boolean>0</boolean>'), '<params></params>'],
  ];
  for (const [xml, expected] of quirks) expect(await post(xml)).toMatch(expected);
  expect(await post(call('sim_listCards'), { isChunked: true })).toContain('-32700');
  expect(await post(call('sim_listCards'), { password: 'wrong' })).toMatch(/^HTTP\/1.1 401 [^]*<html>/);
  await post(call('ulxmlrpcpp.pretty_print', '<boolean>1</boolean>'));
  expect(await post(call('sim_echo', 'a'))).toContain('\n <param>');
});

test('the demo creates, lists and deletes streams', async () => {
  const gateway = await runDemo();
  const { headers, body } = await gateway.post('/streams', STREAM);
  expect((await gateway.get(headers.location)).body).toMatchObject(body);
  expectProblem(await gateway.post('/streams', STREAM), 409, 'conflict');
  expect((await gateway.post('/streams', { ...STREAM, card: 2 })).body.detail).toContain('Corporate');
  expect((await gateway.post('/streams', { ...STREAM, channel: 9 })).body.detail).toContain('not assigned');
  expect((await gateway.get('/streams')).body).toHaveLength(1);

  expect(await gateway.send('DELETE', '/streams/1')).toMatchObject({ status: 204, text: '' });
  expectProblem(await gateway.get('/streams/1'), 404, 'not-found');
  expect((await gateway.post('/streams', STREAM)).body.id).toBe(2);
});

test('a JSON 2 reaches a double, and a null is explained', async () => {
  const gateway = await runDemo();
  expect((await gateway.call('sim_setSignalLevel', 0, 2)).body).toEqual({ result: 2 });
  expect((await gateway.get('/cards')).body[0].signalLevel).toBe(2);
  expect(expectProblem(await gateway.call('sim_listCards', null), 422, 'unsupported-value').detail).toContain(
    'null',
  );
  expect(
    expectProblem(await gateway.call('sim_echo', { $i8: '5' }), 422, 'unsupported-value').detail,
  ).toContain('64-bit');
});
