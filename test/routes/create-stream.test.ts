import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { expectProblem, pointersOf, STREAM } from '../support/client.js';
import { runWithPeer } from '../support/gateway.js';
import { DEFAULTS } from '../support/manual.js';
import { fault, raw, replyXml } from '../support/peer.js';

const json = JSON.stringify(STREAM);
const withMember = (text) => `${json.slice(0, -1)},${text}}`;

test("the manual's example goes out as eleven typed values", async () => {
  const { peer, gateway } = await runWithPeer(() => 1, { user: 'rpcuser', password: 'pä:ss' });
  const response = await gateway.post('/streams', { dvbHost: '192.168.1.73', ...STREAM });

  expect(response).toMatchObject({
    status: 201,
    body: { id: 1, dvbHost: '192.168.1.73', ...STREAM, ...DEFAULTS },
  });
  expect(response.headers.location).toBeUndefined();
  const [{ method, params, xml, headers, path }] = peer.calls;
  expect([method, path]).toEqual(['rpc_createCorporateStream', '/RPC2']);
  expect(params).toEqual([
    '192.168.1.73',
    0,
    1,
    '192.168.1.31',
    12345,
    false,
    '',
    false,
    false,
    false,
    false,
  ]);
  expect([...xml.matchAll(/<value><(\w+)/g)].map(([, tag]) => tag).join()).toBe(
    'string,int,int,string,int,boolean,string,boolean,boolean,boolean,boolean',
  );
  expect(headers).toMatchObject({
    authorization: `Basic ${Buffer.from('rpcuser:pä:ss').toString('base64')}`,
    'content-type': 'text/xml',
    'content-length': `${xml.length}`,
  });
});

test('each flag lands in its own position, and dvbHost defaults to the upstream', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  for (const flag of ['useRtp', 'discardSdt', 'discardEit', 'generatePat', 'descrambleService']) {
    await gateway.post('/streams', { ...STREAM, [flag]: true });
  }
  expect(peer.calls.map(({ params }) => params.indexOf(true))).toEqual([5, 7, 8, 9, 10]);
  expect(peer.calls[0].params[0]).toBe('127.0.0.1');
});

test.each([
  [
    'form values',
    { ...STREAM, destinationPort: ' 12345 ', card: '0', useRtp: 'False', discardSdt: '', dvbHost: '' },
    {},
  ],
  ['a UTF-8 BOM', `\ufeff${json}`, {}],
  ['UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le'), {}],
  ['gzip', gzipSync(json), { 'content-encoding': 'gzip' }],
  ['a charset parameter', json, { 'content-type': 'Application/JSON; charset=ISO-8859-1' }],
])('accepts %s', async (_name, body, headers) => {
  const { gateway } = await runWithPeer(() => 4);
  expect((await gateway.post('/streams', body, headers)).body).toEqual({
    id: 4,
    dvbHost: '127.0.0.1',
    ...STREAM,
    ...DEFAULTS,
  });
});

test('text stays text', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  const netsinkLocation = ' </string></value>&amp; ]]>\r\n\t😀 ';
  expect((await gateway.post('/streams', { ...STREAM, netsinkLocation })).body.netsinkLocation).toBe(
    netsinkLocation,
  );
  expect(peer.calls[0].params[6]).toBe(netsinkLocation);
});

test('every bad field is reported at once, with suggestions', async () => {
  const { peer, gateway } = await runWithPeer(() => 1);
  const response = await gateway.post('/streams', {
    card: -1,
    chanel: 1,
    destination_host: 'a',
    destinationPort: 65536,
    useRtp: 'maybe',
  });
  expect(expectProblem(response, 422, 'validation-failed').errors).toEqual([
    { pointer: '/card', detail: 'Must be >= 0.' },
    { pointer: '/channel', detail: 'Is required.' },
    { pointer: '/destinationHost', detail: 'Is required.' },
    { pointer: '/destinationPort', detail: 'Must be <= 65535.' },
    { pointer: '/useRtp', detail: 'Must be true or false.' },
    { pointer: '/chanel', detail: 'Is not a known field. Did you mean "channel"?' },
    { pointer: '/destination_host', detail: 'Is not a known field. Did you mean "destinationHost"?' },
  ]);
  expect(peer.calls).toEqual([]);
});

test.each([
  ['/card', { ...STREAM, card: 1.5 }],
  ['/card', { ...STREAM, card: 2 ** 31 }],
  ['/card', { ...STREAM, card: null }],
  ['/card', { ...STREAM, card: true }],
  ['/card', { ...STREAM, card: '0x10' }],
  ['/card', { ...STREAM, card: '' }],
  ['/card', withMember('"card":1')],
  ['/channel', json.replace('"channel":1', '"channel":1.00000000000000000001')],
  ['/destinationHost', { ...STREAM, destinationHost: '192.168.1.256' }],
  ['/destinationHost', { ...STREAM, destinationHost: 'two words' }],
  ['/netsinkLocation', { ...STREAM, netsinkLocation: 'a\u0000' }],
  ['/netsinkLocation', { ...STREAM, netsinkLocation: '\ud83d' }],
  ['/__proto__', withMember('"__proto__":{}')],
  ['/a~1b', withMember('"a/b":1')],
  ['', [STREAM]],
])('refuses a bad %s (%#)', async (pointer, body) => {
  const { gateway } = await runWithPeer(() => 1);
  expect(pointersOf(await gateway.post('/streams', body))).toEqual([pointer]);
});

test.each(['ff02::1', 'player.example', 'stb_7'])('takes the destination %s', async (destinationHost) => {
  const { gateway } = await runWithPeer(() => 1);
  expect((await gateway.post('/streams', { ...STREAM, destinationHost })).status).toBe(201);
});

test.each([
  [-32500, 'Stream Already Exists', 409, 'conflict'],
  [3, 'a stream to it exists already', 409, 'conflict'],
  [-32500, 'card is busy', 422, 'upstream-fault'],
  [12, 'no', 422, 'upstream-fault'],
  [-32602, 'invalid', 422, 'wrong-parameters'],
  [-32601, 'unknown method', 501, 'not-implemented'],
  [-32700, 'parse error', 502, 'upstream-protocol-fault'],
  [-32400, 'system error', 502, 'upstream-protocol-fault'],
])('fault %d "%s" gives %d', async (code, string, status, problemCode) => {
  const { gateway } = await runWithPeer(() => fault(code, string));
  expect(
    expectProblem(await gateway.post('/streams', STREAM), status, problemCode, { fault: { code, string } })
      .outcome,
  ).toBeUndefined();
});

test.each(['<string>1</string>', '<double>1.0</double>', '<nil/>'])(
  'the result %s is not the declared int',
  async (value) => {
    const { gateway } = await runWithPeer(() => raw(replyXml(value)));
    expectProblem(await gateway.post('/streams', STREAM), 502, 'unexpected-result', { outcome: 'unknown' });
  },
);
