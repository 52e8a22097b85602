import { type CharsetOptions, extractDocument } from './document.js';
import { DecodeError } from './errors.js';
import { readGeneralCall, readGeneralReply } from './general-reader.js';
import { readPlainReply } from './plain-reader.js';
import type { RpcCall, RpcReply } from './values.js';
import { assertWellFormed } from './well-formed.js';

export interface DecodeOptions extends CharsetOptions {
  /** How deep arrays and structs may nest. */
  maxDepth?: number;
  /** The longest document for the general reader, whose tree is many times the size of the text. */
  maxGeneralLength?: number;
}

const DEFAULT_DEPTH = 64;

/** Gives the whole result or fault, or throws a DecodeError. */
export function decodeReply(body: Buffer, options: DecodeOptions = {}): RpcReply {
  const { maxDepth = DEFAULT_DEPTH, maxGeneralLength = Infinity } = options;
  const xml = extractDocument(body, 'methodResponse', options);
  const plain = readPlainReply(xml, maxDepth);
  if (plain) return plain;
  assertWellFormed(xml, maxDepth);
  if (xml.length > maxGeneralLength) {
    throw new DecodeError('too-large', 'XML of this size and form needs more memory than the process has');
  }
  return readGeneralReply(xml, maxDepth);
}

export function decodeCall(body: Buffer, options: DecodeOptions = {}): RpcCall {
  const { maxDepth = DEFAULT_DEPTH } = options;
  const xml = extractDocument(body, 'methodCall', options);
  assertWellFormed(xml, maxDepth);
  return readGeneralCall(xml, maxDepth);
}
