import { createRequire } from 'node:module';
import type * as FastXmlParser from 'fast-xml-parser';
import { excerpt, malformed } from '../errors.js';
import { isBlank, unescapeText } from '../text.js';
import { elementDepthFor, localName } from './well-formed.js';

export interface Element {
  tag: string;
  content: ParsedNode[];
}

/** fast-xml-parser's ordered form: one key, which is `#text`, `#cdata`, `#comment` or a tag. */
interface ParsedNode {
  [key: string]: string | ParsedNode[];
}

const load = createRequire(import.meta.url);

/** Parses a well-formed document, with every default that would alter text turned off. */
export function parseElements(xml: string, maxDepth: number): Element {
  // Loaded on first use, as plain replies never need it.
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
 * XML parsers turn a raw carriage return into a line feed. Servers write the ones in their data raw,
 * so they become references first. Instructions go too, as the parser trips on quotes inside them.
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

/** The children of an element that may hold no text. */
export function childrenOf(element: Element): Element[] {
  const { text, children } = splitContent(element);
  if (!isBlank(text)) throw malformed(`<${element.tag}> holds stray text`);
  return children;
}

export function onlyChildOf(element: Element): Element {
  const [child, extra] = childrenOf(element);
  if (!child || extra) throw malformed(`<${element.tag}> must hold exactly one element`);
  return child;
}

export function textOf(element: Element): string {
  const { text, children } = splitContent(element);
  if (children.length > 0) throw malformed(`${excerpt(element.tag)} holds elements where text belongs`);
  return text;
}
