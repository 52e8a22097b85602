import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeReply, encodeCall } from '../../../gateway/index.js';
import { rpcValue, SEED } from '../../support/arbitraries.js';
import { expectProblem, STREAM } from '../../support/client.js';
import { runGateway } from '../../support/gateway.js';
import { EXAMPLE } from '../../support/manual.js';
import { freePort } from '../../support/ports.js';
import { runCli } from '../../support/processes.js';
import { startPython } from '../servers/start.js';

const before = (tv) => runGateway({ upstreams: { tv } });

test("the manual's example arrives over TLS as eleven typed values", async () => {
  const gateway = await before(await startPython('modern'));
  const created = await gateway.post('/streams', EXAMPLE);
  expect([created.status, created.body]).toEqual([201, { id: 1, ...EXAMPLE }]);
  expect((await gateway.call('received')).body.result).toEqual([
    "('192.168.1.73', 0, 1, '192.168.1.31', 12345, False, '', False, False, False, False)",
  ]);
  expectProblem(await gateway.post('/streams', EXAMPLE), 409, 'conflict', { fault: { code: 1 } });
});

test('a wrong password, a closed port and a silent server each give their problem', async () => {
  const python = await startPython('modern');
  const closed = `https://127.0.0.1:${await freePort()}/RPC2`;
  const gateway = await runGateway({
    upstreams: {
      wrong: { ...python, password: 'secret' },
      closed: { ...python, url: closed },
      silent: { ...python, timeoutMs: 2000 },
    },
  });
  const create = (name) =>
    gateway.post(`/upstreams/${name}/streams`, { ...STREAM, destinationHost: 'silent.example' });
  expectProblem(await create('wrong'), 502, 'upstream-auth');
  expectProblem(await create('closed'), 502, 'upstream-unreachable', { outcome: 'not-sent' });
  expectProblem(await create('silent'), 504, 'upstream-timeout', { outcome: 'unknown' });
});

test('TLS 1.0 with a 1024-bit key needs tls.legacy, and the pin still holds', async () => {
  const python = await startPython('legacy');
  const gateway = await runGateway({
    upstreams: {
      strict: python,
      legacy: { ...python, tls: { ...python.tls, legacy: true } },
      mispinned: { ...python, tls: { fingerprint: 'AB'.repeat(32), legacy: true } },
    },
  });
  const create = (name) => gateway.post(`/upstreams/${name}/streams`, STREAM);
  expect(expectProblem(await create('strict'), 502, 'upstream-tls').detail).toContain('tls.legacy');
  expect(expectProblem(await create('mispinned'), 502, 'upstream-tls').detail).toContain(
    python.tls.fingerprint,
  );
  expect((await create('legacy')).body.id).toBe(1);

  const doctor = await runCli(['doctor', python.url]);
  expect(doctor.status).toBe(1);
  expect(doctor.stderr).toContain('NMM_TLS_LEGACY');
  expect(doctor.stderr).toContain(python.tls.fingerprint);
});

test("values survive our codec and Python's", async () => {
  const { url, user, password } = await startPython();
  const headers = { authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}` };
  // Python has one integer type, so a small i8 comes back as an int.
  function narrow(value) {
    if (Array.isArray(value)) return value.map(narrow);
    if (value instanceof Map) return new Map([...value].map(([name, member]) => [name, narrow(member)]));
    return typeof value === 'bigint' && BigInt.asIntN(32, value) === value ? Number(value) : value;
  }
  const property = fc.asyncProperty(rpcValue, async (value) => {
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body: encodeCall({ method: 'echo', params: [value] }),
    });
    expect(decodeReply(Buffer.from(await response.arrayBuffer()))).toEqual({ value: narrow(value) });
  });
  await fc.assert(property, { seed: SEED, numRuns: 500 });
});

test('Python sees the types and the text that were meant', async () => {
  const gateway = await before(await startPython());
  const cases = [
    [' 007\r\n', "' 007\\r\\n'"],
    ['<&>ä😀', "'<&>ä😀'"],
    [2, '2'],
    [{ $double: 2 }, '2.0'],
    [1e-7, '1e-07'],
    [{ $i8: '9007199254740993' }, '9007199254740993'],
    [{ $base64: 'AP8=' }, "b'\\x00\\xff'"],
    [{ $dateTime: '2010-05-07T17:05:55' }, "'20100507T17:05:55'"],
    [{ $struct: { $int: [null, true] } }, "{'$int': [None, True]}"],
  ];
  const { body } = await gateway.call('describe', ...cases.map(([json]) => json));
  expect(body.result).toEqual(cases.map(([, seen]) => seen));
});

test('discovery without signatures, faults, batches and gzip', async () => {
  const gateway = await before(await startPython());
  await gateway.discovered();
  expect((await gateway.get('/rpc/echo')).body).toEqual({
    name: 'echo',
    signatures: [],
    help: 'Returns its argument.',
  });
  expectProblem(await gateway.call('absent'), 422, 'upstream-fault', { fault: { code: 1 } });

  // Python compresses a reply of this size.
  const long = 'a'.repeat(5000);
  const calls = [{ method: 'echo', params: [[1]] }, { method: 'absent' }, { method: 'echo', params: [long] }];
  expect((await gateway.post('/batch', { calls })).body.results).toEqual([
    { result: [1] },
    { problem: expect.objectContaining({ code: 'upstream-fault' }) },
    { result: long },
  ]);
});
