import { ENTITIES } from '../../../xmlrpc/text.js';
import { damagedWorkbookProblem } from './refusals.js';

// Workarounds for what SheetJS misreads or omits in a workbook's XML. The parts (the files in the archive) are handled
// as Latin-1, byte for byte, which leaves their UTF-8 intact.

/** Rewrites a part of an .xlsx workbook, without changing its meaning, wherever SheetJS would misread it. */
export function normalizeXlsxPart(part: Buffer): Buffer {
  const original = part.toString('latin1');
  const xml = expandLongReferences(original)
    // SheetJS would read a row that is commented out.
    .replace(/(<!\[CDATA\[.*?(?:\]\]>|$))|<!--.*?(?:-->|$)/gs, '$1')
    // SheetJS would return 0 for a formula with no saved value, unless the cell states its default type.
    .replace(
      /(<(?:\w+:)?c)((?:\s+(?!t\s*=)[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*>\s*<(?:\w+:)?f[\s/>])/g,
      '$1 t="n"$2',
    )
    // SheetJS recognises only two spellings of this flag.
    .replace(/(<(?:\w+:)?workbookPr\s[^>]*date1904)\s*=\s*["']\s*(?:1|true|on)\s*["']/i, '$1="1"');
  // SheetJS would read a truncated sheet as an empty one. Given no text at all, it omits the sheet, which is then
  // reported as damaged.
  if (/<(?:\w+:)?sheetData\s*>/.test(xml) && !/<\/(?:\w+:)?sheetData\s*>/.test(xml)) return Buffer.alloc(0);
  return xml === original ? part : Buffer.from(xml, 'latin1');
}

/** Rewrites the content of an .ods workbook wherever SheetJS would misread its cells. */
export function normalizeOdsContent(content: Buffer): Buffer {
  const xml = expandLongReferences(removeDrawings(content.toString('latin1')))
    // Text such as `_x0041_` is an escape sequence in .xlsx only, but SheetJS decodes it here too.
    .replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_');
  return Buffer.from(xml, 'latin1');
}

/** Writes out the character references beyond U+FFFF, such as those of emoji. SheetJS would cut them to 16 bits. */
function expandLongReferences(xml: string): string {
  return xml.replace(/<!\[CDATA\[.*?(?:\]\]>|$)|&#(\d+|x[\da-f]+);/gis, (match, digits: string = '0') => {
    const codePoint = Number(`0${digits}`);
    const isLong = codePoint > 0xffff && codePoint <= 0x10ffff;
    return isLong ? Buffer.from(String.fromCodePoint(codePoint)).toString('latin1') : match;
  });
}

/** Removes shapes and pictures. SheetJS would add the text of a shape to the cell that it is anchored to. */
function removeDrawings(xml: string): string {
  let kept = '';
  let keptUpTo = 0;
  let depth = 0;
  for (const { 0: tag, index } of xml.matchAll(/<\/?draw:[^<>]*>/g)) {
    if (depth === 0) kept += xml.slice(keptUpTo, index);
    if (tag.startsWith('</')) depth--;
    else if (!tag.endsWith('/>')) depth++;
    keptUpTo = index + tag.length;
  }
  if (depth !== 0) throw damagedWorkbookProblem('a drawing is cut off');
  return kept + xml.slice(keptUpTo);
}

/**
 * Decodes the name of an .ods sheet, which SheetJS returns as it stands in the XML. That includes the `_x005F_` that
 * `normalizeOdsContent` has added.
 */
export function decodeOdsName(name: string): string {
  return name.replaceAll('_x005F_', '_').replace(/&\w+;/g, (entity) => ENTITIES.get(entity) ?? entity);
}

/** Whether a sheet is hidden, and which of its rows are. */
export interface SheetVisibility {
  isHidden: boolean;
  isRowHidden: (index: number) => boolean;
}

/** Finds what is hidden in each sheet of an .ods workbook, in order. SheetJS reports that for other formats only. */
export function readOdsVisibility(content: Buffer): SheetVisibility[] {
  const xml = content.toString('latin1');
  // SheetJS would silently omit a truncated sheet, and an older one might be read in its place.
  if (!/<\/\w+:spreadsheet\s*>/.test(xml)) throw damagedWorkbookProblem('a sheet is cut off');
  const hiddenStyles = new Set<string | undefined>();
  const sheets: SheetVisibility[] = [];
  let style: string | undefined;
  let hiddenRanges: [number, number][] = [];
  let row = 0;
  const tags =
    /<\w+:(style|table-properties|table|table-row)((?:\s+[\w:-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*(\/?)>/g;
  for (const [, tag, attributes, selfClosing] of xml.matchAll(tags)) {
    const attribute = (name: string): string | undefined =>
      new RegExp(`:${name}\\s*=\\s*["']([^"']*)`).exec(attributes!)?.[1];
    if (tag === 'style') style = attribute('name');
    else if (tag === 'table-properties' && attribute('display') === 'false') hiddenStyles.add(style);
    // SheetJS does not count a sheet or a row that has no content at all.
    else if (selfClosing) continue;
    else if (tag === 'table') {
      const ranges: [number, number][] = [];
      hiddenRanges = ranges;
      row = 0;
      sheets.push({
        isHidden: hiddenStyles.has(attribute('style-name')),
        isRowHidden: (index) => ranges.some(([first, end]) => index >= first && index < end),
      });
    } else if (tag === 'table-row') {
      const end = row + Number(attribute('number-rows-repeated') ?? 1);
      if ((attribute('visibility') ?? 'visible') !== 'visible') hiddenRanges.push([row, end]);
      row = end;
    }
  }
  return sheets;
}
