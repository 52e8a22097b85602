import { type Columns, findColumn, findMissing } from './columns.js';
import { fileProblem } from './rows.js';

export const MAX_TITLE_ROWS = 100;

// A title has a few cells at most. More than that above the header is data, as when a sort has moved the header.
const MAX_TITLE_CELLS = 3;

export interface HeaderPlace {
  /** The index of the row, from 0. */
  index: number;
  /** The index of the way of splitting the row that gives the header. */
  reading: number;
  /** The index of a row above it that looks like data, or -1. */
  dataAbove: number;
  /** How many of its headings name a column. */
  knownCount: number;
  /** It has every required column, unlike a sheet of notes that shares a name or two. */
  isComplete: boolean;
}

/** Finds the header row. Each row comes as its filled cells, in every way that it might be split. */
export function findHeader(rows: string[][][], columns: Columns): HeaderPlace | undefined {
  const countKnown = (cells: string[]): number => cells.filter((cell) => findColumn(columns, cell)).length;
  const namesSeveral = (cells: string[]): number => (countKnown(cells) >= 2 ? countKnown(cells) : 0);
  // One name alone may be a title, so it counts only where there is no better row and it is all that is needed.
  const namesEnough = (cells: string[]): number => {
    const column = cells.length === 1 ? findColumn(columns, cells[0]!) : undefined;
    return Number(
      column !== undefined && column !== 'ignored' && findMissing(columns, [column]).length === 0,
    );
  };
  // With headings of the file's own, the header is the first row that is too wide for a title, or else the widest.
  const widest = Math.max(...rows.flat().map((cells) => cells.length));
  const isWide = ({ length }: string[]): number =>
    length > MAX_TITLE_CELLS || (length === widest && length > 1) ? length : 0;

  for (const score of [namesSeveral, namesEnough, isWide]) {
    for (const [index, readings] of rows.entries()) {
      const scores = readings.map(score);
      if (Math.max(...scores) === 0) continue;
      const reading = scores.indexOf(Math.max(...scores));
      const cells = readings[reading]!;
      if (score === isWide && looksLikeData(cells)) return undefined;
      const named = cells.map((cell) => findColumn(columns, cell));
      return {
        index,
        reading,
        dataAbove: rows.slice(0, index).findIndex((above) => above[reading]!.length > MAX_TITLE_CELLS),
        knownCount: countKnown(cells),
        isComplete: findMissing(columns, named).length === 0,
      };
    }
  }
  return undefined;
}

/** One heading may be a number, such as a year. Several numbers or addresses are data. */
function looksLikeData(cells: string[]): boolean {
  return cells.filter((cell) => /^\s*\d[\d.:]*\s*$/.test(cell)).length > 1;
}

export function assertHeader(header: HeaderPlace | undefined, { names }: Columns): asserts header {
  if (!header) {
    throw fileProblem(
      `No row names the columns. Begin with a header, separated by commas, semicolons or tabs, from: ${names.join(', ')}.`,
    );
  }
  if (header.dataAbove === -1) return;
  throw fileProblem(
    `Row ${header.dataAbove + 1} looks like data, but the header is in row ${header.index + 1}. Move the header above it, or delete the row.`,
  );
}
