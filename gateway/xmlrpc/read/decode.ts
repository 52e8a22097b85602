import { type CharsetOptions, extractDocument } from './document.js';
import { tooBigForHeap } from '../errors.js';
import { readGeneralCall, readGeneralReply } from './general-reader.js';
import { HeapEstimate } from './heap-estimate.js';
import { readPlainReply } from './plain-reader.js';
import type { RpcCall, RpcReply } from '../values.js';
import { assertWellFormed } from './well-formed.js';

export interface DecodeOptions extends CharsetOptions {
  /** How deep arrays and structs may nest. */
  maxDepth?: number;
}

const DEFAULT_DEPTH = 64;

// What fast-xml-parser's tree can take for each byte of a document.
export const GENERAL_BYTES_PER_BYTE = 60;
// What is left of that once the tree has been turned into values.
const VALUE_BYTES_PER_BYTE = 4;

/** Gives the whole result or fault, or throws a DecodeError. */
export function decodeReply(body: Buffer, options: DecodeOptions = {}): RpcReply {
  return decodeAndMeasure(body, options).reply;
}

/** Also gives an estimate of what the reply's values and their JSON take on the heap. */
export function decodeAndMeasure(
  body: Buffer,
  options: DecodeOptions,
): { reply: RpcReply; heapBytes: number } {
  const { maxDepth = DEFAULT_DEPTH, maxHeapBytes = Infinity } = options;
  const document = extractDocument(body, 'methodResponse', options);
  const heap = new HeapEstimate(document, maxHeapBytes);
  const plain = readPlainReply(document, maxDepth, heap);
  if (plain) return { reply: plain, heapBytes: heap.bytes };
  if (document.length * GENERAL_BYTES_PER_BYTE > maxHeapBytes) throw tooBigForHeap();
  const xml = document.toString();
  assertWellFormed(xml, maxDepth);
  return { reply: readGeneralReply(xml, maxDepth), heapBytes: VALUE_BYTES_PER_BYTE * document.length };
}

export function decodeCall(body: Buffer, options: DecodeOptions = {}): RpcCall {
  const { maxDepth = DEFAULT_DEPTH } = options;
  const xml = extractDocument(body, 'methodCall', options).toString();
  assertWellFormed(xml, maxDepth);
  return readGeneralCall(xml, maxDepth);
}
