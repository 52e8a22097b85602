import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { startGateway } from '../../gateway/index.js';
import { scratchFolder } from '../support/files.js';
import { runWithPeer } from '../support/gateway.js';
import { runCli } from '../support/processes.js';

const struct = (properties, more = '') => `params: [{ name: p, ${more} properties: { ${properties} } }]`;

test.each([
  ['result: { pick: "2" }', 'result.pick: Must be a JSON Pointer'],
  ['faults: [{ at: /a~b, equals: 1, status: 404 }]', 'faults[0].at: Must be a JSON Pointer'],
  ['faults: [{ at: /0, not: 1, message: text, status: 404 }]', 'faults[0].message: Must be a JSON Pointer'],
  ['faults: [{ at: /0, status: 404 }]', 'faults[0]: A rule with "at" needs either'],
  ['faults: [{ equals: 1, status: 404 }]', 'faults[0]: A rule on a result needs "at"'],
  ['faults: [{ at: /0, code: 1, status: 404 }]', 'faults[0]: "code" is for faults'],
  ['result: { columns: [{ name: a }, { name: a }] }', 'result.columns[1].name: "a" is declared twice'],
  ['result: { type: int, columns: [{ name: a }] }', 'result.columns: Describes a whole row'],
  ['result: { anyOf: [{ columns: [{ name: a }] }] }', 'result.anyOf[0].columns: Has no effect'],
  ['params: [{ name: p, columns: [{ name: a }] }]', 'params[0].columns: Is for results only'],
  ['params: [{ name: p, wireName: q }]', 'params[0].wireName: Is for the members of a struct'],
  [
    struct('a: {}, b: { wireName: a }'),
    'params[0].properties.b.wireName: Has the same name on the wire as "a"',
  ],
  [struct('a: { type: int, const: x }'), 'params[0].properties.a.const: Must be an integer'],
  [struct('a: {}', 'flatten: true, default: {},'), 'params[0].default: Cannot go with "flatten"'],
  [struct('a: {}', 'flatten: true, required: [b],'), 'params[0].required[0]: Is not one of'],
  ['params: [{ name: p, type: int, flatten: true }]', 'params[0].flatten: Is for a struct'],
  [
    'params: [{ name: a }, { name: p, flatten: true, properties: { a: {} } }]',
    'params[1].properties.a: "a" is declared twice',
  ],
  ['params: [{ name: p, from: password }]', "params[0].from: This route sends the upstream's password"],
  ['params: [{ name: p, from: session, const: x }]', 'params[0].const: Use only one of'],
  ['params: [{ name: p }]; send: []', 'params[0]: "p" is not sent'],
  ['send: [[{ $param: q }]]', 'send[0][0].$param: "q" is not one of'],
  ['send: [{ $parm: q }]', 'send[0]: Write {"$param": …} alone'],
  ['send: [{ $ifGiven: 1 }]', 'send[0].$ifGiven: Holds no'],
  ['send: [{ $int: x }]', 'send[0]: Must be an integer'],
  ['send: [[{ $param: p }, 1]]; params: [{ name: p, optional: true }]', 'send[0][0]: "p" is optional'],
  ['params: [{ name: p, wireType: int }]', 'params[0].wireType: Needs one scalar'],
  ['params: [{ name: p, type: string, wireType: int, default: x }]', 'params[0].default: Must be an integer'],
  ['params: [{ name: p, nullIf: false }]', 'params[0].nullIf: Is for results only'],
  ['params: [{ name: p, in: content }]', 'params[0].in: Is for a parameter of type base64'],
  [
    'params: [{ name: p, from: caller }]; ledger: { path: /l, key: [p] }',
    'params[0].from: A ledger does not keep',
  ],
  ['result: { type: array, others: drop }', 'result.others: Is for a struct'],
  ['result: { type: int, contentType: a/b }', 'result.contentType: Is for a result of type'],
  ['result: { type: [string, null] }', 'result.type[1]: YAML reads an unquoted null as no value. Write nil'],
  ['params: [{ name: p, type: null }]', 'params[0].type: YAML reads an unquoted null'],
  [
    'result: { items: string }',
    "result.items: Must be a schema, not a type's name alone. Write { type: string }.",
  ],
  [
    'result: { items: [int, null] }',
    "result.items: Must be a schema, not a type's name alone. Write { type: [int, nil] }.",
  ],
  ['result: [int, nil]', 'result: Must be one of: int,'],
  [
    'result: { additionalProperties: int }',
    'result.additionalProperties: Must be true, false, or a schema such as',
  ],
  [
    struct('a: int'),
    "params[0].properties.a: Must be a schema, not a type's name alone. Write { type: int }.",
  ],
  ['params: [int]', "params[0]: Must be a schema, not a type's name alone. Write { name: NAME, type: int }."],
  ['result: { type: int, nullable: true }', 'result.nullable: Is not a known key. Add nil to the types'],
  [
    'result: { items: { $ref: "#/a" } }',
    'result.items.$ref: Is not a known key. Mark the schema with a YAML anchor',
  ],
  ['parameters: []', 'parameters: Is not a known key. Write "params"'],
  [struct('a: { required: true }'), 'params[0].properties.a.required: Must list members of a struct, as in'],
  [
    struct('a: { wireName: b }', 'flatten: true, required: [b],'),
    `params[0].required[0]: Is the server's spelling. Write the member's own name, "a".`,
  ],
  [
    'result: { type: int, values: { idle: 0 } }',
    'result.values.idle: Is not of type int. "type" and the keys',
  ],
  ['result: { values: { a: 1, b: 1 } }', 'result.values.b: Has the same value on the wire as "a"'],
  ['result: { values: [a, b] }', "result.values: Must map the API's values"],
  ['result: { values: { a: [1] } }', 'result.values.a: Must be a scalar'],
  ['result: { type: array, values: { a: 1 } }', 'result.values: Is for a value of one type'],
  ['params: [{ name: p, values: { a: 1 }, default: b }]', 'params[0].default: Must be one of ["a"]'],
  [struct('a: { from: session }'), 'params[0].properties.a.from: Needs a "login"'],
  [
    struct('a: { from: session }, b: {}'),
    'params[0]: A struct that has both a member with "from" and fields',
  ],
  ['scope: two words', 'scope: Must be one word'],
])('%s is refused, with its line', async (line, words) => {
  const text = `routes:\n  - route: POST /m\n    call: m\n    ${line.replace('; ', '\n    ')}\n`;
  const file = scratchFolder().write('gateway.yaml', text);
  const env = { NMM_URL: 'http://127.0.0.1:1/RPC2', NMM_PROFILE: 'none' };
  await expect(startGateway({ file, env })).rejects.toThrow(`gateway.yaml:4: routes[0].${words}`);
});

