import { childrenOf, type Element, onlyChildOf, parseElements, splitContent, textOf } from './elements.js';
import { excerpt, malformed, tooDeep } from './errors.js';
import { readScalar } from './scalars.js';
import { addMember, valueToFault } from './structs.js';
import type { RpcCall, RpcReply, RpcStruct, RpcValue } from './values.js';

// Reads any well-formed spelling of XML-RPC, through fast-xml-parser.

export function readGeneralReply(xml: string, maxDepth: number): RpcReply {
  const content = onlyChildOf(readRoot(xml, 'methodResponse', maxDepth));
  if (content.tag === 'fault') {
    const value = readValue(onlyChildOf(content), 0, maxDepth);
    const fault = typeof value === 'string' ? { code: null, string: value } : valueToFault(value);
    if (!fault) throw malformed('it is a fault with neither a faultCode nor a faultString');
    return { fault };
  }
  const values = readParams(content, maxDepth);
  if (values.length > 1) throw malformed(`it has ${values.length} results, and XML-RPC allows one`);
  return { value: values[0] ?? null };
}

export function readGeneralCall(xml: string, maxDepth: number): RpcCall {
  const [name, params, extra] = childrenOf(readRoot(xml, 'methodCall', maxDepth));
  if (name?.tag !== 'methodName' || extra)
    throw malformed('<methodCall> must hold <methodName> and <params>');
  return { method: textOf(name).trim(), params: params ? readParams(params, maxDepth) : [] };
}

function readRoot(xml: string, tag: string, maxDepth: number): Element {
  const root = onlyChildOf(parseElements(xml, maxDepth));
  if (root.tag !== tag) throw malformed(`its root is ${excerpt(root.tag)}, not <${tag}>`);
  return root;
}

function readParams(element: Element, maxDepth: number): RpcValue[] {
  if (element.tag !== 'params') throw malformed(`it has ${excerpt(element.tag)} in place of <params>`);
  return childrenOf(element, 'param').map((param) => readValue(onlyChildOf(param), 0, maxDepth));
}

/** Takes a `<value>`, or the typed element itself where a server leaves the wrapper out. */
function readValue(element: Element, depth: number, maxDepth: number): RpcValue {
  let typed = element;
  if (element.tag === 'value') {
    const { text, children } = splitContent(element);
    if (children.length === 0) return text;
    typed = onlyChildOf(element);
  }
  if (typed.tag !== 'array' && typed.tag !== 'struct') return readScalar(typed.tag, textOf(typed));
  if (depth >= maxDepth) throw tooDeep(maxDepth);
  if (typed.tag === 'struct') return readStruct(typed, depth + 1, maxDepth);
  const children = childrenOf(typed);
  const items = children.length === 1 && children[0]?.tag === 'data' ? childrenOf(children[0]) : children;
  return items.map((item) => readValue(item, depth + 1, maxDepth));
}

function readStruct(element: Element, depth: number, maxDepth: number): RpcStruct {
  const struct: RpcStruct = new Map();
  for (const member of childrenOf(element, 'member')) {
    const parts = childrenOf(member);
    const name = parts.find(({ tag }) => tag === 'name');
    const value = parts.find(({ tag }) => tag !== 'name');
    if (!name || !value || parts.length > 2) throw malformed('<member> must hold one <name> and one <value>');
    addMember(struct, textOf(name), readValue(value, depth, maxDepth));
  }
  return struct;
}
