import { expect, test } from 'vitest';
import { startGateway } from '../../gateway/index.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { createCertificate, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const MARKER = /hush/i;
const ADMIN = { 'x-api-key': 'hush-key-of-the-admin' };
const TV = { url: 'http://127.0.0.1:1/RPC2', ...QUIET };
const ENV = { A: 'hush-a', B: 'hush-b', N: '7654321', KEY: ADMIN['x-api-key'] };

const mistakesIn = (content, env = ENV) =>
  runGateway({ upstreams: { tv: TV }, ...content }, env).then(
    () => 'accepted',
    (error) => error.message,
  );

const secretRoute = (path) => ({
  route: `POST ${path}`,
  call: 'm',
  summary: 'For ${A}',
  description: 'For ${A}',
  faults: [{ match: '${A}', status: 409, detail: 'Ask ${A}' }],
  params: [
    { name: 'token', const: '${A}' },
    { name: 'pin', type: 'string', writeOnly: true, default: 'hush-written' },
    { name: 'site', type: 'string', default: '${A}', enum: ['open', '${A}'], description: '${B}' },
    { name: 'code', type: 'string', pattern: '^${B}$', example: '${B}', maxLength: '${N}' },
    {
      name: 'login',
      type: 'struct',
      example: { deep: ['${A}'] },
      properties: {
        token: { const: '${A}' },
        note: { type: 'string', example: '${A}', description: 'A public note.' },
        items: { type: 'array', items: { anyOf: [{ const: '${B}' }, { type: 'int' }] } },
      },
      additionalProperties: { default: '${A}' },
    },
  ],
  result: { type: 'struct', properties: { id: { type: 'string', example: '${B}' } } },
});

test('with a marker in every secret setting, no output holds it', async () => {
  const peer = await startPeer(() => ({ id: 'x' }));
  const folder = scratchFolder();
  const profile = folder.write('profile.yaml', {
    expose: { deny: ['${A}'] },
    routes: [secretRoute('/of-profile')],
  });
  const ledgered = {
    route: 'POST /kept',
    call: 'm',
    params: [{ name: 'n', type: 'int' }],
    ledger: { path: '/ledger', key: ['n'], labels: [{ name: 'note', type: 'string', example: '${A}' }] },
  };
  const { cert, key } = await createCertificate({ keyType: 'ec' });
  const config = {
    auth: {
      apiKeys: [
        { name: 'admin', key: '${KEY:?required}', scopes: ['read', 'write', 'rpc', 'admin'] },
        { name: 'written', key: 'hush-written-in-the-file', scopes: ['read'] },
        { name: 'filed', keyFile: folder.write('key', 'hush-from-a-key-file'), scopes: ['read'] },
      ],
      jwt: {
        issuer: 'https://login.example',
        audience: '${A}',
        jwksUri: 'http://me:hush@127.0.0.1:1/k?hush',
      },
    },
    upstreams: {
      tv: { ...TV, url: `${peer.url}?t=\${A}`, user: '${A}', password: '${B}', profile, routes: [ledgered] },
      inUrl: { ...TV, url: 'http://me:hush@127.0.0.1:1/', profile: 'none' },
      token: { ...TV, url: 'http://hush@127.0.0.1:1/', profile: 'none' },
      slash: { ...TV, url: 'http://127.0.0.1:1/hush@127.0.0.1:2/', profile: 'none' },
      headed: {
        ...TV,
        url: 'https://127.0.0.1:1/',
        headers: { 'X-Token': 'hush-written', Cookie: 'a=${A}' },
        login: { call: 'logIn', params: ['hush-written', { deep: ['${B}'] }, 7654321] },
        tls: { certFile: folder.write('cert.pem', cert), keyFile: folder.write('key.pem', key) },
        profile: 'none',
      },
      socket: { ...TV, url: `unix://${folder.path}/absent.sock?hush`, password: 'hush', profile: 'none' },
      scgi: { ...TV, url: 'scgi://me:hush@127.0.0.1:1', profile: 'none' },
      filed: { ...TV, passwordFile: folder.write('password', 'hush'), profile: 'none' },
    },
    routes: [secretRoute('/of-config')],
  };
  const gateway = await runGateway(config, ENV);
  const paths = ['/admin/config', '/openapi.json', '/upstreams', '/metrics'];
  const answers = await Promise.all(paths.map((path) => gateway.get(path, ADMIN)));
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  const token = `${Buffer.from('{"alg":"RS256"}').toString('base64url')}.e30.c2ln`;
  const refused = await gateway.get('/upstreams', { authorization: `Bearer ${token}` });
  const call = (name) => gateway.post(`/upstreams/${name}/rpc/m`, { params: [] }, ADMIN);
  const failures = await Promise.all(['headed', 'socket', 'scgi', 'inUrl'].map(call));
  expect(failures.map(({ status }) => status)).toEqual([502, 502, 502, 502]);
  const checked = await runCli(['check', '--config', gateway.write(config)], ENV);
  expect(checked.status).toBe(0);

  const outputs = JSON.stringify(
    [[...answers, ...failures, refused].map(({ body }) => body), gateway.logs, checked],
    null,
    1,
  );
  expect(outputs.split('\n').filter((line) => /hush|7654321|PRIVATE KEY|secretKeywords/i.test(line))).toEqual(
    [],
  );
  expect(JSON.stringify(answers[1].body)).toContain('A public note.');
  expect(checked.stderr).toContain('routes[0].summary: Is left out');

  // Hidden, they still apply.
  const body = { code: 'hush-b', login: { token: 'hush-a' } };
  expect((await gateway.post('/of-profile', { ...body, code: 'other' }, ADMIN)).status).toBe(422);
  expect((await gateway.post('/of-profile', body, ADMIN)).status).toBe(200);
  expect(peer.calls[0].params.slice(0, 3)).toEqual(['hush-a', 'hush-written', 'hush-a']);
});

