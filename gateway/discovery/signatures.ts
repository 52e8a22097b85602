import { TYPE_NAMES } from '../json/value-schema.js';
import { ownMember } from '../support/json.js';
import type { RpcType, RpcValue } from '../xmlrpc/values.js';

/** A type in a signature: an XML-RPC type, or `any` if it is unknown. */
export type SignatureType = RpcType | 'any';

/** The result type and parameter types of one overload of a method. */
export interface Signature {
  result: SignatureType;
  params: SignatureType[];
}

/** What introspection has revealed about one method. */
export interface MethodInfo {
  name: string;
  /** Empty if the server returns no usable signature. */
  signatures: Signature[];
  help: string;
}

const SPELLINGS: Record<string, RpcType | undefined> = {
  ...Object.fromEntries(Object.entries(TYPE_NAMES).map(([name, type]) => [name.toLowerCase(), type])),
  float: 'double',
  str: 'string',
  dict: 'struct',
  list: 'array',
  none: 'nil',
};

const MAX_OVERLOADS = 32;

/** Parses a reply to `system.methodSignature` in any known dialect. Returns an empty list for anything else. */
export function parseSignatures(reply: RpcValue): Signature[] {
  if (!Array.isArray(reply)) return [];
  // Supervisor returns its single signature without the outer list.
  const lists = isWordList(reply) ? [reply] : reply.slice(0, MAX_OVERLOADS).filter(isWordList);
  return lists.flatMap(
    (words) => (words[0]!.includes('(') ? parsePrototype(words) : parseTypeList(words)) ?? [],
  );
}

function isWordList(value: RpcValue): value is string[] {
  return Array.isArray(value) && value.length > 0 && value.every((word) => typeof word === 'string');
}

function parseTypeList(words: string[]): Signature | undefined {
  const [result, ...params] = words.map(parseType);
  // Such as ["undef"] or ["signatures not supported"].
  if (result === 'any' && params.length === 0) return undefined;
  return { result: result!, params: params.length === 1 && words[1] === 'void' ? [] : params };
}

/** Parses the form that ulxmlrpcpp returns, which is a C prototype split at its commas: ["int f(string", "bool)"]. */
function parsePrototype(pieces: string[]): Signature | undefined {
  const match = /^([^(]*)\(([^()]*)\)\s*$/.exec(pieces.join(','));
  if (!match) return undefined;
  const head = match[1]!.trim();
  const list = match[2]!.trim();
  return {
    result: /\s/.test(head) ? parseType(head) : 'any',
    params: list === '' || list === 'void' ? [] : list.split(',').map(parseType),
  };
}

/**
 * Converts a server's name for a type, such as "str" or "ex:i8", to the XML-RPC type. An unknown name becomes `any`.
 */
export function parseType(word: string): SignatureType {
  const name = word.trim().split(/\s/, 1)[0]!.toLowerCase().replace(/^ex:/, '');
  return ownMember(SPELLINGS, name) ?? 'any';
}

/** Formats a signature like a C prototype, such as "int add(int, int)". */
export function formatSignature(method: string, { result, params }: Signature): string {
  return `${result === 'nil' ? 'void' : result} ${method}(${params.join(', ')})`;
}
