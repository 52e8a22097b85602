import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  DecodeError,
  decodeReply,
  encodeReply,
  RpcBase64,
  RpcDateTime,
  RpcDouble,
} from '../../../gateway/index.js';
import { rpcValue, SEED } from '../../support/arbitraries.js';
import { projectPath, scratchFolder } from '../../support/files.js';
import { replyXml } from '../../support/peer.js';
import { runProcess } from '../../support/processes.js';
import { bentReply } from './bent-xml.js';

// A date is compared without the separators that we add.
const compact = (date) => date.replace(/[-:]/g, '');

const FROM_PYTHON = {
  array: (items) => items.map(fromPython),
  struct: (members) => new Map(members.map(([name, member]) => [name, fromPython(member)])),
  base64: (text) => new RpcBase64(text),
  dateTime: (text) => (text ? new RpcDateTime(compact(text)) : null),
  plain: (value) => value,
  int: BigInt,
  double: (text) => new RpcDouble(Number(text.replace('inf', 'Infinity'))),
  decimal: (text) => text,
};
const fromPython = ([type, content]) => FROM_PYTHON[type](content);

function comparable(value) {
  if (Array.isArray(value)) return value.map(comparable);
  if (value instanceof Map) return new Map([...value].map(([name, member]) => [name, comparable(member)]));
  if (value instanceof RpcDateTime) return new RpcDateTime(compact(value.text));
  return typeof value === 'number' ? BigInt(value) : value;
}

async function readInPython(replies) {
  const file = scratchFolder().write(
    'replies.json',
    JSON.stringify(replies.map((each) => each.toString('base64'))),
  );
  const script = projectPath('test/interop/servers/read-replies.py');
  const { stdout, stderr, status } = await runProcess('python3', [script, file]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

function expectSame(reply, theirs) {
  const ours = decodeReply(reply);
  if (theirs.value) return expect(comparable(ours.value), `${reply}`).toStrictEqual(fromPython(theirs.value));
  const [code, string] = theirs.fault.map(fromPython);
  expect(comparable(ours.fault.code), `${reply}`).toBe(code);
  const message = String(string ?? '');
  if (message.trim()) expect(ours.fault.string, `${reply}`).toBe(message);
}

test('a bent reply with one meaning is read as CPython reads it', async () => {
  const replies = fc.sample(bentReply, { seed: SEED, numRuns: 2000 });
  const outcomes = await readInPython(replies);
  const read = replies.map((reply, index) => [reply, outcomes[index]]).filter(([, outcome]) => outcome);
  expect(read.length).toBeGreaterThan(1500);
  for (const [reply, outcome] of read) expectSame(reply, outcome);
});

// What docs/reference/values.md lists as refused on purpose, each with a reply that CPython reads.
const struct = (members) => replyXml(`<struct>${members}</struct>`);
const REFUSED = [
  [/holds stray text/, replyXml('lost<int>1</int>')],
  [/holds elements where text belongs/, replyXml('<string>lost<int>1</int></string>')],
  [/is not an XML-RPC type/, replyXml('<array><data><money>1</money></data></array>')],
  [/is not a valid <base64>/, replyXml('<base64>YW-_Jj</base64>')],
  [/is not a valid <double>/, replyXml('<double>1e999</double>')],
  [/is not a valid <nil>/, replyXml('<nil>lost</nil>')],
  [/is not a valid <dateTime/, replyXml('<dateTime.iso8601>soon</dateTime.iso8601>')],
  [/two members/, struct('<name>a</name><value>1</value><name>a</name><value>2</value>')],
  [/must hold one <name> and one <value>/, struct('<member><value>a</value><value>b</value></member>')],
  [/results, and XML-RPC allows one/, replyXml('a</value></param><param><value>b')],
  [/both a result and a fault/, replyXml('a').replace('<params>', '<fault><value>no</value></fault>$&')],
  [/in place of <params>/, replyXml('a').replace('<params>', '<value>lost</value>$&')],
  [/DOCTYPE/, replyXml('a').replace('?>', '?><!DOCTYPE methodResponse>')],
  [/no <methodResponse>/, replyXml('a').replaceAll('methodResponse', 'methodCall')],
];

test('what CPython reads by dropping or guessing is refused with its cause', async () => {
  const replies = REFUSED.map(([, xml]) => Buffer.from(xml));
  expect(await readInPython(replies)).not.toContain(null);
  REFUSED.forEach(([cause], index) => expect(() => decodeReply(replies[index])).toThrow(cause));
});

test('a damaged reply that CPython reads gives the same value, or one of those causes', async () => {
  const insertion = fc.constantFrom(
    '',
    'x',
    ' ',
    '<value/>',
    '<nil/>',
    '<name/>',
    '<data/>',
    '<param/>',
    '<b/>',
  );
  const edits = fc.tuple(rpcValue, fc.nat(), insertion, fc.constantFrom('insert', 'unwrap', 'double'));
  const replies = fc.sample(edits, { seed: SEED, numRuns: 3000 }).map(([value, choice, inserted, edit]) => {
    const xml = encodeReply({ value });
    const elements = [...xml.matchAll(/(?=<([\w.]+)>(.*?)<\/\1>)/gs)].slice(1);
    const { index, 1: tag, 2: inner } = elements[choice % elements.length];
    const whole = `<${tag}>${inner}</${tag}>`;
    const edited = { insert: inserted + whole, unwrap: inner, double: whole + whole }[edit];
    return Buffer.from(xml.slice(0, index) + edited + xml.slice(index + whole.length));
  });
  const outcomes = await readInPython(replies);
  const seen = { same: 0, refused: 0 };
  replies.forEach((reply, index) => {
    if (!outcomes[index]) return;
    try {
      expectSame(reply, outcomes[index]);
      seen.same++;
    } catch (error) {
      if (!(error instanceof DecodeError && REFUSED.some(([cause]) => cause.test(error.message))))
        throw new Error(`${reply}`, { cause: error });
      seen.refused++;
    }
  });
  expect(Math.min(seen.same, seen.refused)).toBeGreaterThan(300);
});
