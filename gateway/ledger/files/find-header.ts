import { type KnownColumns, findColumn, findMissingFields } from './columns.js';
import { fileProblem } from './rows.js';

/** How many rows at the top of a file are searched for the header. */
export const MAX_TITLE_ROWS = 100;

// A title has a few cells at most. More than that above the header is data, as when a sort has moved the header.
const MAX_TITLE_CELLS = 3;

/** Where a file's header row is, whether there is data above it, and whether it has all the required columns. */
export interface HeaderLocation {
  /** The index of the row, from 0. */
  index: number;
  /** Which of the candidate splits of the row produced the header. For CSV, this identifies the delimiter. */
  splitIndex: number;
  /** The index of a row above it that looks like data, or -1. */
  dataAbove: number;
  /** How many of its headings name a column. */
  knownCount: number;
  /** It has every required column, unlike a sheet of notes that shares a name or two. */
  isComplete: boolean;
  /** It has at least half of the required columns, as a table does in which one heading is misspelt. */
  isHalfComplete: boolean;
}

/**
 * Finds the header among the first rows of a file. Each row is given as a list of candidate splits, one for each
 * possible delimiter, and each split is a list of the non-empty cells.
 *
 * The header is the first row with two known headings. Failing that, it is the first row whose only cell names the one
 * column that is needed, and failing that, the first row that is too wide for a title or else is the widest. In that
 * last case `knownCount` may be 0. Returns undefined if no row qualifies, or if the wide row looks like data.
 */
export function findHeader(rows: string[][][], columns: KnownColumns): HeaderLocation | undefined {
  const countKnown = (cells: string[]): number => cells.filter((cell) => findColumn(columns, cell)).length;
  const countMissing = (cells: string[]): number =>
    findMissingFields(
      columns,
      cells.map((cell) => findColumn(columns, cell)),
    ).length;
  const isComplete = (cells: string[]): boolean => countMissing(cells) === 0;
  const scoreByKnownNames = (cells: string[]): number => (countKnown(cells) >= 2 ? countKnown(cells) : 0);
  // One name alone may be a title, so it counts only where there is no better row and it is all that is needed.
  const scoreBySingleName = (cells: string[]): number => {
    const column = cells.length === 1 ? findColumn(columns, cells[0]!) : undefined;
    return Number(
      column !== undefined && column !== 'ignored' && findMissingFields(columns, [column]).length === 0,
    );
  };
  // If no heading is known, the header is the first row that is too wide for a title, or else the widest row.
  const widest = Math.max(...rows.flat().map((cells) => cells.length));
  const scoreByWidth = ({ length }: string[]): number =>
    length > MAX_TITLE_CELLS || (length === widest && length > 1) ? length : 0;

  for (const score of [scoreByKnownNames, scoreBySingleName, scoreByWidth]) {
    for (const [index, splits] of rows.entries()) {
      const scores = splits.map(score);
      if (Math.max(...scores) === 0) continue;
      const splitIndex = scores.indexOf(Math.max(...scores));
      const cells = splits[splitIndex]!;
      if (score === scoreByWidth && looksLikeData(cells)) return undefined;
      // A row of group headings directly above the real header may have known names too.
      if (score === scoreByKnownNames && !isComplete(cells) && rows[index + 1]?.some(isComplete)) continue;
      return {
        index,
        splitIndex,
        dataAbove: rows.slice(0, index).findIndex((above) => above[splitIndex]!.length > MAX_TITLE_CELLS),
        knownCount: countKnown(cells),
        isComplete: isComplete(cells),
        isHalfComplete: countMissing(cells) <= countMissing([]) / 2,
      };
    }
  }
  return undefined;
}

/** One heading may be a number, such as a year. Several numbers or addresses are data. */
function looksLikeData(cells: string[]): boolean {
  return cells.filter((cell) => /^\s*\d[\d.:]*\s*$/.test(cell)).length > 1;
}

/** Throws a Problem if no header was found, or if a row above it looks like data. It does not check the headings. */
export function assertHeaderAboveData(
  header: HeaderLocation | undefined,
  { names }: KnownColumns,
): asserts header {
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
