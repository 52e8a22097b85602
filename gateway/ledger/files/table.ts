import { typesOf } from '../../json/value-schema.js';
import type { FieldError } from '../../problems/problem.js';
import { pointerTo, setMember } from '../../support/json.js';
import { unescapeCell, parseCellText } from './cells.js';
import { type FileColumn, columnName, type KnownColumns, findColumn } from './columns.js';
import { expandDestination } from './destination.js';
import { checkHeader, type ParsedHeader, headerProblem } from './header-problem.js';
import { type FileRows, type Row, tooManyRowsProblem } from './rows.js';

/** The content of a cell. CSV has only strings. A workbook also has numbers, dates, and unreadable cells. */
export type Cell = string | number | Date | { error: string };

/** Converts the cells below a header into rows, one row at a time. */
export interface RowCollector {
  /** Adds a row, whose `number` is the one that a spreadsheet shows. Returns false if it is empty and was skipped. */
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

/** Whether a workbook's cell has no usable value, as when its formula failed. */
export function isUnreadableCell(cell: Cell): cell is { error: string } {
  return typeof cell === 'object' && !(cell instanceof Date);
}

/** Formats a cell as text, for a heading or a sample. An unreadable cell becomes "#". */
export function formatCell(cell: Cell): string {
  if (cell instanceof Date) return formatTime(cell) ?? '#';
  return isUnreadableCell(cell) ? '#' : String(cell);
}

/**
 * Creates the collector for the rows below this header. If the header is invalid, the collector only samples a few
 * rows, and then throws the header's problem.
 */
export function createRowCollector(
  headerRow: number,
  headerCells: string[],
  known: KnownColumns,
): RowCollector {
  const titles = headerCells.map((heading) => heading.trim());
  const columns = titles.map((title) => findColumn(known, title));
  const header = { row: headerRow, titles, columns };
  const errors = checkHeader(header, known);
  if (errors.length > 0) return createRejectingCollector(header, errors, known);

  const headings = new Map(
    columns.flatMap((column, at) => (column ? [[columnName(column), titles[at]!]] : [])),
  );
  // A column without a heading may be the row index that a data frame, as in pandas, writes. These track the numbers
  // seen in each such column. After the last heading, a cell is more likely to come from a stray separator.
  const unnamed = columns
    .slice(0, columns.findLastIndex(Boolean))
    .flatMap((column, at) => (column ? [] : at));
  const indexColumns = new Map(unnamed.slice(0, 4).map((at) => [at, new Set<number>()]));
  const rows: Row[] = [];

  function isIndexCell(cell: Cell, at: number): boolean {
    const seen = indexColumns.get(at);
    if (!seen || !/^\d{1,9}$/.test(formatCell(cell).trim()) || seen.has(Number(cell))) return false;
    seen.add(Number(cell));
    return true;
  }

  return {
    add(number, cells) {
      const row: Row = { place: `Row ${number}`, values: {}, headings, errors: [] };
      const stray = cells.findIndex(
        (cell, at) => !columns[at] && !isEmptyCell(cell) && !isIndexCell(cell, at),
      );
      if (stray !== -1) {
        const detail = `Cell ${stray + 1} is under no heading. Give its column a name, or put quotes around a cell that holds the separator.`;
        row.errors.push({ pointer: '', detail });
      } else if (cells.every((cell, at) => !isUsed(columns[at]) || isEmptyCell(cell))) return false;
      rows.push(row);
      if (rows.length > known.maxRows) throw tooManyRowsProblem(known);
      readCells(row, cells, columns, known);
      return true;
    },
    finish() {
      const warnings = [...indexColumns].flatMap(([at, seen]) =>
        [...seen].every((count) => count <= seen.size)
          ? []
          : `Column ${at + 1} has no heading, so it was taken for a data frame's index, and ignored.`,
      );
      return { rows, warnings };
    },
  };
}

/** Collects a few cells from each column, and then throws. The samples help a person to map the headings. */
function createRejectingCollector(
  header: ParsedHeader,
  errors: FieldError[],
  known: KnownColumns,
): RowCollector {
  const samples = header.titles.map((): string[] => []);
  let rowsSeen = 0;
  const finish = (): never => {
    throw headerProblem(header, errors, samples, known);
  };
  return {
    add(_number, cells) {
      for (const [at, texts] of samples.entries()) {
        const text = formatCell(cells[at] ?? '')
          .trim()
          .slice(0, MAX_SAMPLE_CHARACTERS)
          .toWellFormed();
        if (text !== '' && texts.length < SAMPLES_PER_COLUMN) texts.push(text);
      }
      rowsSeen++;
      if (rowsSeen >= SAMPLED_ROWS) finish();
      return true;
    },
    finish,
  };
}

/** Whether a column's cells are read, which means that it is neither unknown nor ignored. */
export function isUsed(column: FileColumn | undefined): column is Exclude<FileColumn, 'ignored'> {
  return column !== undefined && column !== 'ignored';
}

function readCells(row: Row, cells: Cell[], columns: (FileColumn | undefined)[], known: KnownColumns): void {
  let destination: string | undefined;
  for (const [at, column] of columns.entries()) {
    if (!isUsed(column)) continue;
    const cell = cellTextOrError(cells[at] ?? '', column);
    if (typeof cell !== 'string') {
      row.errors.push({ pointer: pointerTo('', columnName(column)), detail: cell.error });
      continue;
    }
    const text = unescapeCell(cell);
    if (column === 'upstream') row.upstream = text;
    else if (column === 'destination') destination = text;
    else if (text !== undefined) setMember(row.values, column.name, parseCellText(text, column));
    // An empty cell removes the label from its entry.
    else if (known.labels.has(column.name)) setMember(row.values, column.name, null);
  }
  if (destination) expandDestination(row, row.headings.get('destination')!, destination, known.playlist!);
}

function cellTextOrError(cell: Cell, column: FileColumn): string | { error: string } {
  const hasType = (type: string): boolean =>
    typeof column === 'object' && typesOf(column.schema).some((each) => each === type);
  if (cell instanceof Date) {
    const time = formatTime(cell);
    if (!hasType('dateTime'))
      return { error: 'Is a date or a time. Format the cell as text, and type it again.' };
    return time ?? { error: 'Is not a valid date.' };
  }
  if (typeof cell === 'number') {
    // A workbook's numbers are doubles, so a larger whole number has lost its last digits.
    if (Math.abs(cell) <= Number.MAX_SAFE_INTEGER || hasType('double')) return String(cell);
    return { error: 'Has more digits than a workbook keeps. Format the cell as text, and type it again.' };
  }
  if (typeof cell === 'string' && cell.length > MAX_CELL_CHARACTERS)
    return { error: `Has more than ${MAX_CELL_CHARACTERS} characters.` };
  return cell;
}

/** A workbook stores a time as a fraction of a day, without a zone, so it is rounded to the second. */
function formatTime(date: Date): string | undefined {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  return Number.isNaN(rounded.getTime()) ? undefined : rounded.toISOString().slice(0, -5);
}
