import { type Columns, findMissing } from './columns.js';
import { fileProblem } from './rows.js';

export const MAX_TITLE_ROWS = 100;

// A title has a few cells at most. More than that above the header is data, as when a sort has moved the header.
const MAX_TITLE_CELLS = 3;

export interface HeaderPlace {
  /** Of the row, from 0. */
  index: number;
  /** Which way of splitting it. */
  reading: number;
  /** The index of a row above it that looks like data, or -1. */
  dataAbove: number;
  /** It has every required column, unlike a sheet of notes that shares a name or two. */
  isComplete: boolean;
}

/** The first row that names columns. Each row comes as its filled cells, in every way that it might be split. */
export function findHeader(rows: string[][][], columns: Columns): HeaderPlace | undefined {
  const countKnown = (cells: string[]): number => cells.filter((cell) => columns.find(cell)).length;
  const isSeveral = (cells: string[]): number => (countKnown(cells) >= 2 ? countKnown(cells) : 0);
  // One name alone may be a title, so it counts only where there is no better row and it is all that is needed.
  const isEnough = (cells: string[]): number => {
    const column = cells.length === 1 ? columns.find(cells[0]!) : undefined;
    return Number(
      column !== undefined && column !== 'passed over' && findMissing(columns, [column]).length === 0,
    );
  };
  for (const score of [isSeveral, isEnough]) {
    for (const [index, readings] of rows.entries()) {
      const scores = readings.map(score);
      if (Math.max(...scores) === 0) continue;
      const reading = scores.indexOf(Math.max(...scores));
      const dataAbove = rows.slice(0, index).findIndex((above) => above[reading]!.length > MAX_TITLE_CELLS);
      const named = readings[reading]!.map((cell) => columns.find(cell));
      return { index, reading, dataAbove, isComplete: findMissing(columns, named).length === 0 };
    }
  }
  return undefined;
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