test('what is harmless stays visible, though it comes from a variable', async () => {
  const tv = { ...TV, url: 'http://${HOST}:${PORT}/RPC2', timeoutMs: '${N}' };
  const routes = [{ route: 'GET /${PLACE}', call: 'm', summary: '${UNSET:-Written here}' }];
  const upstreams = { tv, hook: { ...TV, url: 'http://${HOST}:1/${A}/RPC2' } };
  const env = { ...ENV, HOST: '127.0.0.1', PORT: '1', PLACE: 'north', NMM_USER: 'me' };
  const { config } = (await (await runGateway({ upstreams, routes }, env)).get('/admin/config')).body;
  expect(config.upstreams.tv).toMatchObject({ url: TV.url, timeoutMs: 7654321, user: 'me' });
  expect(config.upstreams.tv.routes[1]).toMatchObject({ route: 'GET /north', summary: 'Written here' });
  expect(config.upstreams.hook.url).toBe('http://127.0.0.1:1/[redacted]');
});

test('what a profile sets is shown as it applies', async () => {
  const profile = scratchFolder().write('profile.yaml', {
    expose: { allow: ['a.*'], deny: ['a.stop'] },
    dialect: { dates: 'UTC', extensions: 'none' },
    login: { call: 'logIn', params: ['hush'], expiredOn: [{ code: 7 }, { match: '${A}' }] },
  });
  const tv = { ...TV, profile, expose: { deny: [] }, dialect: { dates: 'exact' }, login: { call: 'enter' } };
  const { config } = (await (await runGateway({ upstreams: { tv } }, ENV)).get('/admin/config')).body;
  expect(config.upstreams.tv).toMatchObject({
    expose: { allow: ['a.*'], deny: [] },
    dialect: { dates: 'exact', extensions: 'none' },
    login: { call: 'enter', params: ['[redacted]'], expiredOn: [{ code: 7 }, { match: '[redacted]' }] },
  });
});

const withParam = (param) => ({
  routes: [{ route: 'POST /a', call: 'm', params: [{ name: 'p', ...param }] }],
});
test.each([
  [withParam({ enum: ['${A}'], default: 'other' }), 'params[0].default: '],
  [withParam({ pattern: '${A}(' }), 'The schema is invalid'],
  [withParam({ type: 'string', format: '${A}' }), 'The schema is invalid'],
  [{ upstreams: { tv: { ...TV, passwordFile: '${A}' } } }, '${A}: there is no such file'],
  [{ upstreams: { tv: { url: 'https://me:12/hush@127.0.0.1:1' } } }, '%2F'],
  [{ upstreams: { tv: { url: 'https://me:hush/x@127.0.0.1:1' } } }, '%2F'],
  [{ upstreams: { tv: { url: 'me:/hush@127.0.0.1:1' } } }, '%2F'],
  [{ upstreams: { tv: { url: 'https://me:12?hush@127.0.0.1:1' } } }, '%3F'],
  [{ auth: { jwt: { issuer: 'i', audience: 'a', jwksUri: 'https://me:1/hush@127.0.0.1:1' } } }, '%2F'],
])('mistake %# is explained without the secret', async (content, cause) => {
  const message = await mistakesIn(content);
  expect(message).toContain(cause);
  expect(message).not.toMatch(MARKER);
});

test('a secret in the _FILE twin of its variable is not quoted', async () => {
  expect(await mistakesIn({}, { NMM_PASSWORD_FILE: 'hush' })).toBe(
    'NMM_PASSWORD_FILE: Names no file. For the value itself, use NMM_PASSWORD.',
  );
});

test.each(['key:hush', 'key hush', 'key=hush', 'key: first,hush', 'key:hush: x'])(
  'the unknown key in { %s } is not quoted',
  async (written) => {
    const file = scratchFolder().write(
      'g.yaml',
      `auth:\n  apiKeys:\n    - { name: a, scopes: [read], ${written} }`,
    );
    const { message } = await startGateway({ file, env: { NMM_URL: TV.url } }).catch((error) => error);
    expect(message).toContain('g.yaml:3: auth.apiKeys[0]: Holds text that is not a key with a value.');
    expect(message).not.toMatch(MARKER);
  },
);
