import { type CharsetOptions, extractDocument } from './document.js';
import { tooBigForHeap } from '../errors.js';
import { readGeneralCall, readGeneralReply } from './general-reader.js';
import { HeapEstimate } from './heap-estimate.js';
import { readPlainReply } from './plain-reader.js';
import type { RpcCall, RpcReply } from '../values.js';
import { assertWellFormed } from './well-formed.js';

/**
 * Options of `decodeReply` and `decodeCall`.
 *
 * @example
 * ```ts
 * import type { DecodeOptions } from 'nmm-gateway';
 *
 * const options: DecodeOptions = { maxDepth: 8 };
 * ```
 */
export interface DecodeOptions extends CharsetOptions {
  /** How deep arrays and structs may nest. */
  maxDepth?: number;
}

const DEFAULT_DEPTH = 64;

/** The heap bytes that the general reader can need for each byte of a document, for fast-xml-parser's tree. */
export const GENERAL_BYTES_PER_BYTE = 60;
// The heap bytes that remain in use for each byte of a document once that tree has been converted to values.
const VALUE_BYTES_PER_BYTE = 4;

/**
 * Parses a `methodResponse` document into its result or fault. Throws a `DecodeError` unless all of it can be read.
 *
 * @example
 * ```ts
 * import { decodeReply } from 'nmm-gateway';
 *
 * const xml = '<methodResponse><params><param><value><int>7</int></value></param></params></methodResponse>';
 * console.log(decodeReply(Buffer.from(xml))); // { value: 7 }
 * ```
 */
export function decodeReply(body: Buffer, options: DecodeOptions = {}): RpcReply {
  return decodeAndMeasure(body, options).reply;
}

/**
 * Decodes a reply as `decodeReply` does, and also estimates the heap size of its values and their JSON. It tries the
 * fast reader first, and falls back to the general one.
 */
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

/**
 * Parses a `methodCall` document, as a server does. Throws a `DecodeError` unless all of it can be read.
 *
 * @example
 * ```ts
 * import { decodeCall } from 'nmm-gateway';
 *
 * const xml = '<methodCall><methodName>ping</methodName></methodCall>';
 * console.log(decodeCall(Buffer.from(xml))); // { method: 'ping', params: [] }
 * ```
 */
export function decodeCall(body: Buffer, options: DecodeOptions = {}): RpcCall {
  const { maxDepth = DEFAULT_DEPTH } = options;
  const xml = extractDocument(body, 'methodCall', options).toString();
  assertWellFormed(xml, maxDepth);
  return readGeneralCall(xml, maxDepth);
}
