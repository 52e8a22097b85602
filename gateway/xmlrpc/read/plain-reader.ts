import type { HeapEstimate } from './heap-estimate.js';
import { NOT_PLAIN, type XmlToken, token } from './cursor.js';
import { tooDeep } from '../errors.js';
import { isScalarTag, readScalar } from './scalar-types.js';
import { Scanner } from './scanner.js';
import { addMember } from '../structs.js';
import type { RpcReply, RpcStruct, RpcValue } from '../values.js';

const ROOT = token('methodResponse');
const PARAMS = token('params');
const PARAM = token('param');
const VALUE = token('value');
const MEMBER = token('member');
const NAME = token('name');
const STRUCT = token('struct');
const ARRAY = token('array');
const DATA = token('data');

// The approximate heap size of a value and of an array or struct, including their JSON form but not their text. An
// empty struct takes ten times the size of its XML.
const VALUE_BYTES = 24;
const CONTAINER_BYTES = 256;

/**
 * The fast reader. It reads a result in one pass over the bytes, if its elements nest as the specification says.
 * Returns undefined for anything else (faults, missing wrappers, processing instructions, broken markup), which is left
 * to the general reader.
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

function enter(scanner: Scanner, tag: XmlToken): void {
  if (!scanner.open(tag) || scanner.isEmpty) throw NOT_PLAIN;
}

// Each function below starts after the opening tag of its element, and consumes the closing tag.

function readValue(scanner: Scanner, depth: number, maxDepth: number): RpcValue {
  scanner.heap.add(VALUE_BYTES);
  const tag = scanner.isEmpty ? undefined : scanner.openAny();
  if (tag === undefined) return scanner.readText(VALUE);
  const value = readTyped(scanner, tag, depth, maxDepth);
  scanner.close(VALUE);
  return value;
}

function readTyped(scanner: Scanner, tag: XmlToken, depth: number, maxDepth: number): RpcValue {
  if (tag.text === 'base64') scanner.compactBase64();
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
