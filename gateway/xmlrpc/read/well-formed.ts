import { DecodeError, excerpt, malformed, tooDeep } from '../errors.js';

const SPACE = '[ \\t\\r\\n]';
const NAME = '[A-Za-z_\\xC0-\\u1FFF\\u3001-\\uD7FF][\\w.:\\xB7\\xC0-\\u1FFF\\u3001-\\uD7FF-]*';
const ATTRIBUTES = `(?:${SPACE}+${NAME}${SPACE}*=${SPACE}*(?:"[^"<]*"|'[^'<]*')){0,32}`;
const TAG = new RegExp(`<(?:/(${NAME})${SPACE}*|(${NAME})${ATTRIBUTES}${SPACE}*(/?))>`, 'y');
const REST_OF_TAG = new RegExp(`^${ATTRIBUTES}${SPACE}*/?$`);
const PREFIX = new RegExp(`^${NAME}:`);

const SECTIONS = [
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '?>'],
] as const;

/** Whether a text is valid between the name of an opening tag and its `>`: attributes, and an optional slash. */
export function isRestOfTag(text: string): boolean {
  return REST_OF_TAG.test(text);
}

/** Returns a tag name without its namespace prefix. Servers choose prefixes freely, and often do not declare them. */
export function localName(tag: string): string {
  return tag.replace(PREFIX, '');
}

/**
 * Converts a limit on the nesting of values to a limit on the nesting of XML elements. Each level of array or struct
 * takes three elements, and the envelope and the innermost scalar take a few more.
 */
export function elementDepthFor(maxDepth: number): number {
  return 3 * maxDepth + 8;
}

/**
 * Throws a DecodeError unless the tags of a document are valid, paired and within the depth limit. The check is needed
 * because fast-xml-parser accepts any closing tag for any element.
 */
export function assertWellFormed(xml: string, maxDepth: number): void {
  const open: string[] = [];
  let at = 0;
  do {
    at = xml.indexOf('<', at);
    if (at === -1) throw new DecodeError('truncated', `it is truncated: <${open.at(-1)}> is never closed`);
    TAG.lastIndex = at;
    const tag = TAG.exec(xml);
    if (!tag) {
      at = skipSection(xml, at);
      continue;
    }
    const [, closing, opening, selfClosing] = tag;
    if (opening && !selfClosing) open.push(opening);
    if (open.length > elementDepthFor(maxDepth)) throw tooDeep(maxDepth);
    const expected = closing && open.pop();
    if (closing !== expected) {
      throw malformed(
        `its tags are mismatched: ${excerpt(`</${closing}>`)} closes ${excerpt(`<${expected}>`)}`,
      );
    }
    at = TAG.lastIndex;
  } while (open.length > 0);
  if (at < xml.length) throw malformed('more XML-RPC follows the end of the document');
}

function skipSection(xml: string, at: number): number {
  const section = SECTIONS.find(([opener]) => xml.startsWith(opener, at));
  if (!section) {
    if (xml.startsWith('<!DOCTYPE', at))
      throw new DecodeError('doctype', 'it has a DOCTYPE, which is refused');
    throw malformed(`it has a broken tag at character ${at}`);
  }
  const [opener, closer] = section;
  const end = xml.indexOf(closer, at + opener.length);
  if (end === -1) throw new DecodeError('truncated', `it is truncated: "${opener}" is never closed`);
  return end + closer.length;
}
