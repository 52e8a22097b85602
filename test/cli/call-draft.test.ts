import { chmodSync, existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { call } from '../../gateway/cli/call/call.js';
import { encodeReply } from '../../gateway/index.js';
import { rpcValue, SEED } from '../support/arbitraries.js';
import { runCommand } from '../support/commands.js';
import { scratchFolder } from '../support/files.js';
import { QUIET, runGateway } from '../support/gateway.js';
import { callsTo, fault, introspectable, raw, startPeer } from '../support/peer.js';
import { runCli } from '../support/processes.js';

const LOGIN = { NMM_USER: 'admin', NMM_PASSWORD: 'hunter22' };

async function setUp(method = {}, variables = {}) {
  const peer = await startPeer(introspectable({ m: method }));
  const folder = scratchFolder();
  const out = join(folder.path, 'profile.yaml');
  // The profile is named before it exists, as in a config that was written first.
  const env = { NMM_URL: peer.url, NMM_PROFILE: out, ...variables };
  return {
    peer,
    folder,
    out,
    env,
    draft: (route, args = [], more = {}) =>
      runCommand(() => call('m', args, { draft: route, out, ...more }), env),
    text: () => readFileSync(out, 'utf8'),
    serve: () => runGateway({ upstreams: { tv: QUIET } }, env),
  };
}

test('the command drafts a typed route with hints, and applies none of them', async () => {
  const items = [
    { item_id: 1, Status: 2, added: 1_700_000_000, size: '12', owner: false },
    { item_id: 2, Status: 0, added: 0, size: '7', owner: 'ann', note: 'new' },
  ];
  const { env, text, serve } = await setUp({
    help: 'Lists the items.\n@param int max_count How many.',
    run: () => ({ item_list: items }),
  });
  const args = ['call', 'm', '20', '--draft', 'GET /items'];
  expect(await runCli([...args, '--out', env.NMM_PROFILE], env)).toMatchObject({ status: 0 });
  expect(text()).toBe(`version: 1
routes:
  - route: GET /items
    call: m
    summary: Lists the items
    params: [{ name: maxCount, type: int, default: 20, description: How many. }]
    result:
      pick: /item_list
      type: array
      items:
        type: struct
        required: [itemId, status, added, size, owner]
        properties:
          itemId: { wireName: item_id, type: int }
          status: { wireName: Status, type: int } # If this is a code, name every one: type: string, values: { name1: 2, name2: 0 }
          added: { type: int } # If these are seconds since 1970: type: dateTime, wireType: int, nullIf: 0
          size: { type: string } # If this is a number: type: int, wireType: string
          owner: { type: [boolean, string] } # If false means none: nullIf: false
          note: { type: string }
`);
  expect((await runCli(args, env)).stdout).toBe(text());
  const { body } = await (await serve()).get('/items');
  expect(body[0]).toEqual({ itemId: 1, status: 2, added: 1_700_000_000, size: '12', owner: false });
});

/** Undoes a draft's `pick` and `wireName`, to give the reply as /rpc shows it with ?typed=true. */
function unshape(json, schema) {
  if (typeof schema !== 'object') return json;
  const unescape = (text) => text.replaceAll('$${', () => '${');
  const tag = (members) =>
    Object.keys(members).some((name) => name[0] === '$') ? { $struct: members } : members;
  let value = json;
  if (Array.isArray(json)) value = json.map((item) => unshape(item, schema.items));
  else if (json && typeof json === 'object' && !/^\$(?!struct)/.test(Object.keys(json)[0] ?? '')) {
    const members = Object.entries(json.$struct ?? json).map(([name, member]) => {
      const inner = schema.additionalProperties ?? schema.properties[name];
      return [unescape(inner.wireName ?? name), unshape(member, inner)];
    });
    value = tag(Object.fromEntries(members));
  }
  const steps = unescape(schema.pick ?? '')
    .split('/')
    .slice(1);
  return steps.reduceRight(
    (inner, step) => tag({ [step.replaceAll('~1', '/').replaceAll('~0', '~')]: inner }),
    value,
  );
}

test('a route that is drafted from any reply serves that reply, with nothing lost', async () => {
  const name = fc.constantFrom(
    'a_b',
    'aB',
    'A-B',
    'aB2',
    'ID',
    '7',
    '${X}',
    '<<',
    'a/b~',
    'null',
    '# x',
    'params',
  );
  const record = fc.array(fc.tuple(name, rpcValue), { maxLength: 4 }).map((members) => new Map(members));
  const replies = fc.sample(fc.oneof(rpcValue, record, fc.array(record, { maxLength: 4 })), {
    seed: SEED,
    numRuns: 100,
  });
  const { peer, env } = await setUp({ run: ({ params }) => raw(encodeReply({ value: replies[params[0]] })) });
  const drafts = [];
  for (const index of replies.keys()) {
    const draft = () => call('m', [`${index}`], { draft: `GET /r${index}` });
    const { output, failure } = await runCommand(draft, { NMM_URL: peer.url });
    expect(failure).toBeUndefined();
    drafts.push(output);
  }
  const text = `routes:\n${drafts.map((draft) => draft.replace('version: 1\nroutes:\n', '')).join('')}`;
  const profile = scratchFolder().write('profile.yaml', text);
  const gateway = await runGateway({ upstreams: { tv: QUIET } }, { ...env, NMM_PROFILE: profile });
  expect(gateway.logs.filter(({ msg }) => msg.includes('profile.yaml:'))).toEqual([]);
  for (const [index, draft] of drafts.entries()) {
    const served = await gateway.get(`/r${index}?typed=true`);
    expect(served.status, draft + served.text).toBe(200);
    const { result } = (await gateway.post('/rpc/m?typed=true', { params: [index] })).body;
    expect(JSON.parse(JSON.stringify(unshape(served.body, parse(draft).routes[0].result))), draft).toEqual(
      result,
    );
  }
}, 60_000);

test.each([
  ['GET /posts/{id}', ['0', 'admin', 'hunter22', '12', '["title"]'], '/posts/12'],
  ['GET /parties/{id}', ['[7]', '["name", "${X}"]', 'null', '{}'], '/parties/7'],
  [
    'GET /rooms/{room}',
    ['{"user": "@user", "password": "@password", "admin": true}', '{"host": 1, "room": "a"}'],
    '/rooms/a',
  ],
  ['GET /users/{name}', ['admin'], '/users/admin'],
  ['GET /b', ['{"auth": {"code": "k-123"}}'], '/b?code=k-123'],
  ['GET /a', ['token:hunter22', '{"$double": 2}', '{"typed": true}'], '/a?arg1=token:hunter22'],
  [
    'POST /a',
    ['[{"first_name": "Ada"}]', '{"api_key": "k-123"}'],
    '/a',
    { arg1: [{ firstName: 'Ada' }], apiKey: 'k-123' },
  ],
])('%s from %j makes the same call, and holds no secret', async (route, args, path, body?) => {
  const { peer, draft, text, serve } = await setUp({}, LOGIN);
  expect((await draft(route, args)).failure).toBeUndefined();
  expect(text()).not.toMatch(/hunter22|k-123/);
  expect((await (await serve()).send(route.split(' ')[0], path, body)).status).toBe(200);
  const [typed, served] = callsTo(peer, 'm');
  expect(served.xml).toBe(typed.xml);
  expect(typed.xml).not.toContain('@');
});

test('on a device whose user and password are equal, that word alone stays ordinary data', async () => {
  const { draft, text } = await setUp({}, { NMM_USER: 'admin', NMM_PASSWORD: 'admin' });
  await draft('POST /a', ['{"author": "admin"}']);
  await draft('POST /b', ['admin', 'admin', 'admin']);
  await draft('POST /c', ['@user', '@password', 'admin']);
  const sources = parse(text()).routes.map(({ params }) => params.map(({ from }) => from));
  expect(sources).toEqual([[undefined], ['user', 'password', undefined], ['user', 'password', undefined]]);
});

test('a draft warns when it copies text into the profile', async () => {
  const { draft } = await setUp({}, LOGIN);
  expect((await draft('GET /a', ['["title"]'])).output).toContain('If any of it is secret');
  expect((await draft('GET /b', ['["@user", "@password", 1]'])).output).not.toContain('secret');
});

test('a second @ sends a word for the login as text, in the call and in its draft', async () => {
  const { peer, draft, serve } = await setUp({}, LOGIN);
  await draft('GET /a', ['["@@password", "@@other"]']);
  await (await serve()).get('/a');
  const sent = [['@password', '@@other']];
  expect(callsTo(peer, 'm').map(({ params }) => params)).toEqual([sent, sent]);
});

test("a member's name keeps its combining marks", async () => {
  const { draft, serve } = await setUp({ run: () => ({ 'Cafe\u0301_name': 1, नाम: 2 }) });
  await draft('GET /a');
  expect((await (await serve()).get('/a')).body).toEqual({ 'cafe\u0301Name': 1, नाम: 2 });
});

test('a list of one record for a placeholder gets a hint, and stays a list', async () => {
  const { draft, text, serve } = await setUp({ run: () => [{ id: 7, name: 'Ada' }] });
  await draft('GET /a/{id}', ['[7]']);
  expect(text()).toContain('# If this is always one item: pick: /0');
  expect((await (await serve()).get('/a/7')).body).toEqual([{ id: 7, name: 'Ada' }]);
});

test('a fault about types says what a whole number was sent as, and how to change that', async () => {
  const { draft } = await setUp({ run: ({ params }) => fault(-1, params[0] ? 'type error' : 'No disc.') });
  expect((await draft('PUT /a', ['2.0'])).failure).toContain(
    `It was sent (int). To send a whole number as a double, write '{"$double": 2}'`,
  );
  expect((await draft('PUT /a', ['0'])).failure).toBe('Fault -1. m failed: No disc.');
});

test('the session becomes from: session', async () => {
  const peer = await startPeer(introspectable({ logIn: { run: () => 'session-0001' }, m: {} }));
  const upstreams = { tv: { url: peer.url, login: { call: 'logIn' } } };
  const config = scratchFolder().write('g.yaml', { upstreams });
  const { output } = await runCommand(() => call('m', ['@session'], { config, draft: 'GET /a' }));
  expect(parse(output).routes[0].params).toEqual([{ name: 'session', from: 'session' }]);
  expect(callsTo(peer, 'm')[0].params).toEqual(['session-0001']);
});

const WRITTEN = `# My server.
routes:
- route: GET /a   # The first.
  call: m
  description: >
    Folded
    text.

# About b.
- { route: 'GET /b/{id}', call: m, params: [&id { name: id }] }
- route: DELETE /b/{id}
  call: m
  params: [*id]

# About faults.
faults: []
`;

test('a draft leaves the rest of the file as it is, and replaces a route only with --force', async () => {
  const { folder, out, draft, text } = await setUp();
  folder.write('profile.yaml', WRITTEN);
  chmodSync(out, 0o600);
  const drafted = (route) => `- route: ${route}\n  call: m\n  result: int\n`;
  await draft('GET /c');
  const added = WRITTEN.replace('[*id]\n', `[*id]\n\n${drafted('GET /c')}`);
  expect(text()).toBe(added);
  await draft('GET /a', [], { force: true });
  expect(text()).toBe(added.replace(/- route: GET \/a[^]*text\.\n/, drafted('GET /a')));
  expect(statSync(out).mode & 0o777).toBe(0o600);
});

test('a replaced route keeps its scope, and the command names the settings that are gone', async () => {
  const { folder, draft, text } = await setUp({}, { SCOPE: 'admin' });
  const old =
    'routes:\n  -\n    # A read-only view.\n    route: GET /a\n    call: m\n    scope: ${SCOPE}\n    tags: [a]\n';
  folder.write('profile.yaml', old);
  expect((await draft('GET /a', [], { force: true })).output).toContain('the new one lacks: tags.');
  expect(parse(text()).routes).toEqual([{ route: 'GET /a', call: 'm', result: 'int', scope: '${SCOPE}' }]);
});

test.each([
  '',
  '# Only a comment.',
  'routes: [] # None yet.\r\nfaults: []\r\n',
  'routes:\nfaults: []',
  'version: 1\rfaults: []\r',
])('a route is added to the profile %j', async (written) => {
  const { folder, draft, text, env } = await setUp();
  folder.write('profile.yaml', written);
  // A key without a value is refused when a profile is loaded, but can be drafted into.
  if (written.includes('routes:\n')) env.NMM_PROFILE = 'none';
  await draft('GET /a');
  expect(parse(text().replaceAll('\r', '\n')).routes).toEqual([
    { route: 'GET /a', call: 'm', result: 'int' },
  ]);
  expect(text().includes('#')).toBe(written.includes('#'));
});

test.each([
  ['GET /a', {}, 'has GET /a already. Add --force'],
  ['PUT /b/{name}', {}, 'Write /b/{id}.'],
  ['GET /b/{id}', { force: true }, 'may use an anchor'],
  ['get /c', {}, '--draft: Must be a verb in capitals'],
  ['GET /rpc/c', {}, "Clashes with the gateway's own routes"],
  ['GET /c/{x}/{y}', {}, '{y} needs an argument'],
  [undefined, {}, '--out and --force go with --draft'],
])('the draft %s is refused before the call is made', async (route, options, words) => {
  const { peer, folder, draft, text } = await setUp();
  folder.write('profile.yaml', WRITTEN);
  expect((await draft(route, ['1'], options)).failure).toContain(words);
  expect([callsTo(peer, 'm'), text()]).toEqual([[], WRITTEN]);
});

test('a fault drafts nothing, and leaves the file as it was', async () => {
  const { draft, folder, out, text } = await setUp({
    run: () => fault(-118, 'Error -118.\nThat user exists already.'),
  });
  expect((await draft('POST /a')).failure).toContain('Error -118. That user exists already.');
  expect(existsSync(out)).toBe(false);
  folder.write('profile.yaml', '# Mine.');
  await draft('POST /a');
  expect(text()).toBe('# Mine.');
});

test('without --draft, the words for the login are ordinary text', async () => {
  const { peer, env } = await setUp({}, { ...LOGIN, NMM_PROFILE: 'none' });
  await runCommand(() => call('m', ['@password', '["@user"]', '@@user'], {}), env);
  expect(callsTo(peer, 'm')[0].params).toEqual(['@password', ['@user'], '@@user']);
});
