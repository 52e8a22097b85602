import { type CharsetOptions, extractDocument } from './document.js';
import { tooBigForHeap } from '../errors.js';
import { readGeneralCall, readGeneralReply } from './general-reader.js';
import { readPlainReply } from './plain-reader.js';
import type { RpcCall, RpcReply } from '../values.js';
import { assertWellFormed } from './well-formed.js';

export interface DecodeOptions extends CharsetOptions {
  /** How deep arrays and structs may nest. */
  maxDepth?: number;
}

const DEFAULT_DEPTH = 64;

// What fast-xml-parser's tree can take for each byte of a document.
const GENERAL_BYTES_PER_BYTE = 60;

/** Gives the whole result or fault, or throws a DecodeError. */
export function decodeReply(body: Buffer, options: DecodeOptions = {}): RpcReply {
  const { maxDepth = DEFAULT_DEPTH, maxHeapBytes = Infinity } = options;
  const document = extractDocument(body, 'methodResponse', options);
  const plain = readPlainReply(document, maxDepth, maxHeapBytes);
  if (plain) return plain;
  if (document.length * GENERAL_BYTES_PER_BYTE > maxHeapBytes) throw tooBigForHeap();
  const xml = document.toString();
  assertWellFormed(xml, maxDepth);
  return readGeneralReply(xml, maxDepth);
}

export function decodeCall(body: Buffer, options: DecodeOptions = {}): RpcCall {
  const { maxDepth = DEFAULT_DEPTH } = options;
  const xml = extractDocument(body, 'methodCall', options).toString();
  assertWellFormed(xml, maxDepth);
  return readGeneralCall(xml, maxDepth);
}
