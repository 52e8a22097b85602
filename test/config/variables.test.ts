import { expect, test } from 'vitest';
import { startGateway } from '../../gateway/index.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { createCertificate, startPeer } from '../support/peer.js';

const TV = { url: 'http://127.0.0.1:1/RPC2', ...QUIET };
const withKey = (key) => ({
  auth: { apiKeys: [{ name: 'a', key, scopes: ['read'] }] },
  upstreams: { tv: TV },
});
const warningsOf = ({ logs }) => logs.filter(({ level }) => level === 'warn').map(({ msg }) => msg);

async function passwordSent(password, env) {
  const peer = await startPeer(({ headers }) => atob(headers.authorization.slice(6)).slice(2).split(''));
  const gateway = await runGateway({ upstreams: { tv: { ...TV, url: peer.url, user: 'u', password } } }, env);
  return { sent: (await gateway.call('m')).body.result.join(''), warnings: warningsOf(gateway) };
}

test.each([
  ['${SET:-other}', 'value'],
  ['${UNSET:-other}', 'other'],
  ['${EMPTY:-other}', 'other'],
  ['${UNSET:-}', ''],
  ['${SET:?needed}', 'value'],
  ['${UNSET:-${EMPTY:-${SET}}}!', 'value!'],
  ['${SET:-${UNSET:?never asked}}', 'value'],
  ['${UNSET:-{a}b}c', '{a}bc'],
  ['$${SET:-other}', '${SET:-other}'],
  ['a$$b$SET${-}', 'a$$b$SET${-}'],
])('%s gives "%s"', async (written, meant) => {
  expect((await passwordSent(written, { SET: 'value', EMPTY: '' })).sent).toBe(meant);
});

test.each([
  ['${API_KEY:?ask the portal}', 'The variable API_KEY is not set, nor is API_KEY_FILE: ask the portal'],
  ['${API_KEY:-}', 'Must not be empty'],
  ['${API_KEY:-open', 'lacks its closing brace'],
  ['${constructor}', 'is not set'],
  ['${UNREPLACED}', 'UNREPLACED holds a ${…} that nothing has replaced'],
  ...[
    '${API_KEY-a}',
    '${API_KEY?a}',
    '${API_KEY:+a}',
    '${{secrets.KEY}}',
    '${env.KEY}',
    '${}',
    '${A:-${B-c}}',
  ].map((written) => [written, 'Is not a reference that the gateway reads']),
])('%s does not become an API key', async (key, cause) => {
  await expect(runGateway(withKey(key), { UNREPLACED: '${OTHER}' })).rejects.toThrow(cause);
});

test('nor does a reference in GATEWAY_API_KEYS, and $NAME gets a warning', async () => {
  await expect(runGateway({ upstreams: { tv: TV } }, { GATEWAY_API_KEYS: '${KEY}' })).rejects.toThrow(
    'GATEWAY_API_KEYS holds',
  );
  expect(warningsOf(await runGateway(withKey('$THE_KEY_OF_THE_PORTAL')))).toEqual([
    expect.stringContaining('looks like the name of a variable'),
  ]);
});

test.each([
  [
    'tls',
    (pin) => `a: { url: a.invalid, tls: &t { fingerprint: ${pin} } }\n  b: { url: b.invalid, tls: *t }`,
  ],
  ['an upstream', (pin) => `a: &a { url: b.invalid, tls: { fingerprint: ${pin} } }\n  b: *a`],
  ['a merge', (pin) => `a: &a { url: b.invalid, tls: { fingerprint: ${pin} } }\n  b: { <<: *a }`],
])('a variable changes only the default upstream, with an alias for %s', async (_name, toYaml) => {
  const text = `upstreams:\n  ${toYaml('ab'.repeat(32))}`.replaceAll(
    /(\w)\.invalid/g,
    '"127.0.0.1:1/$1", discovery: { enabled: false }',
  );
  const env = { NMM_TLS_INSECURE: 'true', NMM_PASSWORD: 'p', GATEWAY_PORT: '0', LOG_LEVEL: 'silent' };
  const gateway = await startGateway({ file: scratchFolder().write('g.yaml', text), env });
  const { config } = await (await fetch(`${gateway.url}/admin/config`)).json().finally(gateway.close);
  expect(config.upstreams.a.tls).toEqual({ insecure: true, legacy: false });
  expect(config.upstreams.b.tls).toMatchObject({ insecure: false, fingerprint: expect.any(String) });
  expect(config.upstreams.b.password).toBeUndefined();
});

test('an alias inside its own anchor is named', async () => {
  const file = scratchFolder().write('g.yaml', 'upstreams: &all\n  tv: *all');
  await expect(startGateway({ file, env: {} })).rejects.toThrow('g.yaml:2: An alias cannot stand inside');
});

test('the variables that Kubernetes sets for a Service are ignored', async () => {
  const links = ['GATEWAY', 'NMM', 'NMM_GATEWAY'].flatMap((service) => [
    [`${service}_PORT`, 'tcp://127.0.0.1:80'],
    [`${service}_PORT_80_TCP`, 'tcp://127.0.0.1:80'],
    [`${service}_PORT_80_TCP_ADDR`, '127.0.0.1'],
    [`${service}_SERVICE_HOST`, '127.0.0.1'],
    [`${service}_SERVICE_PORT_HTTP`, '80'],
  ]);
  expect(warningsOf(await runGateway({ upstreams: { tv: TV } }, Object.fromEntries(links)))).toEqual([]);
});

test('a carriage return is named, and is no part of the value', async () => {
  for (const [name, password] of [
    ['NMM_PASSWORD', undefined],
    ['PW', '${PW}'],
  ]) {
    expect(await passwordSent(password, { [name]: 'hush\r', UNRELATED: 'a\r' })).toEqual({
      sent: 'hush',
      warnings: [expect.stringContaining(`${name} ends in a carriage return`)],
    });
  }
});

test('a near miss gets a warning, unless the config refers to it', async () => {
  const misses = {
    NMM_PASWORD: 'NMM_PASSWORD',
    NMM_USERNAME: 'NMM_USER',
    NMM_PASS: 'NMM_PASSWORD',
    NMM_HOST: 'NMM_URL',
    NMM_FINGERPRINT: 'NMM_TLS_FINGERPRINT',
    nmm_url: 'NMM_URL',
    GATEWAY_API_KEY: 'GATEWAY_API_KEYS',
  };
  const names = [...Object.keys(misses), 'NMM_TV_PASSWORD', 'GATEWAY_INTERFACE'];
  const { warnings } = await passwordSent(
    '${NMM_TV_PASSWORD}',
    Object.fromEntries(names.map((name) => [name, 'hush'])),
  );
  expect(warnings).toEqual(
    Object.entries(misses).map(
      ([typed, meant]) => `${typed} is set, but the gateway does not read it. Did you mean ${meant}?`,
    ),
  );
  await expect(runGateway({}, { NMM_ULR: 'tv' })).rejects.toThrow(/No upstream[^]*Did you mean NMM_URL/);
});

test('a certificate with a key of another kind is refused', async () => {
  const [rsa, ec] = [await createCertificate(), await createCertificate({ keyType: 'ec' })];
  const folder = scratchFolder();
  const tls = { certFile: folder.write('cert.pem', rsa.cert), keyFile: folder.write('key.pem', ec.key) };
  await expect(runGateway({ listen: { tls }, upstreams: { tv: TV } })).rejects.toThrow(
    'listen.tls: keyFile is not the key of the first certificate',
  );
});
