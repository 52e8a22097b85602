import { damaged, oversized } from './refusals.js';

// The library fills the whole rectangle from A1 to a sheet's farthest cell, and reads an error, or a formula that
// was never worked out, as an empty cell. So it is given each sheet's filled cells alone, counted and marked.

/** Begins the text of a cell that has no value, and says why. XML cannot hold it, so no true text has it. */
export const FLAW = '\uffff';

const MAX_SHEETS = 200;
const MAX_FILLED_CELLS = 250_000;
const MAX_AREA = 3_000_000;
// A row, even an empty one, takes the memory of this many cells.
const ROW_COST = 20;
const MAX_OTHER_ELEMENTS = 200_000;

const PREFIX = String.raw`(?:[\w.-]+:)?`;
const ATTRIBUTE = String.raw`\s+([\w.:-]+)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')`;
const ATTRIBUTES = new RegExp(ATTRIBUTE, 'g');
const MALFORMED = new RegExp(String.raw`<(?!\?xml\s|/?${PREFIX}[\w.-]+(?:${ATTRIBUTE}){0,100}\s*/?>)`);
// The library takes quadratic time over one long text.
const OVERLONG = /(?:^|<)[^<]{250000}/;
const CELL = new RegExp(
  String.raw`<${PREFIX}c(?<attributes>(?:${ATTRIBUTE})*)\s*(?:/>|>(?<content>[^]*?)(?:</${PREFIX}c\s*>|$))`,
  'g',
);
const element = (names: string, flags = ''): RegExp => new RegExp(`<${PREFIX}(?:${names})[\\s/>]`, flags);
const [SHEET_DATA, MISPLACED, FORMULA] = [element('sheetData'), element('c|row|sheetData'), element('f')];
const VALUE = new RegExp(`<${PREFIX}v(?:\\s[^<>]*)?>([^<]+)`);

interface Tally {
  cells: number;
  area: number;
}

/** The parts of a workbook, fit for the library to read within bounds. */
export function checkParts(parts: Map<string, Buffer>): Record<string, Buffer> {
  const tally = { cells: 0, area: 0 };
  // A program that cannot calculate may save 0 for each formula, and ask Excel to work them out.
  const isUncalculated = /fullCalcOnLoad=["'](?:1|true)/.test(
    parts.get('xl/workbook.xml')!.toString('latin1'),
  );
  const checked: Record<string, Buffer> = {};
  let elements = 0;
  for (const [name, bytes] of parts) {
    // Byte for byte, which halves the memory and leaves UTF-8 as it is.
    const xml = bytes.toString('latin1');
    if (OVERLONG.test(xml)) throw oversized('a text is longer than a cell can be');
    if (MALFORMED.test(xml)) throw damaged('its XML is not as a spreadsheet writes it');
    if (SHEET_DATA.test(xml)) {
      checked[name] = Buffer.from(filledCells(xml, tally, isUncalculated), 'latin1');
      continue;
    }
    if (count(xml, element('sheet|Relationship', 'g')) > MAX_SHEETS)
      throw oversized(`it has more than ${MAX_SHEETS} sheets`);
    elements += count(xml, /<[^/]/g);
    if (elements > MAX_OTHER_ELEMENTS) throw oversized('it has too many styles or texts');
    checked[name] = bytes;
  }
  return checked;
}

function count(xml: string, pattern: RegExp): number {
  let found = 0;
  while (pattern.test(xml)) found++;
  return found;
}

function filledCells(xml: string, tally: Tally, isUncalculated: boolean): string {
  if (!/sheetData\s*\/>|<\/[\w.:-]*sheetData/.test(xml)) throw damaged('a sheet is cut off');
  const rows: string[] = [];
  let cells: string[] = [];
  let [lastRow, lastColumn] = [0, 0];
  const endRow = (): unknown => cells.length > 0 && rows.push(['<row>', ...cells, '</row>'].join(''));
  for (const { groups } of xml.matchAll(CELL)) {
    const { attributes, content } = groups!;
    if (!content) continue;
    const { r: address = '', s: style = '', t: type = 'n' } = attributesOf(attributes!);
    const [, letters, digits] = /^([A-Z]{1,3})([1-9]\d{0,6})$/.exec(address) ?? [];
    const row = Number(digits);
    if (!letters || row < lastRow || !/^\d*$/.test(style) || !/^\w+$/.test(type) || MISPLACED.test(content))
      throw damaged('a cell is out of place');
    if (row > lastRow) [, cells] = [endRow(), []];
    lastRow = row;
    lastColumn = Math.max(
      lastColumn,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
    if (tally.area + lastRow * (lastColumn + ROW_COST) > MAX_AREA)
      throw oversized(`a sheet reaches as far as the cell ${address}`);
    if (++tally.cells > MAX_FILLED_CELLS)
      throw oversized(`it has more than ${MAX_FILLED_CELLS} filled cells`);
    const flaw = findFlaw(type, content, isUncalculated);
    cells.push(
      flaw
        ? `<c r="${address}" t="str"><v>_xFFFF_${flaw}</v></c>`
        : `<c r="${address}" s="${style}" t="${type}">${content}</c>`,
    );
  }
  endRow();
  tally.area += lastRow * (lastColumn + ROW_COST);
  return `<worksheet><sheetData>${rows.join('')}</sheetData></worksheet>`;
}

function attributesOf(text: string): Record<string, string | undefined> {
  const attributes: Record<string, string | undefined> = {};
  for (const [, name, double, single] of text.matchAll(ATTRIBUTES))
    if (name!.length === 1) attributes[name!] = double ?? single;
  return attributes;
}

function findFlaw(type: string, content: string, isUncalculated: boolean): string | undefined {
  const value = VALUE.exec(content)?.[1];
  if (type === 'e') return `Holds the error ${/^#[\w/!?]{1,20}$/.exec(value ?? '')?.[0] ?? 'of a formula'}.`;
  const isUnsaved = value === undefined ? type !== 'str' : isUncalculated && value === '0';
  if (!isUnsaved || !FORMULA.test(content)) return undefined;
  return 'Is a formula whose value was not saved. Open the workbook in a spreadsheet, and save it.';
}
