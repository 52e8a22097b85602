import { childrenOf, type Element, onlyChildOf, parseElements, splitContent, textOf } from './elements.js';
import { excerpt, malformed, tooDeep } from '../errors.js';
import { isScalarTag, readScalar } from './scalar-types.js';
import { addMember, valueToFault } from '../structs.js';
import type { RpcCall, RpcFault, RpcReply, RpcStruct, RpcValue } from '../values.js';

// The general reader uses fast-xml-parser, and accepts any well-formed variant of XML-RPC that is unambiguous. It is
// the fallback for replies that the fast reader (`plain-reader.ts`) does not handle.

// These elements only group values, and some servers omit or repeat them.
const WRAPPERS = new Set(['params', 'param', 'data']);
const STRUCTURE = new Set([...WRAPPERS, 'fault', 'value', 'array', 'struct', 'member', 'name']);

/** Reads a `methodResponse` document that has passed `assertWellFormed`. Empty `<params>` are read as a null result. */
export function readGeneralReply(xml: string, maxDepth: number): RpcReply {
  // Elements that XML-RPC does not define, such as a server's timing data, are ignored.
  const parts = childrenOf(readRoot(xml, 'methodResponse', maxDepth)).filter(
    ({ tag }) => STRUCTURE.has(tag) || isScalarTag(tag),
  );
  const misplaced = parts.find(({ tag }) => tag !== 'params' && tag !== 'fault');
  if (misplaced) throw malformed(`it has ${excerpt(misplaced.tag)} in place of <params>`);
  if (parts.length === 0) throw malformed('it has neither <params> nor <fault>');

  const [fault, secondFault] = parts.filter(({ tag }) => tag === 'fault');
  const results = parts.filter(({ tag }) => tag === 'params').flatMap((part) => readParams(part, maxDepth));
  if (secondFault) throw malformed('it has two faults');
  if (fault && results.length > 0) throw malformed('it has both a result and a fault');
  if (fault) return { fault: readFault(fault, maxDepth) };
  if (results.length > 1) throw malformed(`it has ${results.length} results, and XML-RPC allows one`);
  return { value: results[0] ?? null };
}

/** Reads a `methodCall` document that has passed `assertWellFormed`. */
export function readGeneralCall(xml: string, maxDepth: number): RpcCall {
  const [name, params, extra] = childrenOf(readRoot(xml, 'methodCall', maxDepth));
  if (name?.tag !== 'methodName' || (params && params.tag !== 'params') || extra)
    throw malformed('<methodCall> must hold <methodName> and <params>');
  return { method: textOf(name).trim(), params: params ? readParams(params, maxDepth) : [] };
}

function readRoot(xml: string, tag: string, maxDepth: number): Element {
  const root = onlyChildOf(parseElements(xml, maxDepth));
  if (root.tag !== tag) throw malformed(`its root is ${excerpt(root.tag)}, not <${tag}>`);
  return root;
}

function readFault(element: Element, maxDepth: number): RpcFault {
  const value = asOne(readValues(unwrap(childrenOf(element)), 0, maxDepth));
  const fault = typeof value === 'string' ? { code: null, string: value } : valueToFault(value);
  if (!fault) throw malformed('it is a fault with neither a faultCode nor a faultString');
  return fault;
}

function readParams(element: Element, maxDepth: number): RpcValue[] {
  return childrenOf(element)
    .map((param) => readValues(unwrap([param]), 0, maxDepth))
    .filter((values) => values.length > 0)
    .map(asOne);
}

function unwrap(elements: Element[]): Element[] {
  return elements.flatMap((element) => (WRAPPERS.has(element.tag) ? unwrap(childrenOf(element)) : [element]));
}

/** Returns the only value, or an array if a server wrote several values where one belongs. */
function asOne(values: RpcValue[]): RpcValue {
  return values.length === 1 ? values[0]! : values;
}

/** Reads each element as a value. It is a `<value>`, or a bare typed element if the server omitted that wrapper. */
function readValues(elements: Element[], depth: number, maxDepth: number): RpcValue[] {
  return elements.flatMap((element) => {
    if (element.tag !== 'value') return [readTyped(element, depth, maxDepth)];
    const { text, children } = splitContent(element);
    return children.length === 0 ? [text] : readValues(childrenOf(element), depth, maxDepth);
  });
}

function readTyped(element: Element, depth: number, maxDepth: number): RpcValue {
  const { tag } = element;
  if (tag !== 'array' && tag !== 'struct') return readScalar(tag, isScalarTag(tag) ? textOf(element) : '');
  if (depth >= maxDepth) throw tooDeep(maxDepth);
  return (tag === 'array' ? readValues : readMembers)(unwrap(childrenOf(element)), depth + 1, maxDepth);
}

function readMembers(elements: Element[], depth: number, maxDepth: number): RpcStruct {
  const struct: RpcStruct = new Map();
  const members = elements.filter(({ tag }) => tag === 'member').map((member) => unwrap(childrenOf(member)));
  const unwrapped = elements.filter(({ tag }) => tag !== 'member');
  for (const parts of [...members, unwrapped]) {
    for (let index = 0; index < parts.length; index += 2) {
      const pair = parts.slice(index, index + 2);
      const name = pair.find(({ tag }) => tag === 'name');
      const value = pair.find(({ tag }) => tag !== 'name');
      if (!name || !value) throw malformed('<member> must hold one <name> and one <value>');
      addMember(struct, textOf(name), asOne(readValues([value], depth, maxDepth)));
    }
  }
  return struct;
}
