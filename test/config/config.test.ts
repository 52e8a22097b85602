import { expect, test } from 'vitest';
import { ConfigError, startGateway } from '../../gateway/index.js';
import { createClient } from '../support/client.js';
import { projectPath, scratchFolder } from '../support/files.js';
import { startPeer } from '../support/peer.js';

const SILENT = { GATEWAY_PORT: '0', LOG_LEVEL: 'silent' };
const MINIMAL = 'version: 1\nupstreams:\n  tv:\n    url: http://127.0.0.1:1/RPC2\n';
const route = (lines) => `${MINIMAL}    routes:\n      - ${lines.join('\n        ')}\n`;

async function withGateway(options, use) {
  const gateway = await startGateway({ ...options, env: { ...SILENT, ...options.env } });
  return use(createClient(() => gateway.url)).finally(() => gateway.close());
}

const effective = (options) =>
  withGateway(options, async (client) => (await client.get('/admin/config')).body.config);

async function mistakesIn(content, env = {}) {
  const folder = scratchFolder();
  const file = content === undefined ? undefined : folder.write('g.yaml', content);
  const error = await effective({ file, env }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  return error.message.replaceAll(`${folder.path}/`, '');
}

test.each([
  ['127.0.0.1', 'https://127.0.0.1:8111/RPC2'],
  ['localhost:1', 'https://localhost:1/RPC2'],
  ['::1', 'https://[::1]:8111/RPC2'],
  ['http://127.0.0.1:1', 'http://127.0.0.1:1/RPC2'],
  ['http://me:hush@127.0.0.1:1/', 'http://127.0.0.1:1/'],
])('NMM_URL=%s means %s', async (NMM_URL, url) => {
  const file = scratchFolder().write('g.yaml', { upstreams: { tv: { discovery: { enabled: false } } } });
  expect((await effective({ file, env: { NMM_URL } })).upstreams.tv.url).toBe(url);
});

test('one upstream needs no file, and the environment wins over one', async () => {
  const env = {
    NMM_URL: 'https://127.0.0.1:1/a',
    NMM_TIMEOUT_MS: '77',
    NMM_TLS_INSECURE: 'true',
    NMM_PROFILE: 'none',
  };
  const expected = { url: env.NMM_URL, timeoutMs: 77, tls: { insecure: true, legacy: false }, routes: [] };
  expect((await effective({ env })).upstreams.default).toMatchObject(expected);

  const file = scratchFolder().write(
    'g.yaml',
    `${MINIMAL}    timeoutMs: 5\n    concurrency: 9\n    tls: { caFile: missing.pem }\n`,
  );
  expect((await effective({ env: { ...env, GATEWAY_CONFIG: file } })).upstreams.tv).toMatchObject({
    ...expected,
    concurrency: 9,
  });
});

test.each([
  ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 without a BOM', (text) => Buffer.from(text, 'utf16le').swap16()],
  [
    'JSON and tabs',
    () => JSON.stringify({ version: 1, upstreams: { tv: { url: '127.0.0.1:1', user: 'jörg' } } }, null, '\t'),
  ],
])('reads a file saved with %s', async (_name, save) => {
  const file = scratchFolder().write('config', save(`${MINIMAL}    user: jörg\n`));
  expect((await effective({ file })).upstreams.tv.user).toBe('jörg');
});

const PASSWORD = ' a: "b" ${C} $& #d';
test.each([
  ['NMM_PASSWORD', '', () => ({ NMM_PASSWORD: PASSWORD })],
  ['NMM_PASSWORD_FILE', '', (file) => ({ NMM_PASSWORD_FILE: file })],
  ['a reference', '    password: ${PW}\n', () => ({ PW: PASSWORD })],
  ['the _FILE twin of a reference', '    password: ${PW}\n', (file) => ({ PW_FILE: file })],
  ['passwordFile, beside the config', '    passwordFile: secret\n', () => ({})],
])('a password from %s arrives exactly', async (_name, line, toEnv) => {
  const peer = await startPeer(() => 1);
  const folder = scratchFolder();
  const env = { ...toEnv(folder.write('secret', `\ufeff${PASSWORD}\r\n`)), NMM_URL: peer.url, NMM_USER: 'u' };
  await withGateway({ file: folder.write('g.yaml', MINIMAL + line), env }, (client) => client.call('m'));
  expect(atob(peer.calls[0].headers.authorization.slice(6))).toBe(`u:${PASSWORD}`);
});

test('a profile can be a file beside the config', async () => {
  const folder = scratchFolder();
  folder.write('own.yaml', { version: 1, routes: [{ route: 'GET /own', call: 'own' }] });
  const { upstreams } = await effective({
    file: folder.write('g.yaml', `${MINIMAL}    profile: own.yaml\n`),
  });
  expect(upstreams.tv.routes).toMatchObject([{ route: 'GET /own' }]);
});

test.each([
  [
    `${MINIMAL}    timeout_ms: 5\n`,
    'g.yaml:5: upstreams.tv.timeout_ms: Is not a known key. Did you mean "timeoutMs"?',
  ],
  [MINIMAL.replace('1\n', '2\n'), 'g.yaml:1: version: Is not a version'],
  [`${MINIMAL}    concurrency: 0\n`, 'g.yaml:5: upstreams.tv.concurrency: Must be a whole number from 1'],
  [`${MINIMAL}    password: 007\n`, 'g.yaml:5: upstreams.tv.password: Must be text. Put it in quotes'],
  [`${MINIMAL}    password: \${UNSET}\n`, 'g.yaml:5: upstreams.tv.password: The variable UNSET is not set'],
  [`${MINIMAL}    passwordFile: gone\n`, 'g.yaml:5: upstreams.tv.passwordFile: Cannot read gone'],
  [`${MINIMAL}    tls: { caFile: g.yaml }\n`, 'holds no PEM certificate'],
  [`${MINIMAL}    tls: { fingerprint: "AB:CD" }\n`, 'upstreams.tv.tls.fingerprint: Must be a SHA-256'],
  [
    `${MINIMAL}    tls: { fingerprint: ${'ab'.repeat(32)} }\n`,
    'g.yaml:5: upstreams.tv.tls.fingerprint: Cannot be checked',
  ],
  [`${MINIMAL}    profile: relaycaster\n`, 'g.yaml:5: upstreams.tv.profile: Must be "tvcaster", "none"'],
  [`${MINIMAL}    url: again\n`, 'g.yaml:5: Invalid YAML'],
  [
    `${MINIMAL}auth:\n  apiKeys:\n    - { name: a, key: b, scopes: [rw] }\n`,
    'g.yaml:7: auth.apiKeys[0].scopes[0]: Must be one of',
  ],
  [`${MINIMAL}auth:\n  jwt: { issuer: "https://a" }\n`, 'g.yaml:6: auth.jwt.audience: Is required.'],
  [`${MINIMAL}auth: { apiKeys: [] }\n`, 'g.yaml:5: auth: Names no key'],
  [`${MINIMAL}listen: { host: 0.0.0.0 }\n`, 'g.yaml:5: listen.host: Listening on 0.0.0.0 would let'],
  [`${MINIMAL}cors: { origins: ["*"] }\n`, '"*" without authentication'],
  [`${MINIMAL}cors: { origins: ["https://a.example/app"] }\n`, 'cors.origins[0]: Must be an origin'],
  [
    route(['route: POST /streams', 'call: m']),
    'g.yaml:6: upstreams.tv.routes[0].route: Clashes with POST /streams',
  ],
  [route(['route: GET /rpc/all', 'call: m']), "Clashes with the gateway's own routes"],
  [route(['route: GET /a/{id}', 'call: m']), '{id} needs a parameter'],
  [route(['route: FETCH /a', 'call: m']), 'Must be a verb'],
  [
    route(['route: POST /a', 'call: m', 'cacheMs: 5']),
    'g.yaml:8: upstreams.tv.routes[0].cacheMs: Is for GET routes only.',
  ],
  [
    route(['route: GET /a', 'call: m', 'params: [{ name: n, type: int, minimum: 1, default: 0 }]']),
    'params[0].default: Must be >= 1.',
  ],
  [
    route(['route: GET /a', 'call: m', 'params: [{ name: n, type: long }]']),
    'params[0].type: Must be one of',
  ],
  [
    route(['route: GET /a', 'call: m', 'params: [{ name: n, pattern: "(" }]']),
    'params[0]: The schema is invalid',
  ],
  [
    route(['route: GET /a', 'call: m', 'result: { items: { typ: int } }']),
    'result.items.typ: Is not a known key. Did you mean "type"?',
  ],
  [MINIMAL.replace(' 1', '\u00a01'), 'g.yaml:1: Invalid YAML: The line holds a no-break space'],
  ['', 'g.yaml:1: The file must hold a mapping'],
  [Buffer.from(`${MINIMAL}    user: jörg\n`, 'latin1'), 'g.yaml:5: The text is neither UTF-8 nor UTF-16'],
])('mistake %# is named with its place', async (content, message) => {
  expect(await mistakesIn(content)).toContain(message);
});

test('a mistake in the environment names its variable', async () => {
  expect(await mistakesIn(undefined)).toContain('Set NMM_URL');
  expect(await mistakesIn(undefined, { NMM_USER: 'u' })).toBe('NMM_URL: Is required.');
  expect(await mistakesIn(MINIMAL, { NMM_TIMEOUT_MS: '10s', NMM_TLS_LEGACY: 'maybe' })).toMatch(
    /^NMM_TLS_LEGACY: .*\nNMM_TIMEOUT_MS: /,
  );
  expect(await mistakesIn(MINIMAL, { NMM_PASSWORD: 'a', NMM_PASSWORD_FILE: 'b' })).toContain('only one of');
});

test.each(['"hush', '*hush', '!hush', '@hush', '|hush', '"\\Uhushhush"', 'a: hush', '{hush', '[a] hush'])(
  'the error for the password %s does not quote it',
  async (written) => {
    expect(await mistakesIn(`${MINIMAL}    password: ${written}\n`)).not.toContain('hush');
  },
);

test('a config in format version 1 opens whole', async () => {
  const env = { TV_PASSWORD: 'a', PORTAL_KEY: 'portal-key-for-a-test' };
  const file = projectPath('test/support/config-v1.yaml');
  const config = await withGateway(
    { file, env },
    async (client) => (await client.get('/admin/config', { 'x-api-key': env.PORTAL_KEY })).body.config,
  );
  expect(config.upstreams.tv1).toMatchObject({
    timeoutMs: 5000,
    expose: { deny: ['*reboot*'] },
    tls: { legacy: true },
  });
  expect(config.upstreams.tv1.routes.map((each) => each.route)).toEqual([
    'POST /streams',
    'GET /streams/{id}',
  ]);
});

test.each([
  ['{ name: n, type: int, min: 1 }', 'Did you mean "minimum"?'],
  ['{ name: n, type: int, required: false }', '"optional"'],
  ['{ name: n, type: string, minimum: 3 }', '"minimum" has no effect on the type string'],
  ['{ name: n, type: array, items: { type: int, maxLength: 3 } }', '"maxLength" has no effect'],
  ['{ name: n, type: string, format: ip }', 'unknown format "ip".'],
])('the parameter %s is explained', async (param, cause) => {
  expect(await mistakesIn(route(['route: GET /a', 'call: a', `params: [${param}]`]))).toContain(cause);
});

test('a pin that is left over is named when the url is plain http', async () => {
  expect(await mistakesIn(MINIMAL, { NMM_TLS_FINGERPRINT: 'AB'.repeat(32) })).toMatch(
    /^NMM_TLS_FINGERPRINT: .*plain http/,
  );
});
