import { createRequire } from 'node:module';
import type * as FastXmlParser from 'fast-xml-parser';
import { excerpt, malformed } from '../errors.js';
import { isBlank, unescapeText } from '../text.js';
import { elementDepthFor, localName } from './well-formed.js';

/** An XML element, with its tag name (without a namespace prefix) and its content as fast-xml-parser returns it. */
export interface Element {
  tag: string;
  content: ParsedNode[];
}

/** A node in fast-xml-parser's ordered output. It has one key, which is `#text`, `#cdata`, `#comment` or a tag name. */
interface ParsedNode {
  [key: string]: string | ParsedNode[];
}

const load = createRequire(import.meta.url);

/**
 * Parses a well-formed document, and returns a synthetic element that contains its root. Every parser default that
 * would alter text is turned off.
 */
export function parseElements(xml: string, maxDepth: number): Element {
  // The parser is loaded on first use, because most replies are handled by the fast reader.
  const { XMLParser } = load('fast-xml-parser') as typeof FastXmlParser;
  const parser = new XMLParser({
    preserveOrder: true,
    trimValues: false,
    parseTagValue: false,
    processEntities: false,
    cdataPropName: '#cdata',
    commentPropName: '#comment',
    jPath: false,
    maxNestedTags: elementDepthFor(maxDepth),
  });
  try {
    return { tag: 'document', content: parser.parse(protectText(xml)) as ParsedNode[] };
  } catch (error) {
    throw malformed(`the XML parser refused it (${excerpt((error as Error).message)})`);
  }
}

/**
 * Prepares a document for the parser. XML parsers turn a raw carriage return into a line feed, but servers do not
 * escape those in their data, so they are replaced by character references. Processing instructions are removed,
 * because the parser fails on quotes inside them.
 */
function protectText(xml: string): string {
  if (!xml.includes('\r') && !xml.includes('<?')) return xml;
  const token = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<(?:[^>"']|"[^"]*"|'[^']*')*>|\r/g;
  return xml.replace(token, (text) => {
    if (text === '\r') return '&#13;';
    if (text.startsWith('<?')) return '';
    return text.startsWith('<![') ? text.replaceAll('\r', ']]>&#13;<![CDATA[') : text;
  });
}

/** Returns an element's text, unescaped and joined, and its child elements. Comments are dropped. */
export function splitContent({ content }: Element): { text: string; children: Element[] } {
  let text = '';
  const children: Element[] = [];
  for (const node of content) {
    for (const [tag, inner] of Object.entries(node)) {
      if (typeof inner === 'string') text += unescapeText(inner);
      else if (tag === '#cdata') text += (inner[0]?.['#text'] ?? '') as string;
      else if (tag !== '#comment') children.push({ tag: localName(tag), content: inner });
    }
  }
  return { text, children };
}

/** Returns the children of an element. Throws if it also contains text other than white space. */
export function childrenOf(element: Element): Element[] {
  const { text, children } = splitContent(element);
  if (!isBlank(text)) throw malformed(`<${element.tag}> holds stray text`);
  return children;
}

/** Returns the child of an element. Throws unless there is exactly one. */
export function onlyChildOf(element: Element): Element {
  const [child, extra] = childrenOf(element);
  if (!child || extra) throw malformed(`<${element.tag}> must hold exactly one element`);
  return child;
}

/** Returns the text of an element. Throws if it contains elements. */
export function textOf(element: Element): string {
  const { text, children } = splitContent(element);
  if (children.length > 0) throw malformed(`${excerpt(element.tag)} holds elements where text belongs`);
  return text;
}
