import { zipSync } from 'fflate';
import readExcelFile from 'read-excel-file/universal';
import type { Columns } from '../columns.js';
import { assertHeader, findHeader, type HeaderPlace, MAX_TITLE_ROWS } from '../find-header.js';
import { fileProblem, type FileRows, quoted, rowsProblem } from '../rows.js';
import { type Cell, createTable, isEmptyCell, MAX_COLUMNS } from '../table.js';
import { checkParts, FLAW } from './check-parts.js';
import { damaged, oversized } from './refusals.js';
import { listZip, unpack } from './zip.js';

interface Sheet {
  name: string;
  rows: unknown[][];
  header: HeaderPlace | undefined;
}

// Pictures, comments and the like are never unpacked.
const NEEDED = /^xl\/(?:_rels\/workbook\.xml\.rels|(?!calcChain)(?:worksheets\/)?[^/]+\.xml)$/;
// Any number of cells can share one long text.
const MAX_CHARACTERS = 16_000_000;

let lastRead: Promise<unknown> = Promise.resolve();

/** One at a time, so that the limits on a workbook bound the memory of all. */
export function workbookToRows(
  bytes: Buffer,
  sheetName: string | undefined,
  columns: Columns,
): Promise<FileRows> {
  const read = lastRead.then(async () => {
    const { rows, header } = chooseSheet(await readSheets(bytes, columns), sheetName);
    assertHeader(header, columns);
    const table = createTable(header.index + 1, titlesOf(rows[header.index]!), columns);
    for (let index = header.index + 1; index < rows.length; index++)
      table.add(index + 1, rows[index]!.map(toCell));
    return table.finish();
  });
  // It must not keep the rows.
  lastRead = Promise.allSettled([read]).then(() => undefined);
  return read;
}

async function readSheets(bytes: Buffer, columns: Columns): Promise<Sheet[]> {
  const sheets = await readExcelFile(repack(bytes), { trim: false, parseNumber: numberToText }).catch(() => {
    throw damaged('its sheets cannot be read');
  });
  let characters = 0;
  // A chart on a sheet of its own has no data.
  return sheets.map(({ sheet: name, data: rows = [] }) => {
    for (const row of rows)
      for (const value of row) characters += typeof value === 'string' ? value.length : 1;
    if (characters > MAX_CHARACTERS) throw oversized(`it has more than ${MAX_CHARACTERS} characters`);
    const top = rows
      .slice(0, MAX_TITLE_ROWS)
      .map((row) => [titlesOf(row).filter((title) => !isEmptyCell(title))]);
    return { name, rows, header: findHeader(top, columns) };
  });
}

function repack(bytes: Buffer): ArrayBuffer {
  const entries = listZip(bytes);
  const has = (pattern: RegExp): boolean => entries.some(({ name }) => pattern.test(name));
  if (!has(/^xl\/workbook\.xml$/)) {
    const kind = has(/^content\.xml$/)
      ? 'an OpenDocument file, such as .ods'
      : has(/\.iwa$|^Index\.zip$/)
        ? 'a Numbers file'
        : 'a zip archive, but no .xlsx workbook';
    throw fileProblem(`This is ${kind}. Save it as .xlsx or CSV.`);
  }
  const parts = checkParts(unpack(entries.filter(({ name }) => NEEDED.test(name))));
  return zipSync(parts, { level: 0 }).buffer;
}

function chooseSheet(sheets: Sheet[], name: string | undefined): Sheet {
  const list = (some: Sheet[]): string => some.map((sheet) => quoted(sheet.name)).join(', ');
  // By this pointer, a page knows to ask for the sheet.
  const sheetProblem = (detail: string): Error => rowsProblem([{ pointer: '/sheet', detail }]);
  if (name !== undefined) {
    // Excel too takes two names that differ in case for one.
    const named = sheets.find((sheet) => sheet.name.trim().toLowerCase() === name.trim().toLowerCase());
    if (named) return named;
    throw sheetProblem(`There is no sheet ${quoted(name)}. The sheets are ${list(sheets)}.`);
  }
  const headed = sheets.filter(({ header }) => header);
  const complete = headed.filter(({ header }) => header!.isComplete);
  const candidates = complete.length > 0 ? complete : headed;
  if (candidates.length > 1)
    throw sheetProblem(
      `Several sheets have the header: ${list(candidates)}. Choose one (--sheet, or ?sheet=).`,
    );
  if (sheets.length === 0) throw damaged('it has no sheet');
  return candidates[0] ?? sheets[0]!;
}

/** Excel saves 0.1 with 17 digits. A whole number keeps all that it has. */
function numberToText(saved: string): string {
  return /^-?\d+$/.test(saved) || !Number.isFinite(Number(saved)) ? saved : String(Number(saved));
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return value;
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value !== 'string') return '';
  return value.startsWith(FLAW) ? { flaw: value.slice(1, 200) } : value;
}

function titlesOf(row: unknown[]): string[] {
  return row.slice(0, MAX_COLUMNS).map((value) => {
    const cell = toCell(value);
    return typeof cell === 'string' ? cell : '#';
  });
}
