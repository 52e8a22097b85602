import { zipSync } from 'fflate';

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
  return {
    'xl/workbook.xml': `<workbook xmlns:r="${RELATIONSHIPS}"><sheets>${each((name, id) => `<sheet name="${name}" sheetId="${id}" r:id="r${id}"/>`)}</sheets></workbook>`,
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
