import { utils, write } from '@e965/xlsx';
import { zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const PART_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

/** The XML of a sheet's rows. A cell is a value, or `{ xml }` for what follows its address. */
export function rowsXml(rows) {
  const cell = (value) => {
    if (value === null) return '/>';
    if (typeof value === 'object') return value.xml;
    if (typeof value === 'string') return ` t="inlineStr"><is><t>${value}</t></is></c>`;
    return `${typeof value === 'boolean' ? ' t="b"' : ''}><v>${Number(value)}</v></c>`;
  };
  const cells = (row, number) =>
    row.map((value, at) => `<c r="${String.fromCharCode(65 + at)}${number}"${cell(value)}`).join('');
  return rows.map((row, at) => `<row r="${at + 1}">${cells(row, at + 1)}</row>`).join('');
}

/** The parts of a workbook, from the XML of each sheet's rows. Style 1 is a date. */
export function workbookParts(sheets) {
  const each = (write) =>
    Object.keys(sheets)
      .map((name, at) => write(name, at + 1))
      .join('');
  const override = (part, type = part) =>
    `<Override PartName="/xl/${part}.xml" ContentType="${PART_TYPE}.${type}+xml"/>`;
  return {
    '[Content_Types].xml': `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${override('workbook', 'sheet.main')}${override('styles')}${override('sharedStrings')}</Types>`,
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><sheets>${each((name, id) => `<sheet name="${name}" sheetId="${id}" r:id="r${id}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, id) => `<Relationship Id="r${id}" Type="${RELATIONSHIPS}/worksheet" Target="worksheets/${id}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': '<sst><si><t>Shared</t></si></sst>',
    ...Object.fromEntries(
      Object.values(sheets).map((xml, at) => [
        `xl/worksheets/${at + 1}.xml`,
        `<worksheet><sheetData>${xml}</sheetData></worksheet>`,
      ]),
    ),
  };
}

export const zip = (parts, level = 1) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, Buffer.from(text)])), {
      level,
      mtime: '2020-01-01',
    }),
  );

export const WORKBOOK_FORMATS = ['xlsx', 'xls', 'ods'];

/** A workbook of one sheet in any of those formats. The reader's own library writes it, so it suits only smoke tests. */
export function writeWorkbook(rows, format) {
  const book = utils.book_new(utils.aoa_to_sheet(rows), 'TV');
  return write(book, { type: 'buffer', bookType: format, compression: true });
}
