import { expect, test } from 'vitest';
import { expectProblem, STREAM } from '../support/client.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway, withUpstream } from '../support/gateway.js';
import { createCertificate, raw, replyXml, startPeer } from '../support/peer.js';

const certificate = await createCertificate();
const stranger = await createCertificate({ ip: '127.0.0.2' });
const oneCallEach = () => raw(replyXml('<i4>1</i4>'), 200, { connection: 'close' });
const connect = (peer, tls) =>
  runGateway({ upstreams: { tv: { url: peer.url, user: 'u', password: 'p', tls, ...QUIET } } });
const caFile = ({ cert }) => scratchFolder().write('ca.pem', cert);

test.each([
  ['a fingerprint', () => ({ fingerprint: certificate.fingerprint })],
  [
    'a fingerprint as openssl prints it',
    () => ({ fingerprint: `sha256 Fingerprint=${certificate.fingerprint.toLowerCase()}` }),
  ],
  ['a CA file', () => ({ caFile: caFile(certificate) })],
  ['insecure', () => ({ insecure: true })],
])('%s is enough to connect', async (_name, tls) => {
  const gateway = await connect(await startPeer(oneCallEach, certificate), tls());
  expect((await gateway.post('/streams', STREAM)).status).toBe(201);
});

test.each([
  ['by default', certificate, () => ({})],
  ['with another pin', certificate, () => ({ fingerprint: stranger.fingerprint })],
  ['with another CA', certificate, () => ({ caFile: caFile(stranger) })],
  ['with a certificate for another host', stranger, () => ({ caFile: caFile(stranger) })],
])('no byte is sent %s', async (_name, served, tls) => {
  const peer = await startPeer(oneCallEach, served);
  let bytes = 0;
  peer.server.on('secureConnection', (socket) => socket.on('data', (chunk) => (bytes += chunk.length)));
  const gateway = await connect(peer, tls());
  // The later ones would slip through if a refused session were resumed.
  for (let attempt = 0; attempt < 3; attempt++) {
    const { detail } = expectProblem(await gateway.post('/streams', STREAM), 502, 'upstream-tls', {
      outcome: 'not-sent',
    });
    expect(detail).toContain('NMM_TLS_FINGERPRINT');
    expect(detail).toContain(served.fingerprint);
  }
  expect([bytes, peer.calls]).toEqual([0, []]);
});

test.each(['TLSv1.2', 'TLSv1.3'])(
  '%s sessions are resumed under a pin, until the server or the pin changes',
  async (maxVersion) => {
    const resumed = [];
    const peer = await startPeer(({ socket }) => (resumed.push(socket.isSessionReused()), oneCallEach()), {
      ...certificate,
      maxVersion,
    });
    const gateway = await connect(peer, { fingerprint: certificate.fingerprint });
    for (let call = 0; call < 5; call++) await gateway.post('/streams', STREAM);
    expect(resumed).toEqual([false, true, true, true, true]);

    await gateway.reload(withUpstream(gateway.config, { tls: { fingerprint: stranger.fingerprint } }));
    expectProblem(await gateway.post('/streams', STREAM), 502, 'upstream-tls');
    await gateway.reload(gateway.config);
    expect((await gateway.post('/streams', STREAM)).status).toBe(201);

    peer.server.setSecureContext({ ...stranger, maxVersion });
    expectProblem(await gateway.post('/streams', STREAM), 502, 'upstream-tls');
    // The gateway may also have probed the upstream, to see whether its outage had ended.
    expect(peer.calls.filter(({ method }) => method !== 'system.listMethods')).toHaveLength(6);
  },
);

test('TLS 1.0 needs tls.legacy, and the pin still holds', async () => {
  const old = await createCertificate({ keySize: 1024, algorithm: 'sha1' });
  const peer = await startPeer(oneCallEach, {
    ...old,
    minVersion: 'TLSv1',
    maxVersion: 'TLSv1',
    ciphers: 'AES128-SHA:@SECLEVEL=0',
  });
  const create = async (tls) => (await connect(peer, tls)).post('/streams', STREAM);

  expect(expectProblem(await create({ fingerprint: old.fingerprint }), 502, 'upstream-tls').detail).toContain(
    'tls.legacy',
  );
  expectProblem(await create({ fingerprint: stranger.fingerprint, legacy: true }), 502, 'upstream-tls');
  expect(peer.calls).toEqual([]);
  expect((await create({ fingerprint: old.fingerprint, legacy: true })).status).toBe(201);
});

test('https to a plain server suggests http', async () => {
  const { url } = await startPeer(() => 1);
  const gateway = await connect({ url: url.replace('http', 'https') }, {});
  expect(expectProblem(await gateway.post('/streams', STREAM), 502, 'upstream-tls').detail).toContain(
    'http://',
  );
});
