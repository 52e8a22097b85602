import { typesOf } from '../../json/value-schema.js';
import type { FieldError } from '../../problems/problem.js';
import { pointerTo, setMember } from '../../support/json.js';
import { cellToText, textToValue } from './cells.js';
import { type Column, columnName, type Columns, findColumn } from './columns.js';
import { spreadDestination } from './destination.js';
import { checkHeader, type Header, headerProblem } from './header-problem.js';
import { type FileRows, type Row, tooManyRows } from './rows.js';

/** A workbook also has numbers, dates, and cells that cannot be read, each with the reason. */
export type Cell = string | number | Date | { flaw: string };

/** Takes the rows below a header, numbered as a spreadsheet does. */
export interface Table {
  /** Returns false for a row that is empty. */
  add(number: number, cells: Cell[]): boolean;
  finish(): FileRows;
}

export const MAX_COLUMNS = 1000;
// Excel's own limit.
const MAX_CELL_CHARACTERS = 32_767;

const SAMPLED_ROWS = 20;
const SAMPLES_PER_COLUMN = 3;
const MAX_SAMPLE_CHARACTERS = 60;

export function isEmptyCell(cell: Cell): boolean {
  return typeof cell === 'string' && cell.trim() === '';
}

export function isFlawed(cell: Cell): cell is { flaw: string } {
  return typeof cell === 'object' && !(cell instanceof Date);
}

/** A cell as text, for a heading or a sample. */
export function showCell(cell: Cell): string {
  if (cell instanceof Date) return formatTime(cell) ?? '#';
  return isFlawed(cell) ? '#' : String(cell);
}

export function createTable(headerRow: number, headerCells: string[], known: Columns): Table {
  const titles = headerCells.map((heading) => heading.trim());
  const columns = titles.map((title) => findColumn(known, title));
  const header = { row: headerRow, titles, columns };
  const errors = checkHeader(header, known);
  if (errors.length > 0) return createRefusingTable(header, errors, known);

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
    if (!seen || !/^\d{1,9}$/.test(showCell(cell).trim()) || seen.has(Number(cell))) return false;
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
      } else if (cells.every((cell, at) => !isUsed(columns[at]) || isEmptyCell(cell))) return false;
      if (rows.push(row) > known.maxRows) throw tooManyRows(known);
      readCells(row, cells, columns, known);
      return true;
    },
    finish() {
      const warnings = [...counters].flatMap(([at, seen]) =>
        [...seen].every((count) => count <= seen.size)
          ? []
          : `Column ${at + 1} has no heading, so it was taken for a data frame's index, and ignored.`,
      );
      return { rows, warnings };
    },
  };
}

/** Collects a few cells from each column, and then throws. The samples help a person to map the headings. */
function createRefusingTable(header: Header, errors: FieldError[], known: Columns): Table {
  const samples = header.titles.map((): string[] => []);
  let rowsSeen = 0;
  const finish = (): never => {
    throw headerProblem(header, errors, samples, known);
  };
  return {
    add(_number, cells) {
      for (const [at, texts] of samples.entries()) {
        const text = showCell(cells[at] ?? '')
          .trim()
          .slice(0, MAX_SAMPLE_CHARACTERS)
          .toWellFormed();
        if (text !== '' && texts.length < SAMPLES_PER_COLUMN) texts.push(text);
      }
      return ++rowsSeen < SAMPLED_ROWS || finish();
    },
    finish,
  };
}

export function isUsed(column: Column | undefined): column is Exclude<Column, 'ignored'> {
  return column !== undefined && column !== 'ignored';
}

function readCells(row: Row, cells: Cell[], columns: (Column | undefined)[], known: Columns): void {
  let destination: string | undefined;
  for (const [at, column] of columns.entries()) {
    if (!isUsed(column)) continue;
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

function textOrFlaw(cell: Cell, column: Column): string | { flaw: string } {
  const hasType = (type: string): boolean =>
    typeof column === 'object' && typesOf(column.schema).some((each) => each === type);
  if (cell instanceof Date) {
    const time = formatTime(cell);
    if (!hasType('dateTime'))
      return { flaw: 'Is a date or a time. Format the cell as text, and type it again.' };
    return time ?? { flaw: 'Is not a valid date.' };
  }
  if (typeof cell === 'number') {
    // A workbook's numbers are doubles, so a larger whole number has lost its last digits.
    if (Math.abs(cell) <= Number.MAX_SAFE_INTEGER || hasType('double')) return String(cell);
    return { flaw: 'Has more digits than a workbook keeps. Format the cell as text, and type it again.' };
  }
  if (typeof cell === 'string' && cell.length > MAX_CELL_CHARACTERS)
    return { flaw: `Has more than ${MAX_CELL_CHARACTERS} characters.` };
  return cell;
}

/** A workbook stores a time as a fraction of a day, without a zone, so it is rounded to the second. */
function formatTime(date: Date): string | undefined {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  return Number.isNaN(rounded.getTime()) ? undefined : rounded.toISOString().slice(0, -5);
}
