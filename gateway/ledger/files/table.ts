import { typesOf } from '../../json/value-schema.js';
import { type FieldError, MAX_FIELD_ERRORS } from '../../problems/problem.js';
import { pointerTo, setMember } from '../../support/json.js';
import { cellToText, textToValue } from './cells.js';
import { type Column, columnName, type Columns, findMissing, unknownColumn } from './columns.js';
import { spreadDestination } from './destination.js';
import { type FileRows, quoted, type Row, rowsProblem, tooManyRows } from './rows.js';

/** A workbook also has dates, and cells with no value to give. */
export type Cell = string | Date | { flaw: string };

/** Takes the rows below a header, numbered as a spreadsheet does. */
export interface Table {
  /** Gives false for a row that is empty. */
  add(number: number, cells: Cell[]): boolean;
  finish(): FileRows;
}

export const MAX_COLUMNS = 1000;
// Excel's own limit.
const MAX_CELL_CHARACTERS = 32_767;

// What pandas and readr call a column that had no name when they read it.
const UNNAMED = /^(?:Unnamed: \d+(?:\.\d+)?|\.\.\.\d+|)$/;

export function isEmptyCell(cell: Cell): boolean {
  return typeof cell === 'string' && cell.trim() === '';
}

export function createTable(headerRow: number, header: string[], known: Columns): Table {
  const titles = header.map((heading) => heading.trim());
  const columns = readHeader(headerRow, titles, known);
  const headings = new Map(
    columns.flatMap((column, at) => (column ? [[columnName(column), titles[at]!]] : [])),
  );
  // The columns that may be a data frame's index, with the numbers seen in each. After the last name, a cell is
  // more likely to have been pushed there by a stray separator.
  const unnamed = columns
    .slice(0, columns.findLastIndex(Boolean))
    .flatMap((column, at) => (column ? [] : at));
  const counters = new Map(unnamed.slice(0, 4).map((at) => [at, new Set<number>()]));
  const rows: Row[] = [];

  function isCount(cell: Cell, at: number): boolean {
    const seen = counters.get(at);
    if (!seen || typeof cell !== 'string' || !/^\d{1,9}$/.test(cell.trim()) || seen.has(Number(cell)))
      return false;
    seen.add(Number(cell));
    return true;
  }

  return {
    add(number, cells) {
      const row: Row = { place: `Row ${number}`, values: {}, headings, errors: [] };
      const stray = cells.findIndex((cell, at) => !columns[at] && !isEmptyCell(cell) && !isCount(cell, at));
      if (stray !== -1) {
        const detail = `Cell ${stray + 1} is under no heading. Give its column a name, or put quotes around a cell that holds the separator.`;
        row.errors.push({ pointer: '', detail });
      } else if (cells.every((cell, at) => !columns[at] || isEmptyCell(cell))) return false;
      if (rows.push(row) > known.maxRows) throw tooManyRows(known.maxRows);
      readCells(row, cells, columns, known);
      return true;
    },
    finish() {
      const warnings = [...counters].flatMap(([at, seen]) =>
        [...seen].every((count) => count <= seen.size)
          ? []
          : `Column ${at + 1} has no heading, so it was taken for a data frame's index, and passed over.`,
      );
      return { rows, warnings };
    },
  };
}

function readHeader(row: number, titles: string[], known: Columns): (Column | undefined)[] {
  const errors: FieldError[] = [];
  const columns = titles.map((title) => known.find(title));
  columns.forEach((column, at) => {
    const title = titles[at]!;
    const complain = (detail: string): number =>
      errors.push({ pointer: '', detail: `Row ${row}, column ${quoted(title)}: ${detail}` });
    if (errors.length >= MAX_FIELD_ERRORS || column === 'passed over') return;
    if (!column && !UNNAMED.test(title)) complain(unknownColumn(title, known));
    if (column && columns.indexOf(column) < at) complain('Is there twice.');
  });
  for (const name of findMissing(known, columns))
    errors.push({ pointer: '', detail: `Row ${row}: The column "${name}" is missing.` });
  if (errors.length > 0) throw rowsProblem(errors);
  return columns;
}

function readCells(row: Row, cells: Cell[], columns: (Column | undefined)[], known: Columns): void {
  let destination: string | undefined;
  for (const [at, column] of columns.entries()) {
    if (!column || column === 'passed over') continue;
    const cell = textOrFlaw(cells[at] ?? '', column);
    if (typeof cell !== 'string') {
      row.errors.push({ pointer: pointerTo('', columnName(column)), detail: cell.flaw });
      continue;
    }
    const text = cellToText(cell);
    if (column === 'upstream') row.upstream = text;
    else if (column === 'destination') destination = text;
    else if (text !== undefined) setMember(row.values, column.name, textToValue(text, column));
    // An empty cell takes a label off its entry.
    else if (known.labels.has(column.name)) setMember(row.values, column.name, null);
  }
  if (destination) spreadDestination(row, row.headings.get('destination')!, destination, known.playlist!);
}

function textOrFlaw(cell: Cell, column: Column): Exclude<Cell, Date> {
  if (typeof cell === 'string' && cell.length > MAX_CELL_CHARACTERS)
    return { flaw: `Has more than ${MAX_CELL_CHARACTERS} characters.` };
  if (!(cell instanceof Date)) return cell;
  // A workbook's time is a fraction of a day, without a zone.
  const time = new Date(Math.round(cell.getTime() / 1000) * 1000).toJSON() as string | null;
  if (time && typeof column === 'object' && typesOf(column.schema).includes('dateTime'))
    return time.slice(0, -5);
  return { flaw: 'Is a date or a time. Format the cell as text, and type it again.' };
}