test.each([
  ['{ required: [b], properties: { a: { wireName: b } } }', `required[0]: Is the server's spelling`],
  ['{ properties: { a: { type: int, default: none } } }', 'properties.a.default: Must be an integer'],
])('the result %s fails check, and still loads as in earlier releases', async (result, words) => {
  const { gateway } = await runWithPeer(() => 1, {
    routes: [{ route: 'GET /m', call: 'm', result: parse(result) }],
  });
  const file = scratchFolder().write('gateway.yaml', gateway.config);
  expect(await runCli(['check', '--config', file])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`routes[0].result.${words}`),
  });
});

test('a parameter that no query can express fails check if the route needs it, and is otherwise warned of', async () => {
  const nested = { name: 'p', type: 'array', items: { type: 'array' } };
  const start = (route, param) => runWithPeer(() => 1, { routes: [{ route, call: 'm', params: [param] }] });
  const warningsOf = ({ gateway }) =>
    gateway.logs.flatMap(({ msg }) => (/params\[0\]/.test(msg) ? msg : [])).join();
  const uncallable = await start('GET /m', nested);
  const message = expect.stringContaining('params[0]: "p" cannot be given in a query');
  expect(warningsOf(uncallable)).toEqual(message);
  const file = scratchFolder().write('gateway.yaml', uncallable.gateway.config);
  expect(await runCli(['check', '--config', file])).toMatchObject({ status: 1, stderr: message });
  expect(warningsOf(await start('GET /m', { ...nested, default: [] }))).toContain(
    'cannot be given in a query',
  );
  expect(warningsOf(await start('DELETE /m', nested))).toBe('');
  expect(warningsOf(await start('PUT /m', { name: 'p', properties: { a: {} } }))).toContain(
    'Passes undeclared members on',
  );
});
