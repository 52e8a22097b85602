import type { HeapEstimate } from './heap-estimate.js';
import { NOT_PLAIN, type Word, word } from './cursor.js';
import { tooDeep } from '../errors.js';
import { isScalarTag, readScalar } from './scalar-types.js';
import { Scanner } from './scanner.js';
import { addMember } from '../structs.js';
import type { RpcReply, RpcStruct, RpcValue } from '../values.js';

const ROOT = word('methodResponse');
const PARAMS = word('params');
const PARAM = word('param');
const VALUE = word('value');
const MEMBER = word('member');
const NAME = word('name');
const STRUCT = word('struct');
const ARRAY = word('array');
const DATA = word('data');

// Roughly what these take on the heap, with their JSON form and without their text. An empty struct is ten times its own XML.
const VALUE_BYTES = 24;
const CONTAINER_BYTES = 256;

/**
 * Reads a result in one pass, if its elements nest as the specification says. Gives `undefined` for all else
 * (faults, missing wrappers, instructions, broken markup), which is the general reader's job.
 */
export function readPlainReply(utf8: Buffer, maxDepth: number, heap: HeapEstimate): RpcReply | undefined {
  const scanner = new Scanner(utf8, heap);
  try {
    const value = readResult(scanner, maxDepth);
    return scanner.at === utf8.length ? { value } : undefined;
  } catch (error) {
    if (error === NOT_PLAIN) return undefined;
    throw error;
  }
}

function readResult(scanner: Scanner, maxDepth: number): RpcValue {
  enter(scanner, ROOT);
  enter(scanner, PARAMS);
  enter(scanner, PARAM);
  if (!scanner.open(VALUE)) throw NOT_PLAIN;
  const value = readValue(scanner, 0, maxDepth);
  scanner.close(PARAM);
  scanner.close(PARAMS);
  scanner.close(ROOT);
  return value;
}

function enter(scanner: Scanner, tag: Word): void {
  if (!scanner.open(tag) || scanner.isEmpty) throw NOT_PLAIN;
}

// Each of these begins after the opening tag of its element, and ends after the closing one.

function readValue(scanner: Scanner, depth: number, maxDepth: number): RpcValue {
  scanner.heap.add(VALUE_BYTES);
  const tag = scanner.isEmpty ? undefined : scanner.openAny();
  if (tag === undefined) return scanner.readText(VALUE);
  const value = readTyped(scanner, tag, depth, maxDepth);
  scanner.close(VALUE);
  return value;
}

function readTyped(scanner: Scanner, tag: Word, depth: number, maxDepth: number): RpcValue {
  if (tag.text === 'base64') scanner.closeGaps();
  if (isScalarTag(tag.text)) return readScalar(tag.text, scanner.readText(tag));
  if (tag.text !== 'struct' && tag.text !== 'array') throw NOT_PLAIN;
  if (depth >= maxDepth) throw tooDeep(maxDepth);
  scanner.heap.add(CONTAINER_BYTES);
  return (tag.text === 'struct' ? readStruct : readArray)(scanner, depth + 1, maxDepth);
}

function readStruct(scanner: Scanner, depth: number, maxDepth: number): RpcStruct {
  const struct: RpcStruct = new Map();
  if (scanner.isEmpty) return struct;
  while (scanner.open(MEMBER)) {
    if (scanner.isEmpty || !scanner.open(NAME)) throw NOT_PLAIN;
    const name = scanner.readText(NAME, true);
    if (!scanner.open(VALUE)) throw NOT_PLAIN;
    addMember(struct, name, readValue(scanner, depth, maxDepth));
    scanner.close(MEMBER);
  }
  scanner.close(STRUCT);
  return struct;
}

function readArray(scanner: Scanner, depth: number, maxDepth: number): RpcValue[] {
  const items: RpcValue[] = [];
  if (scanner.isEmpty) return items;
  if (scanner.open(DATA) && !scanner.isEmpty) {
    while (scanner.open(VALUE)) items.push(readValue(scanner, depth, maxDepth));
    scanner.close(DATA);
  }
  scanner.close(ARRAY);
  return items;
}
